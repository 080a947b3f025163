CREATE TABLE staff (
  emp_no INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  dept TEXT NOT NULL,
  manager_no INTEGER REFERENCES staff(emp_no),
  salary NUMERIC(10,2) NOT NULL,
  is_remote BOOLEAN NOT NULL,
  hire_dt TEXT NOT NULL -- ISO date
);
CREATE TABLE accounts (
  acct_id INTEGER PRIMARY KEY,
  company TEXT NOT NULL,
  industry TEXT,
  country TEXT NOT NULL,
  tier TEXT NOT NULL, -- startup, business or enterprise
  owner_no INTEGER REFERENCES staff(emp_no), -- the salesperson who owns the account
  signup_dt DATE NOT NULL
);
CREATE TABLE products (
  prod_id INTEGER PRIMARY KEY,
  prod_name TEXT NOT NULL,
  seat_price NUMERIC(10,2) NOT NULL, -- list price per seat per month
  in_beta BOOLEAN NOT NULL
);
CREATE TABLE subscriptions (
  sub_id INTEGER PRIMARY KEY,
  acct_id INTEGER NOT NULL REFERENCES accounts(acct_id),
  prod_id INTEGER NOT NULL REFERENCES products(prod_id),
  seats INTEGER NOT NULL,
  monthly_amt NUMERIC(10,2) NOT NULL, -- after any discount
  auto_renew BOOLEAN NOT NULL,
  start_dt DATE NOT NULL,
  cancel_dt DATE -- NULL unless cancelled
);
CREATE TABLE support_tickets (
  ticket_no INTEGER PRIMARY KEY,
  subject TEXT NOT NULL,
  acct_id INTEGER NOT NULL REFERENCES accounts(acct_id),
  reporter_no INTEGER NOT NULL REFERENCES staff(emp_no), -- who raised it
  assignee_no INTEGER REFERENCES staff(emp_no), -- who works on it
  priority TEXT NOT NULL, -- low, normal, high or critical
  status TEXT NOT NULL, -- open, pending or closed
  opened_at TIMESTAMP NOT NULL,
  closed_dt DATE,
  csat INTEGER -- customer satisfaction score, 1 to 5
);

INSERT INTO staff VALUES
(101,'Ingrid Halvane','Management',NULL,142000.00,FALSE,'2023-01-02'), (102,'Tobias Renn','Support',101,78500.00,FALSE,'2023-01-04'), (103,'Sunita Marlowe','Engineering',101,118000.00,TRUE,'2023-01-09'),
(104,'Carlos Whitby','Sales',101,91000.00,FALSE,'2023-01-10'), (105,'Aoife Brandt','Support',102,52400.00,TRUE,'2023-02-20'), (106,'Dmitri Falk','Engineering',103,97500.00,TRUE,'2023-04-03'),
(107,'Hana Okoro','Sales',104,64000.00,FALSE,'2023-06-12'), (108,'Jules Perrin','Support',102,48900.00,FALSE,'2023-09-18'), (109,'Wen Ashby','Engineering',103,88200.00,FALSE,'2024-01-15'),
(110,'Martha Quill','Finance',101,73000.00,TRUE,'2024-03-04'), (111,'Idris Cole','Support',102,46300.00,TRUE,'2024-07-22'), (112,'Petra Lunde','Sales',104,58700.00,TRUE,'2024-10-07'),
(113,'Ravi Stanmore','Engineering',103,82600.00,FALSE,'2025-02-10'), (114,'Lucy Tennick','Support',102,43100.00,FALSE,'2025-06-02');

INSERT INTO accounts VALUES
(1,'Bluefen Logistics','logistics','UK','enterprise',104,'2023-01-24'), (2,'Corvane Health','healthcare','USA','enterprise',104,'2023-02-26'), (3,'Dappled Goods','retail','UK','business',104,'2023-04-16'),
(4,'Eisfeld Bank','finance','Germany','enterprise',107,'2023-06-17'), (5,'Fernhill Academy','education','Canada','startup',107,'2023-07-18'), (6,'Gullwing Freight','logistics','USA','business',107,'2023-09-17'),
(7,'Harrow Labs',NULL,'UK','startup',NULL,'2023-10-24'), (8,'Ivory Mart','retail','France','business',104,'2023-12-17'), (9,'Juniper Clinics','healthcare','Canada','business',107,'2024-01-29'),
(10,'Kestrel Capital','finance','USA','enterprise',107,'2024-02-26'), (11,'Lumen Tutors','education','UK','startup',104,'2024-04-17'), (12,'Marzipan Foods','retail','Germany','business',104,'2024-06-12'),
(13,'Norvik Shipping','logistics','Germany','business',107,'2024-07-14'), (14,'Oakum Studio',NULL,'USA','startup',NULL,'2024-09-04'), (15,'Pellam Insurance','finance','UK','enterprise',107,'2024-10-06'),
(16,'Quillon Books','retail','USA','startup',104,'2024-11-26'), (17,'Redwater Care','healthcare','USA','business',112,'2025-01-04'), (18,'Solenne Pay','finance','France','startup',107,'2025-03-03'),
(19,'Tindle Outfitters','retail','Canada','business',107,'2025-04-06'), (20,'Umber Robotics',NULL,'USA','startup',NULL,'2025-06-01');

INSERT INTO products VALUES
(1,'Taskline',12.00,FALSE), (2,'Chartroom',28.50,FALSE), (3,'Vaultkeep',18.00,FALSE),
(4,'Formwise',7.50,FALSE), (5,'Relaybox',9.75,FALSE), (6,'Signpost',15.25,FALSE),
(7,'Autopilot',34.00,TRUE), (8,'Notewell',5.00,TRUE);

INSERT INTO subscriptions VALUES
(1,2,6,248,3782.00,FALSE,'2023-03-05','2025-05-29'), (2,3,1,60,720.00,FALSE,'2023-04-21',NULL), (3,3,6,17,207.40,FALSE,'2023-04-25','2024-06-13'),
(4,3,7,58,1972.00,TRUE,'2023-06-26',NULL), (5,2,2,210,4788.00,TRUE,'2023-07-09',NULL), (6,3,2,80,1824.00,TRUE,'2023-07-13',NULL),
(7,5,4,3,22.50,TRUE,'2023-07-28',NULL), (8,5,1,13,124.80,FALSE,'2023-08-04','2025-04-11'), (9,1,3,98,1411.20,TRUE,'2023-08-07',NULL),
(10,4,1,230,2208.00,TRUE,'2023-08-22',NULL), (11,3,3,24,432.00,FALSE,'2023-09-05','2024-05-10'), (12,6,3,48,864.00,FALSE,'2023-09-18','2025-04-26'),
(13,6,6,47,573.40,FALSE,'2023-10-01','2024-08-24'), (14,4,5,159,1395.23,FALSE,'2023-10-09',NULL), (15,5,5,15,131.62,TRUE,'2023-10-16',NULL),
(16,7,2,7,159.60,FALSE,'2024-02-04',NULL), (17,9,2,50,1282.50,FALSE,'2024-02-08','2024-05-06'), (18,7,1,6,72.00,TRUE,'2024-02-26',NULL),
(19,10,1,250,2700.00,FALSE,'2024-03-14','2025-03-17'), (20,7,5,16,140.40,TRUE,'2024-03-16',NULL), (21,9,1,60,720.00,FALSE,'2024-03-19','2024-08-16'),
(22,10,5,68,530.40,FALSE,'2024-03-19','2025-01-30'), (23,7,3,13,234.00,FALSE,'2024-03-24',NULL), (24,11,3,3,43.20,FALSE,'2024-04-21','2024-11-10'),
(25,10,3,172,2476.80,FALSE,'2024-05-05',NULL), (26,12,1,31,372.00,TRUE,'2024-06-19',NULL), (27,10,6,85,1166.62,FALSE,'2024-07-06','2025-01-10'),
(28,12,4,81,486.00,TRUE,'2024-07-07',NULL), (29,6,5,34,331.50,FALSE,'2024-07-17',NULL), (30,13,5,45,351.00,FALSE,'2024-07-19','2025-03-02'),
(31,13,6,75,1029.38,TRUE,'2024-07-27',NULL), (32,13,2,26,741.00,FALSE,'2024-07-27','2025-06-06'), (33,9,3,57,1026.00,TRUE,'2024-08-21',NULL),
(34,15,3,246,4428.00,TRUE,'2024-10-07',NULL), (35,4,2,82,1869.60,FALSE,'2024-11-16',NULL), (36,7,4,11,74.25,FALSE,'2024-11-23','2025-03-17'),
(37,8,3,81,1458.00,FALSE,'2024-12-01','2025-06-11'), (38,15,4,207,1242.00,FALSE,'2025-01-07',NULL), (39,17,2,74,1687.20,FALSE,'2025-01-11','2025-05-13'),
(40,17,3,71,1278.00,FALSE,'2025-01-17',NULL), (41,17,5,83,728.33,TRUE,'2025-02-02',NULL), (42,16,1,9,108.00,FALSE,'2025-02-17',NULL),
(43,8,6,51,777.75,TRUE,'2025-02-27',NULL), (44,11,5,14,122.85,TRUE,'2025-03-06',NULL), (45,8,1,37,444.00,TRUE,'2025-03-09',NULL),
(46,6,1,30,360.00,TRUE,'2025-03-17',NULL), (47,9,5,28,273.00,TRUE,'2025-03-31',NULL), (48,13,1,65,702.00,TRUE,'2025-04-18',NULL),
(49,18,3,16,259.20,TRUE,'2025-04-24',NULL), (50,18,6,11,150.97,TRUE,'2025-04-26',NULL), (51,18,2,3,76.95,TRUE,'2025-05-02',NULL),
(52,18,1,10,108.00,FALSE,'2025-05-02',NULL), (53,16,7,6,183.60,TRUE,'2025-05-05',NULL), (54,13,4,40,270.00,FALSE,'2025-05-13',NULL),
(55,18,5,5,48.75,TRUE,'2025-05-24',NULL), (56,19,4,19,128.25,TRUE,'2025-06-11',NULL);

INSERT INTO support_tickets VALUES
(1001,'Export hangs',2,105,103,'low','closed','2023-04-08 09:30:00','2023-04-13',NULL), (1002,'Login fails',2,102,106,'high','closed','2023-04-10 15:58:00','2023-04-11',4), (1003,'Upload times out',2,104,105,'normal','closed','2023-04-20 17:49:00','2023-05-07',5),
(1004,'Report hangs',3,104,106,'high','closed','2023-04-23 16:31:00','2023-05-07',4), (1005,'Webhook broken',3,102,NULL,'critical','pending','2023-05-11 11:22:00',NULL,NULL), (1006,'Dashboard broken',2,105,102,'normal','closed','2023-05-13 10:48:00','2023-05-23',4),
(1007,'Report broken',2,104,105,'normal','closed','2023-05-28 10:42:00','2023-05-31',5), (1008,'Password reset hangs',3,104,106,'normal','closed','2023-06-06 14:00:00','2023-06-16',NULL), (1009,'Dashboard times out',3,102,103,'normal','closed','2023-06-09 11:28:00','2023-06-10',NULL),
(1010,'Webhook times out',2,107,105,'high','closed','2023-06-28 09:47:00','2023-06-28',5), (1011,'Invoice page is slow',3,104,105,'normal','closed','2023-07-14 14:38:00','2023-07-22',2), (1012,'Upload fails',3,107,103,'normal','closed','2023-08-05 11:56:00','2023-08-19',4),
(1013,'Password reset is slow',2,104,105,'high','open','2023-11-03 13:06:00',NULL,NULL), (1014,'Dashboard fails',3,108,102,'normal','closed','2023-11-11 16:26:00','2023-11-25',4), (1015,'Search is slow',4,104,105,'normal','closed','2023-12-08 11:32:00','2023-12-22',NULL),
(1016,'Export fails',6,102,102,'critical','closed','2023-12-27 13:15:00','2024-01-12',5), (1017,'Webhook hangs',3,102,102,'high','closed','2024-01-07 08:00:00','2024-01-10',NULL), (1018,'Webhook shows error',3,104,NULL,'low','open','2024-01-23 14:41:00',NULL,NULL),
(1019,'Search shows error',1,104,109,'high','closed','2024-01-27 11:50:00','2024-02-14',4), (1020,'Login broken',7,107,109,'critical','closed','2024-02-21 12:33:00','2024-03-08',4), (1021,'Sync times out',3,104,105,'normal','closed','2024-03-23 18:00:00','2024-03-30',NULL),
(1022,'Report times out',1,108,105,'high','closed','2024-03-23 18:40:00','2024-04-04',1), (1023,'Invoice page hangs',2,108,106,'high','closed','2024-03-27 09:28:00','2024-04-02',4), (1024,'Login times out',7,104,108,'high','closed','2024-05-11 15:43:00','2024-05-24',1),
(1025,'Export shows error',3,105,109,'normal','closed','2024-06-03 16:15:00','2024-06-03',5), (1026,'Export broken',12,104,109,'normal','closed','2024-06-22 15:22:00','2024-06-23',NULL), (1027,'Invoice page shows error',7,107,105,'critical','closed','2024-06-24 11:46:00','2024-07-01',5),
(1028,'Import broken',4,108,108,'low','closed','2024-08-05 14:33:00','2024-08-18',2), (1029,'Login shows error',3,102,106,'high','closed','2024-08-17 12:10:00','2024-08-17',1), (1030,'Sync shows error',3,107,105,'low','closed','2024-10-31 18:06:00','2024-11-17',5),
(1031,'Login hangs',10,107,106,'high','closed','2024-11-11 12:19:00','2024-11-21',3), (1032,'Sync broken',4,104,102,'normal','closed','2024-12-09 08:55:00','2024-12-16',5), (1033,'Report is slow',7,107,105,'high','closed','2025-01-02 17:01:00','2025-01-16',NULL),
(1034,'Password reset times out',9,110,105,'normal','closed','2025-01-02 18:00:00','2025-01-02',4), (1035,'Webhook is slow',12,104,NULL,'normal','pending','2025-01-04 09:16:00',NULL,NULL), (1036,'Sync hangs',7,104,103,'normal','closed','2025-01-06 13:03:00','2025-01-08',3),
(1037,'Import is slow',5,108,NULL,'critical','pending','2025-02-07 13:51:00',NULL,NULL), (1038,'Import fails',12,102,105,'normal','closed','2025-02-13 15:59:00','2025-02-25',4), (1039,'API call broken',13,107,106,'high','closed','2025-03-01 10:28:00','2025-03-08',4),
(1040,'Export times out',17,104,111,'low','open','2025-04-07 14:01:00',NULL,NULL), (1041,'Report shows error',9,108,103,'high','closed','2025-04-10 10:14:00','2025-04-22',NULL), (1042,'Search hangs',4,102,108,'normal','open','2025-04-21 12:07:00',NULL,NULL),
(1043,'Sync is slow',10,104,103,'normal','closed','2025-04-29 12:51:00','2025-05-12',4), (1044,'Dashboard hangs',9,112,NULL,'critical','pending','2025-05-03 18:25:00',NULL,NULL), (1045,'Invoice page times out',1,110,111,'normal','open','2025-05-07 16:26:00',NULL,NULL),
(1046,'Login is slow',1,111,106,'normal','closed','2025-05-08 09:32:00','2025-05-08',NULL), (1047,'Password reset broken',6,104,105,'normal','pending','2025-05-10 11:38:00',NULL,NULL), (1048,'Search times out',8,111,106,'high','closed','2025-05-13 16:52:00','2025-05-20',4),
(1049,'Dashboard is slow',3,104,103,'low','closed','2025-05-16 12:31:00','2025-05-30',4), (1050,'Password reset shows error',7,110,103,'high','closed','2025-05-19 08:48:00','2025-06-03',4), (1051,'Search broken',6,111,106,'normal','closed','2025-05-19 08:48:00','2025-05-30',4),
(1052,'API call shows error',17,111,111,'normal','closed','2025-05-19 14:04:00','2025-05-26',4), (1053,'Export is slow',1,112,106,'normal','closed','2025-05-20 09:11:00','2025-05-30',1), (1054,'Dashboard shows error',8,104,106,'normal','open','2025-05-20 10:18:00',NULL,NULL),
(1055,'Upload hangs',8,105,108,'low','closed','2025-05-20 13:04:00','2025-05-28',3), (1056,'Upload broken',2,104,NULL,'normal','open','2025-05-28 13:38:00',NULL,NULL), (1057,'Report fails',10,105,111,'low','closed','2025-05-29 11:45:00','2025-06-11',5),
(1058,'Invoice page broken',17,112,NULL,'low','open','2025-05-29 11:50:00',NULL,NULL), (1059,'Password reset fails',9,110,106,'low','closed','2025-06-02 15:45:00','2025-06-13',2), (1060,'Upload is slow',10,111,102,'high','closed','2025-06-04 14:27:00','2025-06-07',2),
(1061,'Invoice page fails',4,108,105,'critical','closed','2025-06-04 17:18:00','2025-06-15',4), (1062,'Upload shows error',1,104,103,'low','pending','2025-06-10 12:28:00',NULL,NULL), (1063,'API call fails',3,111,109,'low','pending','2025-06-14 13:03:00',NULL,NULL),
(1064,'API call is slow',9,110,106,'high','open','2025-06-14 16:12:00',NULL,NULL), (1065,'Import hangs',8,102,111,'normal','closed','2025-06-15 10:57:00','2025-06-15',1), (1066,'Import shows error',7,105,111,'normal','open','2025-06-15 11:22:00',NULL,NULL),
(1067,'API call hangs',13,112,106,'normal','pending','2025-06-17 10:32:00',NULL,NULL), (1068,'Sync fails',3,112,NULL,'normal','open','2025-06-17 11:46:00',NULL,NULL);
