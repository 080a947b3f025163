CREATE TABLE suppliers (
  supplier_id INTEGER PRIMARY KEY,
  supplier_name TEXT NOT NULL,
  country TEXT NOT NULL,
  lead_time_days INTEGER, -- days from our purchase to arrival
  email TEXT
);
CREATE TABLE categories (
  category_id INTEGER PRIMARY KEY,
  category_name TEXT NOT NULL
);
CREATE TABLE products (
  product_id INTEGER PRIMARY KEY,
  product_name TEXT NOT NULL,
  category_id INTEGER NOT NULL REFERENCES categories(category_id),
  supplier_id INTEGER REFERENCES suppliers(supplier_id),
  list_price NUMERIC(10,2) NOT NULL, -- current selling price per case
  cost_price NUMERIC(10,2) NOT NULL, -- what we pay per case
  stock_qty INTEGER NOT NULL, -- cases in the warehouse
  reorder_level INTEGER NOT NULL,
  is_organic BOOLEAN NOT NULL,
  discontinued BOOLEAN NOT NULL
);
CREATE TABLE sales_reps (
  rep_id INTEGER PRIMARY KEY,
  full_name TEXT NOT NULL,
  region TEXT NOT NULL,
  hire_date TEXT -- YYYY-MM-DD
);
CREATE TABLE customers (
  customer_id INTEGER PRIMARY KEY,
  business_name TEXT NOT NULL,
  customer_type TEXT NOT NULL,
  city TEXT NOT NULL,
  phone TEXT,
  credit_limit NUMERIC(10,2),
  rep_id INTEGER REFERENCES sales_reps(rep_id),
  signup_date DATE NOT NULL
);
CREATE TABLE orders (
  order_id INTEGER PRIMARY KEY,
  customer_id INTEGER NOT NULL REFERENCES customers(customer_id),
  order_date DATE NOT NULL,
  status TEXT NOT NULL, -- pending, dispatched, delivered or cancelled
  delivered_at TIMESTAMP,
  delivery_fee NUMERIC(10,2) NOT NULL
);
CREATE TABLE order_lines (
  order_id INTEGER NOT NULL REFERENCES orders(order_id),
  product_id INTEGER NOT NULL REFERENCES products(product_id),
  qty INTEGER NOT NULL, -- cases ordered
  unit_price NUMERIC(10,2) NOT NULL, -- price per case on this order
  PRIMARY KEY (order_id, product_id)
);

INSERT INTO suppliers VALUES
(1,'Ashcombe Farms','UK',2,'orders@ashcombe.example'),(2,'Bellavigna Foods','Italy',12,'export@bellavigna.example'),(3,'Nordhav Seafood','Norway',5,NULL),(4,'Millbeck Dairy','UK',1,'sales@millbeck.example'),
(5,'Solverde Huertas','Spain',7,'ventas@solverde.example'),(6,'Maison Terrault','France',6,NULL),(7,'Redfold Meats','UK',3,'trade@redfold.example'),(8,'Polderhof Trading','Netherlands',9,'info@polderhof.example'),
(9,'Casa Lumetti','Italy',14,'ciao@lumetti.example');

INSERT INTO categories VALUES
(1,'Produce'),(2,'Dairy'),(3,'Meat'),(4,'Seafood'),(5,'Dry Goods'),(6,'Bakery'),(7,'Beverages'),(8,'Confectionery');

INSERT INTO products VALUES
(1,'Vine Tomatoes',1,5,14.50,9.20,64,30,TRUE,FALSE),(2,'Baby Spinach',1,1,11.80,7.10,12,20,TRUE,FALSE),(3,'Red Onions',1,1,8.40,4.90,140,40,FALSE,FALSE),(4,'Lemons',1,5,19.25,13.60,38,15,FALSE,FALSE),(5,'Mature Cheddar',2,4,42.00,30.50,27,10,FALSE,FALSE),
(6,'Salted Butter',2,4,56.90,44.75,9,18,FALSE,FALSE),(7,'Whole Milk',2,4,13.20,10.40,85,50,TRUE,FALSE),(8,'Brie',2,6,37.60,24.30,0,8,FALSE,FALSE),(9,'Chicken Breast',3,7,48.75,36.20,44,25,FALSE,FALSE),(10,'Ribeye Steak',3,7,132.00,98.50,6,12,TRUE,FALSE),
(11,'Pork Sausages',3,7,29.90,19.95,31,14,FALSE,TRUE),(12,'Smoked Salmon',4,3,88.50,61.00,17,9,FALSE,FALSE),(13,'Cod Fillets',4,3,74.20,55.30,3,11,FALSE,FALSE),(14,'Olive Oil',5,2,64.00,41.80,72,22,TRUE,FALSE),(15,'Penne',5,2,16.75,9.85,210,60,FALSE,FALSE),
(16,'Arborio Rice',5,2,23.40,15.15,96,24,FALSE,FALSE),(17,'Croissants',6,6,26.30,14.70,53,35,FALSE,FALSE),(18,'Rye Bread',6,NULL,18.10,11.25,0,5,TRUE,TRUE),(19,'Orange Juice',7,5,21.60,13.90,118,45,FALSE,FALSE),
(20,'Apple Cordial',7,1,24.80,16.35,47,6,TRUE,FALSE),(21,'Truffle Paste',5,9,95.00,68.40,14,4,FALSE,FALSE);

INSERT INTO sales_reps VALUES
(1,'Hana Whitlow','North','2023-01-03'),(2,'Marcus Deel','South','2023-01-09'),(3,'Priya Kandel','North','2023-02-20'),(4,'Tom Garrity','West','2023-05-15'),(5,'Elise Varnum','South','2023-10-02'),(6,'Owen Pask','East','2024-03-11'),
(7,'Nadia Corbel','West','2024-09-23'),(8,'Felix Amory','East','2025-04-07');

INSERT INTO customers VALUES
(1,'The Copper Ladle','restaurant','Leeds','01632 960185',3900.00,1,'2023-01-04'),(2,'Harbourlight Hotel','hotel','Bristol','01632 960677',12200.00,4,'2023-01-06'),(3,'Bean & Barrow','cafe','York',NULL,9300.00,3,'2023-01-08'),
(4,'Trattoria Velmo','restaurant','London','01632 960245',5800.00,2,'2023-01-10'),(5,'Oakmere Academy','school','Leeds','01632 960643',13400.00,1,'2023-03-23'),(6,'Greenwick Grocers','shop','Norwich','01632 960491',8300.00,6,'2023-05-18'),
(7,'The Salted Fig','restaurant','Bristol','01632 960908',7500.00,4,'2023-08-01'),(8,'Larkspur Cafe','cafe','London','01632 960259',NULL,5,'2023-09-28'),(9,'Grand Pellam Hotel','hotel','London','01632 960332',14100.00,2,'2023-11-30'),
(10,'Juniper Kitchen','restaurant','York','01632 960886',6800.00,1,'2024-02-06'),(11,'Corner Pantry','shop','Leeds',NULL,6800.00,NULL,'2024-04-12'),(12,'Mossy Kettle','cafe','Bath','01632 960752',10100.00,7,'2024-06-18'),
(13,'Saffron Yard','restaurant','London','01632 960519',5900.00,2,'2024-09-04'),(14,'Thornby School','school','Norwich','01632 960221',NULL,NULL,'2024-11-06'),(15,'Willowgate Inn','hotel','Bath','01632 960271',900.00,4,'2025-01-05'),
(16,'Little Crumb','cafe','Leeds',NULL,11100.00,3,'2025-03-13'),(17,'Ember Lane Grill','restaurant','London','01632 960790',11100.00,5,'2025-05-15');

INSERT INTO orders VALUES
(1001,3,'2023-01-11','delivered','2023-01-13 14:00:00',0.00),(1002,2,'2023-02-21','delivered','2023-02-25 14:15:00',7.50),(1003,2,'2023-02-26','delivered','2023-03-01 13:30:00',0.00),(1004,2,'2023-02-28','cancelled',NULL,12.50),
(1005,5,'2023-03-28','delivered','2023-04-01 16:00:00',0.00),(1006,5,'2023-03-30','delivered','2023-04-03 14:15:00',0.00),(1007,3,'2023-05-19','delivered','2023-05-22 15:00:00',0.00),(1008,2,'2023-09-09','delivered','2023-09-11 12:00:00',0.00),
(1009,2,'2023-09-13','delivered','2023-09-16 09:30:00',0.00),(1010,3,'2023-09-19','delivered','2023-09-22 10:45:00',18.00),(1011,4,'2023-09-20','delivered','2023-09-21 12:45:00',18.00),(1012,5,'2023-10-17','delivered','2023-10-19 13:15:00',18.00),
(1013,2,'2023-12-09','delivered','2023-12-12 12:45:00',12.50),(1014,8,'2024-02-21','cancelled',NULL,7.50),(1015,3,'2024-03-08','delivered','2024-03-09 11:30:00',12.50),(1016,7,'2024-03-23','delivered','2024-03-26 15:00:00',12.50),
(1017,1,'2024-04-07','delivered','2024-04-08 14:30:00',18.00),(1018,4,'2024-04-13','delivered','2024-04-15 13:00:00',0.00),(1019,5,'2024-04-15','delivered','2024-04-16 16:45:00',18.00),(1020,10,'2024-05-12','delivered','2024-05-14 17:30:00',9.95),
(1021,10,'2024-06-22','delivered','2024-06-25 16:00:00',12.50),(1022,4,'2024-07-27','delivered','2024-07-29 08:15:00',7.50),(1023,7,'2024-08-11','delivered','2024-08-12 16:15:00',0.00),(1024,2,'2024-09-02','cancelled',NULL,18.00),
(1025,4,'2024-09-19','delivered','2024-09-21 15:30:00',18.00),(1026,4,'2024-09-30','delivered','2024-10-04 13:30:00',7.50),(1027,11,'2024-10-20','delivered','2024-10-21 17:15:00',9.95),(1028,8,'2024-10-28','delivered','2024-10-29 09:30:00',0.00),
(1029,1,'2024-11-27','delivered','2024-12-01 13:15:00',0.00),(1030,10,'2024-12-02','delivered','2024-12-04 13:15:00',0.00),(1031,3,'2024-12-17','delivered','2024-12-20 10:00:00',0.00),(1032,6,'2024-12-26','delivered','2024-12-29 16:30:00',7.50),
(1033,4,'2025-01-30','delivered','2025-02-03 13:45:00',9.95),(1034,8,'2025-02-07','cancelled',NULL,0.00),(1035,6,'2025-03-11','delivered','2025-03-13 15:30:00',0.00),(1036,13,'2025-03-14','delivered','2025-03-17 15:30:00',0.00),
(1037,1,'2025-03-19','delivered','2025-03-23 11:45:00',0.00),(1038,13,'2025-03-30','delivered','2025-04-03 14:00:00',9.95),(1039,6,'2025-05-03','delivered','2025-05-05 14:30:00',12.50),(1040,4,'2025-05-07','delivered','2025-05-08 17:45:00',7.50),
(1041,6,'2025-05-09','delivered','2025-05-12 16:30:00',12.50),(1042,1,'2025-05-15','delivered','2025-05-18 08:15:00',9.95),(1043,9,'2025-05-18','delivered','2025-05-22 09:45:00',7.50),(1044,4,'2025-05-22','cancelled',NULL,18.00),
(1045,4,'2025-05-26','delivered','2025-05-27 09:45:00',7.50),(1046,16,'2025-05-27','delivered','2025-05-28 17:15:00',0.00),(1047,9,'2025-06-01','delivered','2025-06-03 14:00:00',12.50),(1048,7,'2025-06-03','delivered','2025-06-05 13:15:00',18.00),
(1049,7,'2025-06-04','delivered','2025-06-05 16:45:00',0.00),(1050,1,'2025-06-10','dispatched',NULL,9.95),(1051,9,'2025-06-11','dispatched',NULL,12.50),(1052,11,'2025-06-12','dispatched',NULL,0.00),(1053,1,'2025-06-16','pending',NULL,0.00),
(1054,8,'2025-06-17','pending',NULL,12.50);

INSERT INTO order_lines VALUES
(1001,3,27,7.56),(1001,16,27,21.06),(1002,13,25,66.78),(1003,14,38,57.60),(1003,18,29,16.29),(1003,1,11,13.05),(1004,14,2,57.60),(1005,9,27,43.88),(1005,14,32,57.60),(1006,6,13,51.21),(1007,12,13,79.65),(1007,18,35,16.29),(1008,19,16,19.44),(1009,12,7,79.65),
(1009,11,40,26.91),(1010,14,34,57.60),(1011,2,19,10.62),(1011,9,7,43.88),(1011,13,15,66.78),(1012,15,7,15.08),(1013,19,16,19.44),(1013,3,6,7.56),(1015,16,34,22.46),(1015,17,26,25.25),(1016,7,15,12.67),(1017,3,19,8.06),(1017,1,15,13.92),(1018,8,30,36.10),
(1019,17,28,25.25),(1019,6,10,54.62),(1019,9,33,46.80),(1020,2,35,11.33),(1021,15,20,16.08),(1021,10,2,126.72),(1022,8,14,36.10),(1023,15,17,16.08),(1023,18,31,17.38),(1024,16,32,22.46),(1025,9,21,46.80),(1025,14,10,61.44),(1026,7,4,12.67),(1027,3,18,8.06),
(1027,19,24,20.74),(1027,16,15,22.46),(1028,11,23,28.70),(1029,10,17,126.72),(1029,7,13,12.67),(1030,19,4,20.74),(1031,6,21,54.62),(1031,11,37,28.70),(1032,10,24,126.72),(1033,12,9,88.50),(1033,18,19,18.10),(1034,7,33,13.20),(1035,16,21,23.40),
(1035,5,26,42.00),(1035,9,24,48.75),(1036,10,38,132.00),(1037,17,24,26.30),(1037,4,5,19.25),(1038,12,32,88.50),(1039,13,35,74.20),(1039,8,7,37.60),(1040,9,29,48.75),(1041,12,20,88.50),(1041,6,13,56.90),(1042,8,22,37.60),(1043,11,21,29.90),(1043,5,16,42.00),
(1043,3,19,8.40),(1044,14,28,64.00),(1045,11,15,29.90),(1045,19,3,21.60),(1046,1,2,14.50),(1047,5,15,42.00),(1047,17,28,26.30),(1048,19,26,21.60),(1049,16,31,23.40),(1049,11,31,29.90),(1050,3,4,8.40),(1051,9,19,48.75),(1051,6,10,56.90),(1051,2,23,11.80),
(1052,1,5,14.50),(1053,10,19,132.00),(1053,11,21,29.90),(1054,5,23,42.00);
