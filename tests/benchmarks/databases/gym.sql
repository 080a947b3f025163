CREATE TABLE clubs (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  city TEXT NOT NULL,
  has_pool BOOLEAN NOT NULL,
  floor_sqm INTEGER, -- floor area in square metres
  opened_on DATE NOT NULL
);
CREATE TABLE plans (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  monthly_fee NUMERIC(10,2) NOT NULL,
  min_term_months INTEGER, -- NULL when there is no minimum term
  all_clubs BOOLEAN NOT NULL -- gives entry to every club
);
CREATE TABLE members (
  id INTEGER PRIMARY KEY,
  first_name TEXT NOT NULL,
  last_name TEXT NOT NULL,
  email TEXT,
  club_id INTEGER NOT NULL REFERENCES clubs(id), -- home club
  plan_id INTEGER REFERENCES plans(id),
  joined_on DATE NOT NULL,
  left_on DATE -- NULL while still a member
);
CREATE TABLE trainers (
  id INTEGER PRIMARY KEY,
  first_name TEXT NOT NULL,
  last_name TEXT NOT NULL,
  club_id INTEGER NOT NULL REFERENCES clubs(id),
  speciality TEXT,
  hourly_rate NUMERIC(10,2) NOT NULL,
  hired TEXT NOT NULL -- ISO date
);
CREATE TABLE classes (
  id INTEGER PRIMARY KEY,
  title TEXT NOT NULL,
  category TEXT NOT NULL,
  club_id INTEGER NOT NULL REFERENCES clubs(id),
  trainer_id INTEGER REFERENCES trainers(id),
  duration_mins INTEGER NOT NULL,
  capacity INTEGER NOT NULL
);
CREATE TABLE bookings (
  id INTEGER PRIMARY KEY,
  member_id INTEGER NOT NULL REFERENCES members(id),
  class_id INTEGER NOT NULL REFERENCES classes(id),
  booked_at TIMESTAMP NOT NULL,
  status TEXT NOT NULL, -- attended, cancelled or missed
  rating INTEGER -- 1 to 5, if the member gave one
);
CREATE TABLE payments (
  id INTEGER PRIMARY KEY,
  member_id INTEGER NOT NULL REFERENCES members(id),
  paid_on DATE NOT NULL,
  amount NUMERIC(10,2) NOT NULL,
  purpose TEXT NOT NULL, -- membership, coaching or shop
  method TEXT NOT NULL -- card, cash or direct debit
);

INSERT INTO clubs VALUES
(1,'Canal Wharf','Leeds',TRUE,1850,'2023-01-03'), (2,'Ironworks','Sheffield',FALSE,1240,'2023-01-16'), (3,'Northgate','Leeds',FALSE,920,'2023-02-06'),
(4,'Riverside','York',TRUE,2100,'2023-04-17'), (5,'The Maltings','Sheffield',TRUE,1560,'2023-09-04'), (6,'Old Foundry','Leeds',FALSE,780,'2024-02-12'),
(7,'Harbour Point','Hull',FALSE,1105,'2024-07-01'), (8,'Minster Yard','York',FALSE,NULL,'2025-05-26');

INSERT INTO plans VALUES
(1,'Basic',24.99,NULL,FALSE), (2,'Standard',34.50,6,FALSE), (3,'Premium',52.00,12,TRUE),
(4,'Student',19.50,9,FALSE), (5,'Off-Peak',21.00,3,FALSE), (6,'Flexi',44.00,NULL,TRUE),
(7,'Senior',17.75,NULL,FALSE), (8,'Corporate',39.00,24,TRUE);

INSERT INTO members VALUES
(1,'Amara','Okwell','amara.okwell@example.com',1,3,'2023-01-19',NULL), (2,'Ben','Thackray','ben.thackray@example.com',2,2,'2023-02-15','2024-03-31'), (3,'Chloe','Varden','chloe.varden@example.com',1,1,'2023-04-01',NULL),
(4,'Dev','Mistral',NULL,3,4,'2023-04-26',NULL), (5,'Elena','Rusk','elena.rusk@example.com',1,3,'2023-06-08',NULL), (6,'Farid','Halloway','farid.halloway@example.com',4,2,'2023-07-09','2024-11-15'),
(7,'Grace','Pemble','grace.pemble@example.com',2,5,'2023-08-11',NULL), (8,'Hugo','Lindell','hugo.lindell@example.com',1,2,'2023-09-15',NULL), (9,'Isla','Corran','isla.corran@example.com',5,6,'2023-10-25','2025-02-28'),
(10,'Jonah','Whitlow',NULL,4,1,'2023-12-05',NULL), (11,'Keira','Dunmore','keira.dunmore@example.com',2,2,'2024-01-05','2025-04-09'), (12,'Liam','Ashgrove','liam.ashgrove@example.com',1,3,'2024-02-14',NULL),
(13,'Maya','Tolland','maya.tolland@example.com',3,NULL,'2024-03-20',NULL), (14,'Noah','Brack','noah.brack@example.com',6,4,'2024-04-20','2025-05-20'), (15,'Olive','Senner','olive.senner@example.com',4,2,'2024-05-27',NULL),
(16,'Pavel','Drozen','pavel.drozen@example.com',2,7,'2024-07-07',NULL), (17,'Quinn','Marlby',NULL,1,1,'2024-08-23',NULL), (18,'Rosa','Thackray','rosa.thackray@example.com',5,3,'2024-09-15',NULL),
(19,'Sam','Kettering','sam.kettering@example.com',7,2,'2024-10-26',NULL), (20,'Tara','Winslade','tara.winslade@example.com',1,6,'2024-11-30',NULL), (21,'Umar','Bellamy','umar.bellamy@example.com',4,NULL,'2024-12-29',NULL),
(22,'Vera','Nockolds',NULL,2,1,'2025-01-31',NULL), (23,'Will','Farrant','will.farrant@example.com',3,2,'2025-03-22',NULL), (24,'Yasmin','Crewe','yasmin.crewe@example.com',1,3,'2025-04-26',NULL),
(25,'Zach','Oldroyd','zach.oldroyd@example.com',7,4,'2025-06-01',NULL);

INSERT INTO trainers VALUES
(1,'Nadia','Fenwick',1,'yoga',32.00,'2023-01-03'), (2,'Marcus','Oyle',1,'strength',38.50,'2023-01-09'), (3,'Priya','Landry',2,'cardio',29.00,'2023-01-16'),
(4,'Tom','Garrity',3,'boxing',35.00,'2023-02-06'), (5,'Lena','Sorrel',4,'swimming',27.50,'2023-04-17'), (6,'Callum','Reeve',5,'strength',41.00,'2023-09-04'),
(7,'Ines','Baptey',2,'yoga',30.50,'2024-01-22'), (8,'Owen','Strand',6,NULL,24.00,'2024-06-10'), (9,'Freya','Maddock',1,'cardio',26.00,'2024-10-14'),
(10,'Kofi','Ansell',7,NULL,22.50,'2025-03-03');

INSERT INTO classes VALUES
(1,'Sunrise Flow','yoga',1,1,60,18), (2,'Power Lift','strength',1,2,50,10), (3,'Spin Express','cardio',2,3,30,24),
(4,'Boxfit','boxing',3,4,45,16), (5,'Aqua Fit','swimming',4,5,40,20), (6,'Kettlebell Blast','strength',5,6,35,12),
(7,'Deep Stretch','yoga',2,7,75,14), (8,'Lunchtime HIIT','cardio',1,2,25,22), (9,'Core Circuit','strength',1,2,45,15),
(10,'Hill Climb','cardio',2,3,55,26), (11,'Dance Burn','cardio',6,9,50,30), (12,'Lane Drills','swimming',4,NULL,60,8),
(13,'Candlelight Yin','yoga',7,NULL,90,13);

INSERT INTO bookings VALUES
(1,2,4,'2023-02-16 07:29:00','missed',NULL), (2,1,8,'2023-03-04 12:08:00','attended',5), (3,3,8,'2023-05-13 18:35:00','attended',4),
(4,6,5,'2023-09-26 12:08:00','attended',NULL), (5,6,3,'2023-10-07 07:32:00','cancelled',NULL), (6,4,5,'2023-10-21 15:10:00','attended',NULL),
(7,8,2,'2023-11-10 11:20:00','attended',4), (8,2,6,'2023-12-16 12:06:00','cancelled',NULL), (9,10,3,'2023-12-31 07:16:00','attended',NULL),
(10,5,1,'2024-01-09 14:32:00','attended',4), (11,6,5,'2024-01-17 09:46:00','attended',4), (12,3,4,'2024-02-09 14:07:00','attended',4),
(13,9,2,'2024-03-06 18:26:00','attended',NULL), (14,10,5,'2024-03-13 07:53:00','cancelled',NULL), (15,11,8,'2024-04-15 20:54:00','attended',4),
(16,3,5,'2024-04-19 13:03:00','missed',NULL), (17,4,1,'2024-04-28 09:25:00','missed',NULL), (18,4,6,'2024-05-04 17:03:00','missed',NULL),
(19,10,3,'2024-05-16 16:28:00','missed',NULL), (20,3,8,'2024-05-24 17:22:00','cancelled',NULL), (21,5,7,'2024-06-09 20:41:00','cancelled',NULL),
(22,13,6,'2024-06-16 08:33:00','attended',4), (23,12,3,'2024-07-15 20:44:00','missed',NULL), (24,11,1,'2024-07-18 21:24:00','missed',NULL),
(25,12,3,'2024-07-31 17:05:00','attended',2), (26,17,6,'2024-09-03 16:34:00','attended',3), (27,12,8,'2024-09-09 15:10:00','cancelled',NULL),
(28,3,6,'2024-09-14 14:28:00','cancelled',NULL), (29,6,4,'2024-09-18 13:36:00','missed',NULL), (30,4,4,'2024-09-21 21:50:00','attended',5),
(31,9,1,'2024-09-27 12:52:00','missed',NULL), (32,9,1,'2024-09-30 19:31:00','attended',4), (33,5,2,'2024-10-06 10:54:00','attended',3),
(34,11,7,'2024-10-18 10:42:00','attended',5), (35,10,1,'2024-10-25 18:07:00','attended',NULL), (36,19,4,'2024-11-01 16:13:00','attended',5),
(37,3,2,'2024-11-02 11:16:00','missed',NULL), (38,10,5,'2024-12-09 15:30:00','attended',2), (39,12,7,'2024-12-13 18:50:00','missed',NULL),
(40,20,7,'2024-12-15 06:37:00','attended',4), (41,10,7,'2025-01-01 08:52:00','attended',3), (42,4,10,'2025-01-06 14:10:00','attended',4),
(43,20,1,'2025-01-08 21:39:00','missed',NULL), (44,20,1,'2025-01-12 15:08:00','attended',5), (45,14,8,'2025-01-25 21:09:00','attended',NULL),
(46,10,2,'2025-01-26 16:02:00','attended',4), (47,11,1,'2025-02-05 13:17:00','attended',3), (48,14,1,'2025-02-12 18:21:00','attended',5),
(49,11,10,'2025-02-15 16:25:00','missed',NULL), (50,4,2,'2025-02-23 10:51:00','cancelled',NULL), (51,10,1,'2025-02-25 17:01:00','attended',4),
(52,3,3,'2025-03-03 09:37:00','attended',3), (53,15,4,'2025-03-05 15:21:00','missed',NULL), (54,4,7,'2025-03-08 18:38:00','missed',NULL),
(55,20,8,'2025-03-14 10:22:00','attended',5), (56,10,8,'2025-03-18 09:54:00','attended',3), (57,11,1,'2025-03-21 18:21:00','attended',NULL),
(58,15,5,'2025-03-31 21:09:00','attended',4), (59,20,2,'2025-04-10 21:01:00','attended',2), (60,12,11,'2025-04-12 14:01:00','attended',2),
(61,19,3,'2025-04-14 06:41:00','attended',3), (62,20,9,'2025-04-15 13:47:00','attended',5), (63,3,10,'2025-04-20 15:59:00','missed',NULL),
(64,14,4,'2025-04-20 20:10:00','missed',NULL), (65,13,1,'2025-04-21 19:56:00','attended',3), (66,14,1,'2025-05-01 09:24:00','attended',5),
(67,23,8,'2025-05-04 10:02:00','attended',5), (68,13,2,'2025-05-04 19:36:00','attended',4), (69,4,3,'2025-05-10 11:52:00','attended',5),
(70,23,10,'2025-05-14 11:06:00','cancelled',NULL), (71,15,5,'2025-05-14 15:57:00','cancelled',NULL), (72,5,3,'2025-05-15 19:28:00','missed',NULL),
(73,14,9,'2025-05-16 11:14:00','missed',NULL), (74,1,6,'2025-05-17 13:39:00','attended',5), (75,23,1,'2025-05-18 07:00:00','cancelled',NULL),
(76,12,1,'2025-05-20 12:27:00','missed',NULL), (77,17,2,'2025-05-22 13:16:00','cancelled',NULL), (78,1,2,'2025-05-23 10:09:00','cancelled',NULL),
(79,4,7,'2025-05-23 13:52:00','cancelled',NULL), (80,1,1,'2025-05-23 20:51:00','cancelled',NULL), (81,5,5,'2025-05-24 17:24:00','attended',2),
(82,17,5,'2025-05-26 19:27:00','attended',4), (83,5,1,'2025-06-02 06:22:00','attended',NULL), (84,22,9,'2025-06-03 08:35:00','cancelled',NULL),
(85,19,4,'2025-06-11 18:40:00','missed',NULL), (86,23,1,'2025-06-17 07:12:00','attended',5);

INSERT INTO payments VALUES
(1,1,'2023-01-19',85.00,'coaching','card'), (2,1,'2023-02-01',52.00,'membership','direct debit'), (3,1,'2023-04-04',119.00,'coaching','card'),
(4,4,'2023-05-26',19.50,'membership','direct debit'), (5,2,'2023-05-27',34.50,'membership','card'), (6,1,'2023-06-01',12.35,'shop','card'),
(7,2,'2023-07-24',59.00,'coaching','card'), (8,10,'2024-01-29',24.99,'membership','direct debit'), (9,10,'2024-01-31',35.40,'shop','cash'),
(10,2,'2024-03-19',158.00,'coaching','card'), (11,5,'2024-06-23',52.00,'membership','card'), (12,4,'2024-08-13',171.00,'coaching','card'),
(13,10,'2024-08-21',42.00,'coaching','cash'), (14,6,'2024-08-26',34.50,'membership','direct debit'), (15,7,'2024-09-21',60.00,'coaching','cash'),
(16,8,'2024-09-30',34.50,'membership','direct debit'), (17,4,'2024-10-01',41.90,'shop','card'), (18,13,'2024-10-02',117.50,'coaching','card'),
(19,6,'2024-10-09',34.50,'membership','card'), (20,16,'2024-10-14',174.00,'coaching','cash'), (21,1,'2024-10-15',52.00,'membership','direct debit'),
(22,6,'2024-10-28',79.00,'coaching','card'), (23,8,'2024-10-29',34.50,'membership','direct debit'), (24,15,'2024-12-02',34.50,'membership','direct debit'),
(25,3,'2024-12-06',26.70,'shop','card'), (26,10,'2024-12-06',12.00,'shop','card'), (27,14,'2024-12-23',30.60,'shop','cash'),
(28,14,'2025-01-01',19.50,'membership','direct debit'), (29,5,'2025-01-16',52.00,'membership','direct debit'), (30,19,'2025-01-16',34.50,'membership','direct debit'),
(31,1,'2025-01-23',118.50,'coaching','card'), (32,20,'2025-01-26',44.00,'membership','direct debit'), (33,5,'2025-01-27',52.00,'membership','direct debit'),
(34,9,'2025-01-30',25.85,'shop','card'), (35,1,'2025-01-31',85.50,'coaching','card'), (36,17,'2025-02-05',3.85,'shop','card'),
(37,7,'2025-02-05',21.00,'membership','direct debit'), (38,5,'2025-02-07',52.00,'membership','card'), (39,16,'2025-02-07',122.00,'coaching','cash'),
(40,20,'2025-02-08',179.00,'coaching','card'), (41,7,'2025-02-11',21.00,'membership','direct debit'), (42,15,'2025-02-17',101.00,'coaching','card'),
(43,10,'2025-02-25',158.50,'coaching','card'), (44,3,'2025-02-28',24.99,'membership','direct debit'), (45,5,'2025-03-05',52.00,'membership','direct debit'),
(46,15,'2025-03-25',34.50,'membership','direct debit'), (47,17,'2025-03-26',31.50,'coaching','cash'), (48,10,'2025-03-26',24.99,'membership','direct debit'),
(49,22,'2025-03-27',80.50,'coaching','card'), (50,1,'2025-03-30',155.00,'coaching','cash'), (51,7,'2025-04-02',21.00,'membership','direct debit'),
(52,16,'2025-04-04',107.50,'coaching','card'), (53,1,'2025-04-07',52.00,'membership','direct debit'), (54,15,'2025-04-15',34.50,'membership','direct debit'),
(55,22,'2025-04-19',123.00,'coaching','card'), (56,19,'2025-04-25',34.50,'membership','direct debit'), (57,1,'2025-04-27',52.00,'membership','direct debit'),
(58,7,'2025-04-30',28.35,'shop','card'), (59,7,'2025-05-01',21.00,'membership','direct debit'), (60,7,'2025-05-02',124.00,'coaching','cash'),
(61,19,'2025-05-02',34.50,'membership','direct debit'), (62,24,'2025-05-04',158.50,'coaching','card'), (63,7,'2025-05-06',34.65,'shop','card'),
(64,24,'2025-05-09',52.00,'membership','card'), (65,17,'2025-05-11',24.99,'membership','direct debit'), (66,23,'2025-05-11',34.50,'membership','direct debit'),
(67,12,'2025-05-14',12.75,'shop','card'), (68,22,'2025-05-22',24.99,'membership','direct debit'), (69,7,'2025-05-23',21.00,'membership','direct debit'),
(70,15,'2025-05-23',34.50,'membership','direct debit'), (71,15,'2025-05-28',34.50,'membership','direct debit'), (72,13,'2025-06-03',176.50,'coaching','cash'),
(73,17,'2025-06-04',24.99,'membership','direct debit'), (74,22,'2025-06-05',24.99,'membership','direct debit'), (75,19,'2025-06-06',129.00,'coaching','cash'),
(76,16,'2025-06-06',133.00,'coaching','card'), (77,1,'2025-06-09',52.00,'membership','card'), (78,17,'2025-06-10',24.99,'membership','direct debit'),
(79,12,'2025-06-12',52.00,'membership','direct debit'), (80,12,'2025-06-17',52.00,'membership','direct debit'), (81,24,'2025-06-17',52.00,'membership','card');
