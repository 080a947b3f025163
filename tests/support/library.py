"""A small database with foreign keys, and model-labelled questions about it."""

import itertools
import sqlite3
from contextlib import closing

from gsgdsl import Example

HOSTILE = "O'Hara; DROP TABLE book; --"
SCRIPT = """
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
"""
BOTH = "FROM book b JOIN author a ON a.id = b.author_id"
VALUES = {
    "name": ["Ann Vale", "Bo Lind", "Cy Okoro", "Ed Ruiz"],
    "country": ["Peru", "Sweden", "Nigeria"],
    "genre": ["poetry", "crime", "history"],
    "title": ["Salt", "Night Ferry", "Red Dust", "Llamas"],
    "number": ["100", "250", "400"],
}
WORDINGS = {
    "which books did {name} write": f"SELECT b.title {BOTH} WHERE a.name = '{{name}}'",
    "list the books by {name}": f"SELECT b.title {BOTH} WHERE a.name = '{{name}}'",
    "who wrote {title}": f"SELECT a.name {BOTH} WHERE b.title = '{{title}}'",
    "list the {genre} books": "SELECT title FROM book WHERE genre = '{genre}'",
    "how many {genre} books are there": "SELECT COUNT(*) FROM book WHERE genre = '{genre}'",
    "how many books are from {country}": f"SELECT COUNT(*) {BOTH} WHERE country = '{{country}}'",
    "which authors are from {country}": "SELECT name FROM author WHERE country = '{country}'",
    "how many pages does {title} have": "SELECT pages FROM book WHERE title = '{title}'",
    "which books have over {number} pages": "SELECT title FROM book WHERE pages > {number}",
    "what is the longest {genre} book": "SELECT title FROM book WHERE genre = '{genre}' AND pages = (SELECT MAX(pages) FROM book WHERE genre = '{genre}')",
}


def pairs():
    return [
        Example(wording.format(**{slot: value}), query.format(**{slot: value}))
        for (wording, query), (slot, values) in itertools.product(WORDINGS.items(), VALUES.items())
        for value in values
        if f"{{{slot}}}" in wording
    ]


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)
    return path


# One for each construct. All have rows, in SQLite and in PostgreSQL.
QUERIES = [
    f"SELECT DISTINCT a.name {BOTH} WHERE b.genre = 'crime' OR (pages < 100 AND NOT born > 1960)",
    f"SELECT COUNT(*) {BOTH}",
    f"SELECT b.* {BOTH} WHERE name = 'O''Hara; DROP TABLE book; --'",
    f"SELECT name, \"Shop Name\" {BOTH} JOIN \"order\" o ON o.book_id = b.id WHERE copies BETWEEN 2 AND 6",
    "SELECT name, COUNT(b.id) FROM author a LEFT JOIN book b ON b.author_id = a.id AND pages > 99 GROUP BY name",
    "SELECT name, title FROM author a FULL JOIN book b ON b.id = a.id",
    "SELECT genre, SUM(pages) AS n FROM book GROUP BY genre HAVING COUNT(DISTINCT author_id) > 1 ORDER BY n DESC LIMIT 2 OFFSET 1",
    "SELECT name FROM author ORDER BY country DESC NULLS FIRST, born",
    "SELECT country FROM author ORDER BY country",
    "SELECT name FROM author WHERE country IS NULL OR country NOT IN ('Peru', 'Japan')",
    "SELECT name FROM author WHERE country IS NOT NULL AND name LIKE '%VALE%' AND name NOT LIKE 'B_'",
    "SELECT name FROM author WHERE id NOT IN (SELECT author_id FROM book)",
    "SELECT name FROM author a WHERE NOT EXISTS (SELECT 1 FROM book WHERE author_id = a.id)",
    "SELECT title FROM book b WHERE pages = (SELECT MAX(pages) FROM book c WHERE c.genre = b.genre)",
    "SELECT title FROM book WHERE genre = 'crime' AND pages = (SELECT MIN(pages) FROM book WHERE genre = 'crime')",
    "SELECT title FROM book WHERE genre = 'history' AND pages = (SELECT MAX(pages) FROM book)",
    "SELECT MAX(n) FROM (SELECT genre, COUNT(*) AS n FROM book GROUP BY genre) AS counts",
    "SELECT p.name, q.name FROM author p JOIN author q ON p.country = q.country AND p.born < q.born",
    "SELECT (pages - (id - 1)) * 2, pages % 7, -pages, ABS(-3), LOWER(title) || '%s' FROM book",
    "SELECT name FROM author UNION SELECT title FROM book EXCEPT SELECT 'Salt'",
    "SELECT id FROM author INTERSECT SELECT author_id FROM book ORDER BY id DESC LIMIT 3",
    "SELECT CASE WHEN pages > 300 THEN 'long' WHEN pages > 99 THEN 'medium' END, CAST(pages AS TEXT), CAST(pages AS REAL) / 8 FROM book",
    "WITH counts AS (SELECT genre, COUNT(*) AS n FROM book GROUP BY 1) SELECT genre FROM counts WHERE n = (SELECT MAX(n) FROM counts)",
    "SELECT genre FROM book UNION ALL SELECT genre FROM book",
]  # fmt: skip
