-- The database that the examples of this grammar are about.
CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, city TEXT, phone TEXT, joined DATE);
CREATE TABLE products (
  id INTEGER PRIMARY KEY, name TEXT, category TEXT, price REAL, stock INTEGER, weight_kg REAL,
  fragile BOOLEAN
);
CREATE TABLE orders (
  id INTEGER PRIMARY KEY, customer_id INTEGER REFERENCES customers (id),
  product_id INTEGER REFERENCES products (id), quantity INTEGER, status TEXT, placed DATE,
  shipped DATE
);
INSERT INTO customers VALUES
  (1, 'Ada Finch', 'Leeds', '555-0101', '2023-01-09'), (2, 'Ben Ash', 'Bath', NULL, '2023-06-02'),
  (3, 'Una Bell', 'York', NULL, '2024-02-20');
INSERT INTO products VALUES
  (1, 'Teapot', 'Kitchen', 15, 30, 0.8, TRUE), (2, 'Desk Lamp', 'Lighting', 24, 4, 2.1, FALSE);
INSERT INTO orders VALUES
  (1, 1, 1, 2, 'pending', '2024-05-02', NULL), (2, 2, 2, 1, 'cancelled', '2024-03-11', NULL),
  (3, 1, 2, 3, 'delivered', '2023-11-20', '2023-11-22');
