-- The demo's database. A model wrote these rounded figures from memory, so do not quote them.
CREATE TABLE body (
  name TEXT PRIMARY KEY,
  orbits TEXT REFERENCES body (name),
  surface TEXT,
  has_rings INTEGER,
  mass_kg DOUBLE PRECISION,
  diameter_km INTEGER,
  temperature_c INTEGER,
  gravity_m_s2 DOUBLE PRECISION
);
INSERT INTO body VALUES
  ('mercury',   NULL,      'rock', 0, 3.30e23,   4879,  167,  3.7),
  ('venus',     NULL,      'rock', 0, 4.87e24,  12104,  464,  8.9),
  ('earth',     NULL,      'rock', 0, 5.97e24,  12756,   15,  9.8),
  ('mars',      NULL,      'rock', 0, 6.42e23,   6792,  -65,  3.7),
  ('jupiter',   NULL,      'gas',  1, 1.90e27, 142984, -110, 23.1),
  ('saturn',    NULL,      'gas',  1, 5.68e26, 120536, -140,  9.0),
  ('uranus',    NULL,      'ice',  1, 8.68e25,  51118, -195,  8.7),
  ('neptune',   NULL,      'ice',  1, 1.02e26,  49528, -200, 11.0),
  ('luna',      'earth',   'rock', 0, 7.35e22,   3475,  -20,  1.6),
  ('phobos',    'mars',    'rock', 0, 1.07e16,     22,  -40,  0.006),
  ('deimos',    'mars',    'rock', 0, 1.50e15,     12,  -40,  0.003),
  ('io',        'jupiter', 'rock', 0, 8.93e22,   3643, -163,  1.8),
  ('europa',    'jupiter', 'ice',  0, 4.80e22,   3122, -171,  1.3),
  ('ganymede',  'jupiter', 'ice',  0, 1.48e23,   5268, -163,  1.4),
  ('callisto',  'jupiter', 'ice',  0, 1.08e23,   4821, -139,  1.2),
  ('titan',     'saturn',  'ice',  0, 1.35e23,   5150, -179,  1.4),
  ('enceladus', 'saturn',  'ice',  0, 1.08e20,    504, -198,  0.11),
  ('triton',    'neptune', 'ice',  0, 2.14e22,   2707, -235,  0.78);

CREATE TABLE visit (probe TEXT, body TEXT REFERENCES body (name));
INSERT INTO visit VALUES
  ('magellan', 'venus'),
  ('galileo', 'venus'), ('galileo', 'jupiter'), ('galileo', 'io'), ('galileo', 'europa'),
  ('galileo', 'ganymede'), ('galileo', 'callisto'),
  ('juno', 'jupiter'), ('juno', 'io'), ('juno', 'europa'), ('juno', 'ganymede'),
  ('cassini', 'venus'), ('cassini', 'jupiter'), ('cassini', 'saturn'), ('cassini', 'titan'),
  ('cassini', 'enceladus'),
  ('voyager 1', 'jupiter'), ('voyager 1', 'saturn'), ('voyager 1', 'titan'),
  ('voyager 2', 'jupiter'), ('voyager 2', 'saturn'), ('voyager 2', 'uranus'),
  ('voyager 2', 'neptune'), ('voyager 2', 'triton');

CREATE TABLE atmosphere (body TEXT REFERENCES body (name), gas TEXT);
INSERT INTO atmosphere VALUES
  ('venus', 'carbon dioxide'), ('venus', 'nitrogen'),
  ('earth', 'nitrogen'), ('earth', 'oxygen'),
  ('mars', 'carbon dioxide'), ('mars', 'nitrogen'),
  ('jupiter', 'hydrogen'), ('jupiter', 'helium'),
  ('saturn', 'hydrogen'), ('saturn', 'helium'),
  ('uranus', 'hydrogen'), ('uranus', 'helium'), ('uranus', 'methane'),
  ('neptune', 'hydrogen'), ('neptune', 'helium'), ('neptune', 'methane'),
  ('titan', 'nitrogen'), ('titan', 'methane'),
  ('triton', 'nitrogen'),
  ('europa', 'oxygen');
