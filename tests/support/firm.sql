CREATE TABLE departments (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, city TEXT NOT NULL, budget INTEGER NOT NULL
);
CREATE TABLE employees (
  id INTEGER PRIMARY KEY,
  first_name TEXT NOT NULL,
  last_name TEXT NOT NULL,
  job_title TEXT NOT NULL,
  salary INTEGER NOT NULL,
  email TEXT,
  born DATE NOT NULL,
  hire_date TEXT NOT NULL,
  is_remote BOOLEAN NOT NULL,
  department_id INTEGER REFERENCES departments (id),
  manager_id INTEGER REFERENCES employees (id)
);
CREATE TABLE projects (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  status TEXT NOT NULL,
  fee INTEGER NOT NULL,
  start_date DATE NOT NULL,
  end_date DATE,
  department_id INTEGER NOT NULL REFERENCES departments (id)
);
CREATE TABLE assignments (
  employee_id INTEGER NOT NULL REFERENCES employees (id),
  project_id INTEGER NOT NULL REFERENCES projects (id),
  hours INTEGER NOT NULL,
  PRIMARY KEY (employee_id, project_id)
);
CREATE TABLE trips (
  id INTEGER PRIMARY KEY,
  employee_id INTEGER NOT NULL REFERENCES employees (id),
  origin_id INTEGER NOT NULL REFERENCES departments (id),
  destination_id INTEGER NOT NULL REFERENCES departments (id),
  booked_at TIMESTAMP NOT NULL,
  cost NUMERIC(8, 2) NOT NULL,
  duration_minutes INTEGER NOT NULL,
  transport TEXT NOT NULL,
  approved_on DATE
);
INSERT INTO departments VALUES
  (1, 'Design', 'Lyon', 90000), (2, 'Finance', 'Porto', 150000), (3, 'Research', 'Lyon', 400000),
  (4, 'Legal', 'Ghent', 60000), (5, 'Archive', 'Turin', 5000);
INSERT INTO employees VALUES
  (1, 'Mara', 'Quist', 'director', 98000, 'mara@firm.example', '1968-03-02', '2015-04-01', FALSE, 2, NULL),
  (2, 'Ivo', 'Lenz', 'analyst', 52000, NULL, '1990-07-19', '2021-09-13', TRUE, 2, 1),
  (3, 'Noor', 'Abara', 'designer', 61000, 'noor@firm.example', '1985-11-30', '2019-01-07', FALSE, 1, 1),
  (4, 'Teo', 'Brandl', 'designer', 47000, 'teo@firm.example', '1998-05-05', '2024-03-18', TRUE, 1, 3),
  (5, 'Suki', 'Marsh', 'chemist', 73000, NULL, '1979-01-23', '2017-06-26', FALSE, 3, 1),
  (6, 'Olle', 'Fenn', 'chemist', 58000, 'olle@firm.example', '1993-09-09', '2025-02-03', FALSE, 3, 5),
  (7, 'Rhea', 'Dunne', 'analyst', 55000, 'rhea@firm.example', '1988-12-12', '2024-11-04', TRUE, 3, 5),
  (8, 'Pau', 'Soler', 'lawyer', 81000, 'pau@firm.example', '1974-04-27', '2020-08-17', FALSE, 4, 1),
  (9, 'Edda', 'Voss', 'intern', 18000, NULL, '2003-02-14', '2025-05-12', FALSE, NULL, 5);
INSERT INTO projects VALUES
  (1, 'Lantern', 'active', 40000, '2024-02-01', NULL, 1), (2, 'Basalt', 'active', 120000, '2025-01-15', NULL, 3),
  (3, 'Heron', 'completed', 75000, '2023-05-01', '2024-06-30', 3), (4, 'Quill', 'on hold', 15000, '2025-04-07', NULL, 4),
  (5, 'Tundra', 'completed', 40000, '2022-09-01', '2023-03-31', 1), (6, 'Mosaic', 'cancelled', 8000, '2024-10-01', '2024-12-01', 3);
INSERT INTO assignments VALUES
  (3, 1, 120), (4, 1, 300), (5, 2, 210), (6, 2, 95), (7, 2, 40), (5, 3, 400), (3, 5, 80), (8, 4, 25), (2, 3, 60), (5, 1, 10);
INSERT INTO trips VALUES
  (1, 1, 2, 1, '2024-03-04 09:30:00', 310.50, 130, 'plane', '2024-03-05'),
  (2, 3, 1, 2, '2024-06-30 23:10:00', 289.00, 135, 'plane', '2024-07-02'),
  (3, 5, 3, 4, '2024-06-11 08:00:00', 96.25, 280, 'train', '2024-06-11'),
  (4, 5, 3, 2, '2025-03-09 14:45:00', 402.00, 125, 'plane', NULL),
  (5, 8, 4, 2, '2025-05-01 00:00:00', 188.75, 150, 'plane', '2025-05-06'),
  (6, 5, 3, 1, '2025-05-31 18:20:00', 12.00, 25, 'taxi', '2025-06-02'),
  (7, 3, 1, 4, '2025-06-17 07:05:00', 110.00, 270, 'train', NULL),
  (8, 1, 2, 4, '2025-06-02 11:00:00', 240.00, 145, 'plane', '2025-06-03');
