"""A query gives through its form what the database gives for its text."""

import shutil
import sqlite3
import time
from collections import Counter
from contextlib import closing

import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError
from gsgdsl.cli.running.asking import for_spreadsheet, table_lines
from gsgrt.databases.cells import cell_of
from gsgrt.databases.headers import PLAIN, Headers
from gsgrt.databases.statements import Statement
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from support import library
from support.accounts import open_folder, read_only

QUICK = {"chains": 1, "iterations": 4, "without": ["spans", "calibration"]}
TABLES = """
CREATE TABLE zoo (name TEXT, k INTEGER, small SMALLINT, price NUMERIC(8,2), weight REAL, day DATE);
CREATE TABLE ark (label TEXT, k INTEGER, serial BIGINT);
INSERT INTO zoo VALUES ('a', 1, 300, 19.99, 1.25, '2024-01-05'), ('b', 2, 7, 30, 2.5, '2023-03-09');
INSERT INTO ark VALUES ('x', 2, 1234567890123456789), ('y', 3, 1234567890123456788);
"""
QUERIES = [
    "SELECT ROUND(price * 1.2, 2) AS taxed FROM zoo",
    "SELECT small * 1000 AS a, 200 * 200 AS b, small / 2 AS c, small / 2.0 AS d FROM zoo",
    "SELECT name FROM zoo WHERE price * 3 = 59.97 OR price = 30",
    "SELECT label FROM ark WHERE serial = 1234567890123456789",
    'SELECT name AS "Full Name", k * 2 twice FROM zoo',
    "SELECT -k AS k FROM zoo ORDER BY zoo.k LIMIT 1",
    "SELECT n FROM (SELECT COUNT(*) AS n FROM zoo) AS counts",
    "SELECT * FROM (SELECT name, k AS number FROM zoo) AS listed",
    "SELECT name AS word FROM zoo UNION SELECT label FROM ark",
    "SELECT * FROM zoo JOIN ark ON zoo.k = ark.k",
    "SELECT * FROM ark, zoo",
    "SELECT * FROM ark RIGHT JOIN zoo ON zoo.k = ark.k",
    "SELECT * FROM zoo JOIN ark USING (k)",
    "SELECT * FROM zoo FULL JOIN ark USING (k)",
    "SELECT label FROM (SELECT * FROM zoo JOIN ark USING (k)) AS joined",
    "SELECT k, name FROM zoo LEFT JOIN ark USING (k)",
    "SELECT k, name FROM zoo RIGHT JOIN ark USING (k)",
    "SELECT k, name FROM zoo FULL JOIN ark USING (k) WHERE k > 1",
    "SELECT k FROM zoo UNION SELECT k FROM ark INTERSECT SELECT k FROM ark",
    "SELECT name FROM zoo WHERE day < CURRENT_DATE AND SUBSTR(name, 1, 1) = REPLACE('c', 'c', 'a')",
]
IN_ONE_DIALECT = {
    "sqlite": [
        "SELECT strftime('%Y-%m', day) AS month, SUM(k) AS n FROM zoo GROUP BY 1",
        "SELECT name FROM zoo WHERE day < date('now', '-30 days')",
    ],
    "postgres": [
        "SELECT to_char(day, 'YYYY-MM') AS month, SUM(k) AS n FROM zoo GROUP BY 1",
        "SELECT date_trunc('month', day) AS month FROM zoo WHERE EXTRACT(YEAR FROM day) = 2024",
        "SELECT name FROM zoo WHERE day < now() - INTERVAL '30 days' AND day < CURRENT_DATE - 30",
    ],
}


def through_form(database, query, notation=None):
    notation = notation or database._notation
    form = notation.read(query)
    statement = database._statement(notation, form, Headers(notation, [query])(form))
    return statement, database._run(statement)


def test_rows_and_headers_are_those_of_the_query_as_typed(place):
    place.execute(TABLES)
    database = Database(place.address)
    for query in [*QUERIES, *IN_ONE_DIALECT[database._driver.dialect]]:
        typed, (statement, found) = (
            database._run(Statement(query, ())),
            through_form(database, query),
        )
        assert typed.rows, query
        assert (found.columns, Counter(found.rows)) == (typed.columns, Counter(typed.rows)), query
        assert Counter(database._run(Statement(statement.shown, ())).rows) == Counter(typed.rows)


def test_a_float_is_rounded_in_postgres_as_in_sqlite(server):
    database, query = Database(server.reset(TABLES)), "SELECT ROUND(weight * 1.5, 1) FROM zoo"
    rows = through_form(database, query, SqlNotation(NotationSpec("sql")))[1].rows
    assert sorted(rows) == [(1.9,), (3.8,)]


def test_a_header_shows_no_parameter(tmp_path):
    database = Database(library.execute(tmp_path / "db", TABLES))
    assert through_form(database, "SELECT k * 1.5 FROM zoo")[1].columns == ("zoo.k * 1.5",)


def test_an_alias_goes_to_other_queries_only_where_it_is_still_true():
    notation = SqlNotation(NotationSpec("sql"))
    headers = Headers(
        notation,
        [
            "SELECT COUNT(*) AS books FROM book",
            "SELECT SUM(pages) AS crime_pages FROM book WHERE genre = 'crime'",
        ],
    )
    expected = {
        "SELECT COUNT(*) FROM book WHERE pages > 3": "books",
        "SELECT COUNT(*) FROM author": "",
        "SELECT SUM(pages) FROM book WHERE genre = 'crime'": "crime_pages",
        "SELECT SUM(pages) FROM book WHERE genre = 'poetry'": "",
    }
    assert {query: headers(notation.read(query))[0] for query in expected} == expected
    assert PLAIN.match("SELECT DISTINCT b.title, COUNT(*) FROM book b WHERE id IN (SELECT 1)")


def test_an_alias_survives_training_and_saving(place, tmp_path):
    query = 'SELECT name AS "Writer" FROM book b JOIN author a ON a.id = author_id WHERE title = '
    pairs = [Example(f"who wrote {title}", f"{query}'{title}'") for title in ("Salt", "Llamas")]
    gsgdsl.compile("auto").train(pairs, database=place.address, **QUICK).save(tmp_path / "m")
    answer = gsgdsl.load(tmp_path / "m").ask("who wrote Red Dust", place.address)
    assert (answer.columns, answer.rows) == (("Writer",), (("Cy Okoro",),))
    assert 'AS "Writer"' in answer.query


def test_json_and_arrays_come_back_as_json(server):
    url = server.reset(
        """CREATE TABLE t (name TEXT, spec JSONB, sizes NUMERIC[]); INSERT INTO t VALUES
        ('pan', '{"a": [true, null]}', '{1.5,2}'), ('mug', '{}', '{}'), ('jug', '[]', '{3}')"""
    )
    query = "SELECT spec, sizes FROM t WHERE name = '{}'"
    pairs = [Example(f"describe the {name}", query.format(name)) for name in ("mug", "jug")]
    model = gsgdsl.compile("auto").train(pairs, database=url, **QUICK)
    answer = model.ask("describe the pan", url)
    assert answer.as_dict()["rows"] == [[{"a": [True, None]}, [1.5, 2]]]
    assert '{"a": [true, null]}  [1.5, 2]' in table_lines(answer)
    assert for_spreadsheet(cell_of((True, None))) == "[true, null]"
    other = Example("describe the pan", "SELECT spec, sizes FROM t WHERE name > 'n'")
    assert model.evaluate([other], database=url).correct == 1


def test_the_timeout_is_for_all_of_a_querys_fetches_together(server):
    database = Database(server.reset(TABLES), timeout=1, max_rows=10**6)
    slow = "SELECT pg_sleep(CASE WHEN n % 10000 = 0 THEN 0.4 END) FROM generate_series(1, 200000) n"
    began = time.monotonic()
    with pytest.raises(GsgError, match="limit of 1 seconds"):
        database._run(Statement(slow, ()))
    assert time.monotonic() - began < 4  # of the 8 that it needs


@pytest.mark.parametrize("has_log", [False, True])
def test_a_wal_file_opens_in_a_read_only_folder_with_all_its_rows(tmp_path, has_log):
    with open_folder() as folder:
        with closing(sqlite3.connect(tmp_path / "db")) as writer:
            writer.executescript(f"PRAGMA journal_mode = WAL; {TABLES}")
            if not has_log:
                writer.execute("PRAGMA wal_checkpoint")
            for name in ["db", "db-wal"][: 1 + has_log]:
                shutil.copy(tmp_path / name, folder)
        Database(tmp_path / "db")  # which imports the driver
        before = {file: file.read_bytes() for file in folder.iterdir()}
        with read_only(folder):
            rows = Database(folder / "db")._run(Statement("SELECT name FROM zoo", ())).rows
        assert rows == (("a",), ("b",))
        assert {file: file.read_bytes() for file in folder.iterdir()} == before
