
CREATE TABLE author (id INTEGER PRIMARY KEY, name TEXT, country TEXT, born INTEGER);
CREATE TABLE book (id INTEGER PRIMARY KEY, title TEXT, genre TEXT, pages INTEGER,
  author_id INTEGER REFERENCES author (id));
CREATE TABLE "order" (book_id INTEGER REFERENCES book (id), "Shop Name" TEXT, copies INTEGER);
INSERT INTO author VALUES (1, 'Ann Vale', 'Peru', 1950), (2, 'Bo Lind', 'Sweden', 1961),
  (3, 'Cy Okoro', 'Nigeria', 1972), (4, 'Di Sato', 'Japan', 1983), (5, 'Ed Ruiz', 'Peru', 1944),
  (6, 'O''Hara; DROP TABLE book; --', 'Ireland', 1990), (7, 'Flo Marsh', NULL, 1999);
INSERT INTO book VALUES (1, 'Salt', 'poetry', 90, 1), (2, 'Night Ferry', 'crime', 310, 2),
  (3, 'Cold Harbour', 'crime', 420, 2), (4, 'Red Dust', 'history', 515, 3),
  (5, 'Paper Moons', 'poetry', 120, 4), (6, 'Llamas', 'history', 260, 5),
  (7, 'Last Tram', 'crime', 280, 1), (8, '=1+1', 'puzzles', 40, 6), (9, '<hr>', 'puzzles', 55, 6);
INSERT INTO "order" VALUES (1, 'North', 3), (2, 'North', 5), (2, 'South', 1), (4, 'South', 8);
