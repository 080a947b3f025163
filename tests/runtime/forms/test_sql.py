import sqlite3
from collections import Counter
from contextlib import closing

import pytest

from gsgdsl import Database
from gsgrt.forms.notations import NOTATIONS, FormError, NotationSpec, as_read
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import node, select
from gsgrt.forms.notations.sql.units import needless_tests
from gsgrt.forms.terms import Kind, Term, name
from support import library

TABLES = {
    "author": "id name country born",
    "book": "id title genre pages author_id",
    "order": "book_id copies",
}
COLUMNS = [f"{table}.{own}" for table, columns in TABLES.items() for own in columns.split()]
JOINS = [["author.id", "book.author_id"], ["book.id", "order.book_id"]]
SQL = NOTATIONS["sql"](NotationSpec("sql", columns=[*COLUMNS, "order.Shop Name"], joins=JOINS))


@pytest.fixture(scope="module")
def connection():
    with closing(sqlite3.connect(":memory:")) as own:
        own.executescript(library.SCRIPT)
        yield own


@pytest.mark.parametrize("query", library.QUERIES)
def test_a_printed_query_reads_back_and_gives_the_same_rows(query, connection):
    printed = SQL.write(form := SQL.read(query))
    assert SQL.read(printed) == as_read(SQL, form) == SQL.read_back(form) == form
    collect = list if "ORDER BY" in query else Counter
    assert collect(connection.execute(printed)) == collect(connection.execute(query))
    assert list(connection.execute(query))


def test_every_query_of_the_corpus_keeps_its_rows(corpora):
    folder, plain = corpora / "geography-sql", NOTATIONS["sql"](NotationSpec("sql"))
    queries = {line.split("\t")[1] for line in (folder / "train.tsv").read_text().splitlines()}
    with closing(sqlite3.connect(f"file:{folder}/database.sqlite?mode=ro", uri=True)) as own:
        for query in queries:
            assert Counter(own.execute(plain.write(plain.read(query)))) == Counter(
                own.execute(query)
            )


@pytest.mark.parametrize(
    "queries",
    [
        [
            "SELECT b.title FROM book b, author a WHERE a.id = b.author_id AND a.name = 'X' AND pages > 3",
            "select TITLE as t from AUTHOR inner join Book on book.author_id = author.ID where 3 < pages and ('X' = name);",
            'SELECT title FROM author x CROSS JOIN book WHERE pages > 3 AND name = "X" AND author_id = x.id',
        ],
        [
            "SELECT p.name FROM author p, author q WHERE p.born < q.born",
            "SELECT z.name FROM author a JOIN author z ON a.born > z.born",
        ],
        [
            "WITH a AS (SELECT id FROM book), b AS (SELECT id FROM a) SELECT b.id FROM b",
            "SELECT id FROM (SELECT id FROM (SELECT id FROM book) AS x) AS y",
        ],
        [
            "SELECT CASE genre WHEN 'crime' THEN 1 ELSE 0 END FROM book",
            "SELECT CASE WHEN genre = 'crime' THEN 1 ELSE 0 END FROM book",
        ],
        ["SELECT CAST(pages AS INT) FROM book", "SELECT pages::bigint FROM book"],
        ["SELECT title FROM book JOIN author USING (id)", "SELECT title FROM author a, book b WHERE b.id = a.id"],
        [
            "SELECT name FROM author a LEFT JOIN book b ON a.id = author_id",
            "SELECT name FROM book RIGHT OUTER JOIN author ON author_id = author.id",
        ],
        [
            "SELECT genre, COUNT(*) AS n FROM book GROUP BY 1 ORDER BY n ASC",
            "SELECT genre, COUNT(1) FROM book GROUP BY genre ORDER BY 2",
        ],
    ],
)  # fmt: skip
def test_aliases_case_join_syntax_and_order_make_no_difference(queries):
    assert len(set(map(SQL.read, queries))) == 1


def test_implied_joins_and_repeated_conditions_are_left_out_and_restored():
    rows = "FROM author JOIN book ON author.id = book.author_id WHERE"
    inner = f"SELECT MAX(book.pages) {rows} author.name = 'X'"
    query = f"SELECT book.title {rows} author.name = 'X' AND book.pages = ({inner})"
    form = SQL.read(query)
    assert (
        show(form) == """select{'='('author.name', "X"), max('book.pages'), show('book.title')}"""
    )
    assert SQL.write(form) == query


@pytest.mark.parametrize(("dialect", "last"), [("sqlite", "intersect"), ("postgres", "union")])
def test_intersect_binds_more_tightly_only_in_postgres(dialect, last):
    notation = NOTATIONS["sql"](NotationSpec("sql", dialect=dialect))
    assert notation.read("SELECT 1 UNION SELECT 2 INTERSECT SELECT 3").kids[0] == name(last)


def test_a_cross_join_stays_one_where_a_join_is_implied():
    assert "CROSS JOIN" in SQL.write(SQL.read("SELECT name, title FROM author, book"))


def test_postgres_keeps_the_case_of_names_and_its_own_order_of_nulls():
    spec = NotationSpec("sql", dialect="postgres", columns=["Shop.Name"])
    notation, query = NOTATIONS["sql"](spec), 'SELECT "Name" FROM "Shop" ORDER BY "Name"'
    for ending in ("", " DESC", " NULLS FIRST", " DESC NULLS LAST"):
        assert notation.write(notation.read(query + ending)) == query + ending


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE FROM book", "expected a SELECT, found DELETE"),
        ("VACUUM main", "expected a SELECT, found VACUUM"),
        ("SELECT 1; DROP TABLE book", "found 2 statements"),
        ("SELECT title INTO copy FROM book", "only reads, found INTO"),
        ("WITH RECURSIVE b AS (SELECT 1) SELECT * FROM b", "has no WITH RECURSIVE"),
        ("SELECT RANK() OVER (ORDER BY pages) FROM book", "has no window function"),
        ("SELECT CAST(pages AS BLOB) FROM book", "has no CAST"),
        ("SELECT load_extension(title) FROM book", "has no function LOAD_EXTENSION"),
        ("SELECT title FROM book NATURAL JOIN author", "has no NATURAL JOIN"),
        ("SELECT title FROM book WHERE pages = ?", r"has no \?"),
        ("SELECT INSTR(title, 'a') FROM book", "has no function INSTR$"),
        ("SELECT group_concat(title) FROM book", "has no function GROUP_CONCAT$"),
        ("SELECT iif(pages, 1, 2) FROM book", "has no function IIF$"),
        ("SELECT title ->> 'a' FROM book", "has no ->>$"),
        ("SELECT pages & 1 FROM book", "has no &$"),
        ("SELECT pages::json FROM book", "has no ::$"),
        ("SELECT title REGEXP 'a' FROM book", "has no REGEXP$"),
        ("SELECT * EXCEPT (title) FROM book", "has no EXCEPT$"),
        ("SELECT title FROM book WINDOW w AS ()", "has no WINDOW$"),
        ("SELECT title FROM main.book", "has no schema before"),
        ("SELECT id FROM book, author", "id could be in several tables"),
        ("SELECT colour FROM book", "there is no column colour"),
        ("SELECT title FROM film", "there is no table film"),
        ("SELECT title FROM book WHERE (", "this is not SQL"),
        ("SELECT 'title FROM book", "never closed"),
    ],
)
def test_anything_else_is_refused_by_name(query, message):
    with pytest.raises(FormError, match=message):
        SQL.read(query)


@pytest.mark.parametrize(
    "members",
    [
        [node("max", name("book.pages"))],
        [node("show", name("book.title")), node("max", name("book.pages")), node("min", name("book.id"))],
        [node("show", node("pg_sleep", name("book.pages")))],
        [node("show", node("extract", name("1; DROP TABLE book"), name("book.pages")))],
        [node("show", name("1; DROP TABLE book"))],
        [node("show", Term(Kind.NUMBER, "1; DROP TABLE book"))],
        [node("show", name("book.title"), name("film.title"))],
    ],
)  # fmt: skip
def test_a_form_that_is_no_query_is_never_printed(members):
    assert as_read(SQL, select(members)) is None


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("SELECT a FROM t WHERE b = 1", 0),
        ("SELECT a FROM t WHERE a = 1", 1),
        ("SELECT COUNT(a) FROM t WHERE a = 1", 0),
        ("SELECT a FROM t WHERE b = 1 AND b = 2", 1),
        ("SELECT a FROM t WHERE b IN (SELECT b FROM t WHERE c = 1)", 1),
        ("SELECT a FROM t WHERE b = (SELECT MAX(b) FROM t)", 0),
    ],
)
def test_needless_tests_are_counted(query, count):
    assert needless_tests(SqlNotation(NotationSpec("sql")).read(query)) == count


def test_one_dialects_dates_give_the_same_values_in_the_other(server, tmp_path):
    script = "CREATE TABLE t (d TIMESTAMP); INSERT INTO t VALUES ('2024-02-29 18:00:00')"
    databases = Database(library.execute(tmp_path / "db", script)), Database(server.reset(script))
    items = {
        "sqlite": "strftime('%Y-%m', d), strftime('%w', d), date(d, '+1 day'), date(d, 'start of month'), julianday(d)",
        "postgres": "to_char(d, 'YYYY-MM'), EXTRACT(YEAR FROM d), d::date, d - INTERVAL '2 hours'",
    }  # fmt: skip
    for dialect, shown in items.items():
        notation = SqlNotation(NotationSpec("sql", dialect=dialect))
        form = notation.read(f"SELECT {shown} FROM t")
        here, there = (database._result(notation, form) for database in databases)
        assert here and here == there
