CREATE TABLE landlord (
  landlord_id INTEGER PRIMARY KEY,
  landlord_name TEXT NOT NULL,
  tel TEXT,
  is_overseas BOOLEAN NOT NULL,
  fee_pct NUMERIC(10,2) NOT NULL, -- our management fee, per cent of rent
  client_since TEXT NOT NULL -- ISO date
);
CREATE TABLE property (
  property_id INTEGER PRIMARY KEY,
  landlord_id INTEGER NOT NULL REFERENCES landlord(landlord_id),
  address TEXT NOT NULL,
  town TEXT NOT NULL,
  prop_type TEXT NOT NULL, -- flat, house, studio or bungalow
  num_beds INTEGER NOT NULL,
  furnished BOOLEAN NOT NULL,
  epc_band TEXT -- energy rating, A to G
);
CREATE TABLE tenant (
  tenant_id INTEGER PRIMARY KEY,
  full_name TEXT NOT NULL,
  email TEXT,
  annual_income NUMERIC(10,2),
  has_pets BOOLEAN NOT NULL
);
CREATE TABLE lease (
  lease_id INTEGER PRIMARY KEY,
  property_id INTEGER NOT NULL REFERENCES property(property_id),
  tenant_id INTEGER NOT NULL REFERENCES tenant(tenant_id),
  start_date DATE NOT NULL,
  end_date DATE, -- NULL while the lease is running
  rent_pcm NUMERIC(10,2) NOT NULL, -- rent per calendar month
  deposit_amt NUMERIC(10,2)
);
CREATE TABLE rent_payment (
  payment_id INTEGER PRIMARY KEY,
  lease_id INTEGER NOT NULL REFERENCES lease(lease_id),
  paid_date DATE NOT NULL,
  amt NUMERIC(10,2) NOT NULL,
  pay_method TEXT NOT NULL,
  days_late INTEGER NOT NULL -- 0 when on time
);
CREATE TABLE repair (
  repair_id INTEGER PRIMARY KEY,
  property_id INTEGER NOT NULL REFERENCES property(property_id),
  summary TEXT NOT NULL,
  trade TEXT NOT NULL,
  urgency TEXT NOT NULL, -- routine, urgent or emergency
  reported_at TIMESTAMP NOT NULL,
  fixed_date DATE, -- NULL until the work is done
  cost NUMERIC(10,2)
);

INSERT INTO landlord VALUES
(1,'Harriet Colvane','07700 900314',FALSE,10,'2023-01-04'), (2,'Brightmoor Estates','07700 900583',FALSE,8,'2023-01-11'), (3,'Rajan Telford',NULL,TRUE,12.50,'2023-01-25'),
(4,'Moira Quenby','07700 900775',FALSE,11,'2023-03-14'), (5,'Stefan Aldous','07700 900921',TRUE,13,'2023-06-02'), (6,'Larkfield Homes','07700 900621',FALSE,8.50,'2023-10-19'),
(7,'Denise Orrock','07700 900782',FALSE,10.50,'2024-02-07'), (8,'Colin Wetherall',NULL,FALSE,12,'2024-08-21'), (9,'Mei Harcastle','07700 900876',TRUE,14,'2025-01-15'),
(10,'Gordon Pask','07700 900499',FALSE,9.50,'2025-06-03');

INSERT INTO property VALUES
(1,1,'14 Alder Road','Stroud','house',3,FALSE,'C'), (2,2,'2 Mill Court','Gloucester','flat',2,TRUE,'B'), (3,2,'5 Mill Court','Gloucester','flat',1,TRUE,'B'),
(4,3,'81 Priory Street','Cheltenham','house',4,FALSE,'D'), (5,1,'9 Weavers Row','Stroud','flat',2,FALSE,NULL), (6,4,'33 Orchard Lane','Tewkesbury','bungalow',2,FALSE,'E'),
(7,2,'7 Dock Parade','Gloucester','studio',1,TRUE,'C'), (8,5,'120 Lansdale Road','Cheltenham','flat',2,TRUE,'C'), (9,2,'46 Barley Way','Gloucester','house',3,FALSE,'D'),
(10,6,'18 Regent Mews','Cheltenham','house',5,TRUE,'A'), (11,6,'3 Chapel Walk','Stroud','studio',1,TRUE,NULL), (12,1,'27 Fern Close','Gloucester','house',3,FALSE,'C'),
(13,7,'11 Abbey View','Tewkesbury','flat',1,FALSE,'D'), (14,6,'62 Linden Avenue','Cheltenham','flat',3,TRUE,'B'), (15,8,'4 Quarry Hill','Stroud','bungalow',3,FALSE,'E'),
(16,4,'55 Station Rise','Gloucester','house',4,FALSE,'C'), (17,9,'8 Spa Terrace','Cheltenham','flat',2,TRUE,NULL), (18,7,'21 Heron Drive','Gloucester','house',2,FALSE,'D');

INSERT INTO tenant VALUES
(1,'Alice Penhale','alicep@example.org',30200,TRUE), (2,'Bilal Rourke','bilalr@example.org',69300,FALSE), (3,'Carys Denholm','carysd@example.org',NULL,FALSE),
(4,'Daniel Osk','danielo@example.org',34900,TRUE), (5,'Esme Larwood',NULL,45400,FALSE), (6,'Finn Gallimore','finng@example.org',61100,TRUE),
(7,'Gita Ransome','gitar@example.org',27900,FALSE), (8,'Harvey Ingold','harveyi@example.org',44200,FALSE), (9,'Imogen Tarr','imogent@example.org',35200,FALSE),
(10,'Jacob Nwell','jacobn@example.org',NULL,FALSE), (11,'Katya Birtle','katyab@example.org',59400,TRUE), (12,'Leon Maybrick',NULL,64800,FALSE),
(13,'Mina Colgrave','minac@example.org',67500,FALSE), (14,'Nathan Ferris','nathanf@example.org',31300,FALSE), (15,'Orla Kimber','orlak@example.org',30900,TRUE),
(16,'Piotr Wensley','piotrw@example.org',44500,FALSE), (17,'Ruth Abara','rutha@example.org',69900,FALSE), (18,'Sean Lockyer',NULL,52000,FALSE),
(19,'Thea Morland','theam@example.org',24600,FALSE), (20,'Victor Ilsley','victori@example.org',NULL,FALSE), (21,'Wendy Sarn','wendys@example.org',53500,TRUE);

INSERT INTO lease VALUES
(1,1,1,'2023-01-09',NULL,1250,1440), (2,2,2,'2023-01-20','2024-01-19',925,1065), (3,3,3,'2023-02-13','2023-11-12',740,850),
(4,4,4,'2023-03-01',NULL,1780,2045), (5,5,5,'2023-04-03','2024-10-02',860,990), (6,6,6,'2023-05-15',NULL,1040,1195),
(7,7,7,'2023-06-05','2024-06-04',610,NULL), (8,8,8,'2023-08-07','2025-02-06',1120,1290), (9,9,9,'2023-09-11',NULL,1195,1375),
(10,10,10,'2023-11-06',NULL,2450,2820), (11,3,11,'2023-12-04',NULL,785,905), (12,2,12,'2024-02-12',NULL,980,1125),
(13,11,3,'2024-03-08','2025-03-07',635,NULL), (14,13,13,'2024-04-22','2025-05-21',715,820), (15,12,14,'2024-06-10',NULL,1310,1505),
(16,14,7,'2024-07-01',NULL,1490,1715), (17,15,15,'2024-09-16',NULL,1275,1465), (18,5,16,'2024-11-04',NULL,910,NULL),
(19,8,17,'2025-03-03',NULL,1185,1365), (20,16,18,'2025-04-14',NULL,1620,1865), (21,7,19,'2025-06-16',NULL,665,765);

INSERT INTO rent_payment VALUES
(1,4,'2023-03-20',1730,'standing order',19), (2,6,'2023-05-20',1040,'standing order',5), (3,5,'2023-06-07',860,'card',4),
(4,4,'2023-06-10',1520,'standing order',9), (5,5,'2023-08-28',860,'card',25), (6,4,'2023-09-20',1710,'standing order',19),
(7,1,'2023-11-11',1250,'standing order',2), (8,2,'2023-11-20',925,'standing order',0), (9,2,'2023-12-20',735,'standing order',0),
(10,11,'2024-01-10',785,'cheque',6), (11,9,'2024-01-11',1195,'cheque',0), (12,1,'2024-01-11',1120,'card',2),
(13,6,'2024-01-15',1040,'cheque',0), (14,4,'2024-02-01',1780,'cheque',0), (15,6,'2024-02-15',1040,'standing order',0),
(16,9,'2024-04-11',1195,'standing order',0), (17,8,'2024-04-13',1120,'standing order',6), (18,10,'2024-04-23',2450,'standing order',17),
(19,6,'2024-05-15',860,'card',0), (20,12,'2024-06-02',980,'standing order',21), (21,1,'2024-06-09',1250,'cheque',0),
(22,11,'2024-06-18',785,'standing order',14), (23,11,'2024-07-04',785,'standing order',0), (24,6,'2024-07-15',1040,'standing order',0),
(25,12,'2024-07-15',980,'card',3), (26,8,'2024-07-25',1120,'bank transfer',18), (27,4,'2024-08-01',1780,'bank transfer',0),
(28,10,'2024-08-06',2450,'standing order',0), (29,14,'2024-08-22',715,'standing order',0), (30,11,'2024-09-08',785,'bank transfer',4),
(31,13,'2024-09-08',635,'bank transfer',0), (32,1,'2024-09-09',1250,'card',0), (33,6,'2024-09-15',930,'cheque',0),
(34,16,'2024-10-01',1370,'standing order',0), (35,13,'2024-10-08',635,'cheque',0), (36,17,'2024-10-16',1275,'cheque',0),
(37,10,'2024-11-06',2450,'standing order',0), (38,11,'2024-12-04',785,'card',0), (39,9,'2024-12-11',1195,'standing order',0),
(40,18,'2024-12-31',910,'standing order',27), (41,1,'2025-01-09',1250,'standing order',0), (42,15,'2025-01-10',1310,'card',0),
(43,12,'2025-01-12',980,'standing order',0), (44,17,'2025-01-16',1275,'standing order',0), (45,9,'2025-01-17',955,'card',6),
(46,4,'2025-02-01',1780,'standing order',0), (47,16,'2025-02-01',1490,'card',0), (48,11,'2025-02-05',785,'standing order',1),
(49,10,'2025-02-10',2450,'bank transfer',4), (50,6,'2025-02-15',1040,'standing order',0), (51,17,'2025-02-16',1275,'standing order',0),
(52,18,'2025-03-04',870,'bank transfer',0), (53,1,'2025-03-09',1030,'standing order',0), (54,12,'2025-03-12',980,'standing order',0),
(55,17,'2025-03-21',1275,'card',5), (56,16,'2025-04-01',1490,'bank transfer',0), (57,4,'2025-04-01',1780,'standing order',0),
(58,18,'2025-04-04',910,'standing order',0), (59,11,'2025-04-04',785,'standing order',0), (60,10,'2025-04-06',2450,'standing order',0),
(61,15,'2025-04-10',1310,'standing order',0), (62,9,'2025-04-11',1195,'standing order',0), (63,12,'2025-04-12',980,'card',0),
(64,1,'2025-04-14',1250,'bank transfer',5), (65,14,'2025-04-15',495,'bank transfer',24), (66,17,'2025-04-16',1275,'card',0),
(67,14,'2025-04-22',715,'standing order',0), (68,6,'2025-04-28',950,'bank transfer',13), (69,4,'2025-05-01',1780,'standing order',0),
(70,19,'2025-05-03',1185,'bank transfer',0), (71,16,'2025-05-03',1240,'bank transfer',2), (72,18,'2025-05-04',910,'bank transfer',0),
(73,10,'2025-05-06',2450,'card',0), (74,9,'2025-05-11',1195,'standing order',0), (75,17,'2025-05-16',1275,'card',0),
(76,11,'2025-05-26',785,'standing order',22), (77,6,'2025-05-26',1040,'standing order',11), (78,16,'2025-06-01',1490,'cheque',0),
(79,19,'2025-06-03',1185,'standing order',0), (80,10,'2025-06-06',2450,'bank transfer',0), (81,11,'2025-06-06',785,'standing order',2),
(82,15,'2025-06-10',1310,'bank transfer',0), (83,4,'2025-06-11',1780,'standing order',10), (84,9,'2025-06-11',1195,'standing order',0);

INSERT INTO repair VALUES
(1,1,'Toilet not flushing','plumbing','routine','2023-05-05 15:36:00','2023-05-05',355.50), (2,4,'Toilet not flushing','plumbing','routine','2023-05-12 18:07:00','2023-05-29',358.50), (3,9,'Burst pipe','plumbing','routine','2023-05-17 14:08:00','2023-05-22',85),
(4,6,'No hot water','heating','routine','2023-06-07 15:52:00','2023-06-27',204.50), (5,12,'Cold radiator','heating','routine','2023-06-22 15:30:00','2023-07-07',515), (6,1,'Shower leak','plumbing','emergency','2023-08-12 16:21:00','2023-08-31',484),
(7,6,'Leaking tap','plumbing','urgent','2023-09-20 12:46:00','2023-09-30',610), (8,4,'No hot water','heating','emergency','2023-10-06 16:35:00','2023-10-09',617), (9,6,'Cold radiator','heating','emergency','2023-10-19 18:20:00','2023-10-24',453.50),
(10,16,'Fuse box tripping','electrical','urgent','2023-11-11 13:42:00','2023-11-12',339.50), (11,1,'Toilet not flushing','plumbing','urgent','2024-01-17 13:27:00','2024-01-23',823), (12,6,'Blocked drain','plumbing','emergency','2024-02-01 15:52:00','2024-02-01',742),
(13,9,'Cold radiator','heating','urgent','2024-04-09 11:55:00','2024-04-21',180), (14,12,'Shower leak','plumbing','urgent','2024-05-24 14:18:00','2024-05-30',720.50), (15,13,'Boiler breakdown','heating','routine','2024-05-28 13:24:00','2024-06-09',419),
(16,1,'Rotten window frame','joinery','emergency','2024-06-02 09:28:00','2024-06-10',540.50), (17,4,'Faulty smoke alarm','electrical','emergency','2024-06-21 08:27:00','2024-06-23',467), (18,13,'Burst pipe','plumbing','routine','2024-07-08 17:44:00','2024-07-13',811.50),
(19,4,'Dead socket','electrical','routine','2024-07-20 17:10:00','2024-08-04',433.50), (20,12,'Burst pipe','plumbing','urgent','2024-08-08 15:59:00','2024-08-21',67), (21,6,'Leaking tap','plumbing','routine','2024-08-11 14:13:00','2024-08-29',810.50),
(22,4,'Burst pipe','plumbing','routine','2024-08-29 16:16:00','2024-09-08',368), (23,13,'Sticking door','joinery','urgent','2024-09-06 11:36:00','2024-09-19',140), (24,1,'Toilet not flushing','plumbing','urgent','2024-11-03 16:04:00','2024-11-17',469),
(25,15,'Gutter leak','roofing','emergency','2024-11-17 09:51:00','2024-11-21',152.50), (26,6,'Gutter leak','roofing','routine','2024-12-12 11:54:00','2024-12-28',344), (27,1,'No hot water','heating','routine','2024-12-17 16:33:00','2024-12-26',755.50),
(28,5,'Toilet not flushing','plumbing','routine','2025-01-02 13:12:00','2025-01-14',133.50), (29,2,'Fuse box tripping','electrical','urgent','2025-01-17 10:02:00','2025-01-17',437.50), (30,1,'Cold radiator','heating','urgent','2025-02-28 12:57:00',NULL,NULL),
(31,2,'Boiler losing pressure','heating','emergency','2025-03-05 08:16:00',NULL,NULL), (32,13,'Toilet not flushing','plumbing','routine','2025-03-06 14:14:00','2025-03-14',100), (33,1,'Slipped tiles','roofing','routine','2025-03-11 14:07:00','2025-03-18',529),
(34,6,'Fuse box tripping','electrical','emergency','2025-03-14 16:37:00','2025-03-31',268.50), (35,2,'Dead socket','electrical','routine','2025-03-20 15:04:00',NULL,NULL), (36,2,'Gutter leak','roofing','urgent','2025-03-24 13:18:00','2025-04-07',101),
(37,4,'Boiler losing pressure','heating','routine','2025-03-26 16:56:00','2025-04-12',698), (38,7,'Shower leak','plumbing','routine','2025-03-28 12:04:00','2025-04-12',370), (39,2,'Fuse box tripping','electrical','urgent','2025-04-02 18:30:00','2025-04-10',770.50),
(40,16,'Burst pipe','plumbing','routine','2025-04-05 09:02:00',NULL,NULL), (41,2,'Burst pipe','plumbing','urgent','2025-04-08 08:25:00','2025-04-15',485), (42,8,'Boiler losing pressure','heating','routine','2025-04-11 13:18:00','2025-04-11',78.50),
(43,3,'Faulty smoke alarm','electrical','routine','2025-04-28 08:12:00','2025-05-04',72.50), (44,13,'Boiler breakdown','heating','routine','2025-04-30 18:51:00','2025-05-15',128), (45,15,'Leaking tap','plumbing','urgent','2025-05-14 14:40:00','2025-05-24',530.50),
(46,4,'Loose banister','joinery','routine','2025-05-20 12:56:00','2025-05-27',49), (47,4,'Faulty smoke alarm','electrical','urgent','2025-05-20 13:31:00',NULL,NULL), (48,3,'Dead socket','electrical','routine','2025-05-22 12:11:00','2025-05-31',554),
(49,1,'Cold radiator','heating','urgent','2025-05-24 10:39:00','2025-05-27',594.50), (50,13,'No hot water','heating','routine','2025-05-28 08:20:00','2025-06-02',633), (51,4,'Burst pipe','plumbing','routine','2025-06-02 10:23:00','2025-06-14',671),
(52,8,'Fuse box tripping','electrical','routine','2025-06-02 16:22:00','2025-06-07',233), (53,1,'Cold radiator','heating','urgent','2025-06-07 15:32:00','2025-06-12',647), (54,10,'Slipped tiles','roofing','urgent','2025-06-13 14:41:00',NULL,NULL),
(55,4,'Burst pipe','plumbing','emergency','2025-06-17 21:35:00',NULL,NULL);
