CREATE TABLE depot (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  city TEXT NOT NULL,
  region TEXT NOT NULL,
  dock_count INTEGER NOT NULL -- loading docks
);
CREATE TABLE driver (
  id INTEGER PRIMARY KEY,
  first_name TEXT NOT NULL,
  last_name TEXT NOT NULL,
  depot_id INTEGER REFERENCES depot(id), -- home depot
  hired_on DATE NOT NULL,
  licence_expiry TEXT, -- ISO date
  hazmat_certified BOOLEAN NOT NULL,
  hourly_rate NUMERIC(10,2) NOT NULL
);
CREATE TABLE vehicle (
  id INTEGER PRIMARY KEY,
  reg_no TEXT NOT NULL, -- registration plate
  make TEXT NOT NULL,
  vehicle_type TEXT NOT NULL,
  capacity_kg INTEGER NOT NULL,
  odometer_km INTEGER NOT NULL,
  depot_id INTEGER NOT NULL REFERENCES depot(id),
  last_serviced_on DATE,
  active BOOLEAN NOT NULL
);
CREATE TABLE client (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  industry TEXT NOT NULL,
  email TEXT,
  payment_terms_days INTEGER NOT NULL
);
CREATE TABLE shipment (
  id INTEGER PRIMARY KEY,
  client_id INTEGER NOT NULL REFERENCES client(id),
  origin_depot_id INTEGER NOT NULL REFERENCES depot(id),
  dest_depot_id INTEGER NOT NULL REFERENCES depot(id),
  driver_id INTEGER REFERENCES driver(id), -- NULL until assigned
  vehicle_id INTEGER REFERENCES vehicle(id),
  booked_on DATE NOT NULL,
  due_on DATE NOT NULL, -- promised delivery day
  delivered_at TIMESTAMP,
  status TEXT NOT NULL, -- booked, in transit, delivered, cancelled
  weight_kg INTEGER NOT NULL,
  distance_km INTEGER NOT NULL,
  charge NUMERIC(10,2) NOT NULL -- price to the client
);
CREATE TABLE repair (
  id INTEGER PRIMARY KEY,
  vehicle_id INTEGER NOT NULL REFERENCES vehicle(id),
  repaired_on DATE NOT NULL,
  fault TEXT NOT NULL,
  cost NUMERIC(10,2) NOT NULL
);

INSERT INTO depot VALUES
(1,'Aire Park','Leeds','North',14),(2,'Canal Wharf','Manchester','North',22),(3,'Severn Gate','Bristol','South',9),(4,'Thames Reach','London','South',30),(5,'Central Cross','Birmingham','Midlands',26),(6,'Clyde Point','Glasgow','Scotland',11),
(7,'Eastfield','London','South',7),(8,'Trent Sidings','Nottingham','Midlands',5);

INSERT INTO driver VALUES
(1,'Gareth','Molloy',1,'2023-01-02','2028-03-16',TRUE,22.46),(2,'Ines','Varga',2,'2023-01-03','2027-08-16',FALSE,21.63),(3,'Declan','Roake',4,'2023-01-04','2025-05-29',FALSE,14.83),(4,'Samira','Holt',5,'2023-01-05','2026-05-09',TRUE,16.38),
(5,'Piotr','Zelan',4,'2023-04-19','2028-05-09',TRUE,23.05),(6,'Maeve','Tarrant',3,'2023-07-06','2025-09-14',FALSE,15.31),(7,'Kofi','Brandt',2,'2023-10-12','2028-12-08',FALSE,17.27),(8,'Lorna','Quill',6,'2024-01-11','2026-03-25',TRUE,14.16),
(9,'Victor','Ashby',4,'2024-04-21','2025-07-06',FALSE,22.74),(10,'Tessa','Nyland',1,'2024-07-30','2028-07-01',FALSE,20.52),(11,'Ravi','Sundal',5,'2024-10-09','2028-02-19',TRUE,17.44),(12,'Colin','Frayne',NULL,'2025-01-08','2028-11-03',FALSE,18.32),
(13,'Bianca','Orrell',2,'2025-04-29','2026-09-01',FALSE,16.77);

INSERT INTO vehicle VALUES
(1,'YD22 TBJ','Volvo','artic',26000,315494,4,'2024-10-01',TRUE),(2,'YD20 DFW','DAF','rigid',12000,277929,1,'2024-12-24',TRUE),(3,'YD22 BDN','Iveco','van',1400,220232,2,'2024-09-19',TRUE),(4,'YD21 KLN','Volvo','artic',28000,219463,5,'2024-08-31',TRUE),
(5,'MV21 LTK','Scania','reefer',18000,289338,3,'2024-09-05',TRUE),(6,'LR21 KDL','Volvo','rigid',9500,218697,4,'2024-07-20',FALSE),(7,'YD20 LHK','Ford','van',1200,90931,4,NULL,TRUE),(8,'MV22 BWC','Scania','reefer',16500,158881,2,'2025-03-11',TRUE),
(9,'LR17 RKN','Scania','artic',24000,51869,6,'2025-02-11',TRUE),(10,'MV17 JDW','Volvo','rigid',11000,317958,5,'2024-06-18',TRUE),(11,'YD22 WPT','Ford','van',1650,460170,1,'2024-08-31',TRUE),(12,'YD19 BKP','Scania','rigid',7500,235658,2,NULL,FALSE);

INSERT INTO client VALUES
(1,'Brackwell Steel','manufacturing','logistics@brackwell.example',30),(2,'Fenmoor Foods','food','logistics@fenmoor.example',45),(3,'Halden Timber','construction',NULL,30),(4,'Quillon Pharma','healthcare','logistics@quillon.example',30),
(5,'Tarnside Brewery','food','logistics@tarnside.example',30),(6,'Vexley Home','retail','logistics@vexley.example',30),(7,'Norcroft Plastics','manufacturing','logistics@norcroft.example',14),(8,'Pellow Books','retail',NULL,30),
(9,'Stonemere Builders','construction','logistics@stonemere.example',45),(10,'Ardent Textiles','manufacturing','logistics@ardent.example',60),(11,'Wrenfield Organics','food',NULL,30),(12,'Calder Medical','healthcare','logistics@calder.example',60);

INSERT INTO shipment VALUES
(1,3,1,3,2,11,'2023-01-11','2023-01-16','2023-01-16 12:45:00','delivered',1617,341,615.49),(2,1,3,4,4,2,'2023-01-12','2023-01-15','2023-01-13 16:15:00','delivered',3571,219,502.90),
(3,8,1,2,3,11,'2023-01-18','2023-01-21','2023-01-24 15:00:00','delivered',651,97,232.94),(4,3,2,5,2,10,'2023-03-30','2023-04-04','2023-04-05 17:45:00','delivered',9700,141,617.72),(5,2,2,6,NULL,NULL,'2023-04-11','2023-04-16',NULL,'cancelled',11490,370,989.11),
(6,1,6,7,5,8,'2023-05-15','2023-05-19','2023-05-17 16:30:00','delivered',15231,712,1575.46),(7,1,4,1,3,3,'2023-05-18','2023-05-21','2023-05-21 08:00:00','delivered',1396,353,604.47),
(8,7,6,4,2,1,'2023-06-14','2023-06-17','2023-06-18 08:00:00','delivered',7321,703,1255.67),(9,4,4,3,4,3,'2023-07-01','2023-07-04','2023-07-03 15:45:00','delivered',1166,219,412.91),
(10,2,4,6,5,7,'2023-07-25','2023-07-29','2023-07-27 08:15:00','delivered',380,705,1020.45),(11,10,1,5,1,6,'2023-08-05','2023-08-08','2023-08-11 10:00:00','delivered',2706,192,436.28),
(12,8,4,3,3,3,'2023-08-17','2023-08-22','2023-08-22 17:30:00','delivered',993,224,407.92),(13,2,4,6,3,2,'2023-09-09','2023-09-12','2023-09-12 13:00:00','delivered',7761,691,1281.41),
(14,4,2,3,1,11,'2023-11-10','2023-11-13','2023-11-13 14:15:00','delivered',897,277,481.81),(15,10,2,4,1,7,'2023-11-26','2023-11-30','2023-11-28 09:30:00','delivered',1139,341,589.41),
(16,6,2,1,1,8,'2023-12-16','2023-12-21','2023-12-22 14:00:00','delivered',15538,74,741.11),(17,4,3,4,4,9,'2024-01-13','2024-01-16','2024-01-19 16:00:00','delivered',11992,233,802.75),
(18,3,1,7,NULL,NULL,'2024-01-21','2024-01-27',NULL,'cancelled',11688,350,981.19),(19,4,4,3,5,5,'2024-01-24','2024-01-29','2024-01-29 10:30:00','delivered',8600,227,689.95),
(20,5,2,7,5,8,'2024-01-28','2024-02-02','2024-02-01 14:00:00','delivered',16100,349,1115.66),(21,2,4,2,7,2,'2024-02-04','2024-02-08','2024-02-07 16:30:00','delivered',7631,354,825.96),
(22,2,2,7,6,3,'2024-02-17','2024-02-23','2024-02-23 09:00:00','delivered',762,340,569.04),(23,8,4,1,3,7,'2024-03-13','2024-03-17','2024-03-16 17:15:00','delivered',963,366,628.20),
(24,2,4,1,6,2,'2024-03-25','2024-03-31','2024-04-03 08:45:00','delivered',5075,344,727.72),(25,10,4,6,8,4,'2024-03-26','2024-03-30','2024-03-29 10:00:00','delivered',9906,707,1350.18),
(26,5,1,7,6,6,'2024-03-29','2024-04-01','2024-03-31 16:15:00','delivered',2635,342,656.71),(27,5,2,7,5,5,'2024-04-05','2024-04-10','2024-04-11 17:45:00','delivered',11577,341,952.80),
(28,6,4,6,8,7,'2024-04-06','2024-04-10','2024-04-13 16:00:00','delivered',1075,698,1031.40),(29,6,4,2,2,6,'2024-04-24','2024-04-30','2024-04-29 10:00:00','delivered',2672,339,620.26),
(30,2,2,6,9,5,'2024-05-12','2024-05-15','2024-05-15 17:45:00','delivered',10884,380,972.73),(31,5,6,2,NULL,NULL,'2024-05-18','2024-05-21',NULL,'cancelled',9935,369,938.33),
(32,4,2,4,6,1,'2024-07-09','2024-07-14','2024-07-14 13:45:00','delivered',20764,349,1279.72),(33,3,4,3,1,3,'2024-08-31','2024-09-04','2024-09-03 13:45:00','delivered',1017,217,413.30),
(34,2,2,7,3,2,'2024-09-30','2024-10-03','2024-10-02 16:45:00','delivered',4100,332,656.81),(35,4,1,4,5,4,'2024-10-11','2024-10-16','2024-10-14 10:30:00','delivered',20988,350,1274.23),
(36,1,6,2,4,1,'2024-10-14','2024-10-20','2024-10-23 13:30:00','delivered',24606,381,1454.16),(37,3,3,1,9,4,'2024-11-09','2024-11-12','2024-11-12 17:30:00','delivered',24576,353,1411.46),
(38,2,4,6,9,5,'2024-12-25','2024-12-28','2024-12-28 16:00:00','delivered',10775,689,1366.58),(39,5,5,1,11,5,'2024-12-30','2025-01-04','2025-01-04 17:30:00','delivered',5846,200,572.01),
(40,3,2,7,10,11,'2025-01-15','2025-01-21','2025-01-21 09:30:00','delivered',1312,348,591.74),(41,1,5,7,4,5,'2025-01-20','2025-01-25','2025-01-24 16:15:00','delivered',11930,227,794.78),
(42,4,2,1,1,11,'2025-02-14','2025-02-18','2025-02-18 15:15:00','delivered',943,92,265.27),(43,2,4,1,5,11,'2025-02-21','2025-02-26','2025-02-24 08:45:00','delivered',962,347,587.83),(44,7,2,1,NULL,NULL,'2025-03-07','2025-03-10',NULL,'cancelled',901,80,244.01),
(45,1,2,6,2,8,'2025-03-14','2025-03-17','2025-03-17 13:45:00','delivered',14088,375,1063.48),(46,4,3,5,9,9,'2025-03-31','2025-04-06','2025-04-06 08:00:00','delivered',7171,173,564.03),
(47,4,4,3,6,4,'2025-04-06','2025-04-12','2025-04-13 08:15:00','delivered',26991,210,1314.97),(48,2,1,7,9,6,'2025-04-09','2025-04-14','2025-04-15 14:00:00','delivered',8667,345,864.13),
(49,1,4,6,3,4,'2025-04-17','2025-04-22','2025-04-21 15:15:00','delivered',26829,692,1943.57),(50,6,2,5,10,3,'2025-04-20','2025-04-23','2025-04-23 17:00:00','delivered',883,156,333.13),
(51,2,6,5,2,9,'2025-04-25','2025-04-30','2025-05-03 17:15:00','delivered',12386,510,1191.51),(52,2,6,2,3,5,'2025-04-28','2025-05-03','2025-05-02 14:15:00','delivered',6136,373,808.31),
(53,1,5,2,1,9,'2025-04-29','2025-05-04','2025-05-04 14:00:00','delivered',16761,150,893.61),(54,5,4,2,2,5,'2025-05-02','2025-05-08','2025-05-08 15:15:00','delivered',8846,330,847.62),
(55,4,6,7,2,11,'2025-05-07','2025-05-12','2025-05-13 15:00:00','delivered',424,701,1036.63),(56,5,2,4,3,2,'2025-05-11','2025-05-16','2025-05-16 11:30:00','delivered',6392,350,789.54),
(57,5,6,4,NULL,NULL,'2025-05-14','2025-05-20',NULL,'cancelled',8472,709,1298.62),(58,5,5,3,7,3,'2025-05-19','2025-05-24','2025-05-27 16:45:00','delivered',375,175,334.28),
(59,6,1,6,8,3,'2025-05-26','2025-05-29','2025-05-27 17:45:00','delivered',1380,373,626.09),(60,4,6,2,9,6,'2025-05-29','2025-06-03','2025-06-02 13:30:00','delivered',3574,384,724.10),
(61,1,2,3,6,9,'2025-06-02','2025-06-07','2025-06-08 13:00:00','delivered',21029,285,1216.14),(62,5,4,2,5,10,'2025-06-04','2025-06-10','2025-06-10 14:15:00','delivered',4147,351,692.67),
(63,1,1,7,1,10,'2025-06-10','2025-06-15',NULL,'in transit',4393,338,673.17),(64,2,4,1,9,6,'2025-06-12','2025-06-16',NULL,'in transit',8155,347,836.42),(65,1,4,5,NULL,NULL,'2025-06-16','2025-06-22',NULL,'booked',1408,222,443.99),
(66,2,4,3,NULL,NULL,'2025-06-17','2025-06-21',NULL,'booked',17947,222,1019.38);

INSERT INTO repair VALUES
(1,6,'2023-02-06','electrics',1143.02),(2,1,'2023-03-31','bodywork',2521.49),(3,1,'2023-04-21','brakes',1695.50),(4,4,'2023-06-02','electrics',1685.68),(5,2,'2023-06-23','bodywork',2137.47),(6,4,'2023-07-30','brakes',1236.72),
(7,6,'2023-09-15','brakes',1957.47),(8,5,'2023-11-06','tyres',1021.57),(9,5,'2023-11-16','engine',2305.76),(10,2,'2024-01-01','brakes',651.48),(11,1,'2024-01-27','bodywork',1955.21),(12,1,'2024-06-17','electrics',91.05),(13,4,'2024-06-28','engine',1299.89),
(14,2,'2024-07-05','electrics',674.97),(15,4,'2024-11-22','tyres',1364.40),(16,5,'2024-12-02','electrics',2248.43),(17,4,'2025-01-08','engine',2442.31),(18,5,'2025-01-15','engine',869.89),(19,3,'2025-01-27','brakes',2379.19),
(20,3,'2025-02-19','engine',2473.07),(21,3,'2025-03-06','brakes',285.63),(22,9,'2025-05-11','electrics',2540.03);
