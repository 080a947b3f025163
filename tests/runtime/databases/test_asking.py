"""One model, trained by `auto` on SQLite, is asked on SQLite and on a real PostgreSQL."""

import csv
import gzip
import io
import json
import os
import pickle
import pty
import re
import shutil
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError
from gsgdsl.web.server import Server
from gsgrt.databases.statements import Statement
from support import library
from support.browser import browser_page
from support.command import gsgc
from support.serving import in_thread

QUICK = {"chains": 1, "iterations": 6}
HOSTILE = f"which books did {library.HOSTILE} write"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return library.execute(tmp_path_factory.mktemp("library") / "library.db", library.SCRIPT)


@pytest.fixture(scope="module")
def model(path):
    database = Database(path, include=["order"])
    return gsgdsl.compile("auto").train(library.pairs(), database=database, **QUICK)


@pytest.fixture(scope="module")
def saved(model, path):
    model.save(file := path.with_name("library.model"))
    return file


def cells(answer):
    return sorted(cell for row in answer.rows for cell in row)


def test_questions_that_training_lacks_get_their_rows(model, place):
    expected = {
        "which books did di sato write": ["Paper Moons"],
        "who wrote Cold Harbour?": ["Bo Lind"],
        "how many books are from Japan": [1],
        "list the crime books by Ann Vale": ["Last Tram"],
        "which books have over 450 pages": ["Red Dust"],
    }
    assert {
        question: cells(model.ask(question, place.address)) for question in expected
    } == expected


def test_every_construct_gives_the_rows_of_sqlite_in_either_database(model, path, place):
    database, notation = Database(place.address), model._tables.notation
    with closing(sqlite3.connect(path)) as connection:
        for query in library.QUERIES:
            rows = database._run(database._statement(notation, notation.read(query))).rows
            collect = list if "ORDER BY" in query else Counter
            assert collect(rows) == collect(connection.execute(query)), query


def test_a_value_added_later_can_be_asked_about(model, place):
    database, question = Database(place.address), "who wrote Señor Zed"
    assert cells(model.ask(question, database)) != ["Di Sato"]
    place.execute("INSERT INTO book VALUES (10, 'Senor Zed', 'crime', 200, 4)")
    assert cells(model.ask(question, database)) == ["Di Sato"]


def test_quotes_and_semicolons_stay_text(model, place):
    answer = model.ask(HOSTILE, database := Database(place.address))
    assert cells(answer) == ["<hr>", "=1+1"]
    assert "<hr>" not in answer._repr_html_()
    notation = model._tables.notation
    statement = database._statement(notation, notation.read(answer.query))
    text, parameters = statement.bound(database._driver.placeholder)
    assert "Hara" not in text
    assert list(parameters.values()) == [library.HOSTILE]


@pytest.mark.parametrize("text", ["DELETE FROM book", "SELECT 1; DELETE FROM book"])
def test_the_connection_cannot_write(place, text):
    database = Database(place.address)
    with pytest.raises(GsgError, match="refused"):
        database._run(Statement(text, ()))
    assert database._run(Statement("SELECT COUNT(*) FROM book", ())).rows == ((9,),)


def test_postgres_refuses_a_select_that_writes(server):
    database = Database(server.reset("CREATE TABLE t (id SERIAL)"))
    with pytest.raises(GsgError, match="read-only transaction"):
        database._run(Statement("SELECT nextval('t_id_seq')", ()))


def test_rows_and_time_have_limits(model, place):
    answer = model.ask("list the crime books", Database(place.address, max_rows=2))
    assert (len(answer.rows), answer.truncated) == (2, True)
    assert not model.ask("list the crime books", Database(place.address, max_rows=3)).truncated
    slow = "SELECT COUNT(*) FROM " + ", ".join(f"book b{number}" for number in range(12))
    with pytest.raises(GsgError, match=r"limit of 0\.1 seconds \(raise it with --timeout"):
        Database(place.address, timeout=0.1)._run(Statement(slow, ()))


def test_a_locked_or_changed_database_is_named_as_such(model, place):
    database = Database(place.address, timeout=0.3)
    assert model.ask("who wrote Salt", database)
    with place.lock(), pytest.raises(GsgError, match="locked by another program"):
        model.ask("who wrote Salt", database)
    place.execute("ALTER TABLE book RENAME COLUMN title TO heading")
    with pytest.raises(GsgError, match=r"has changed.*book\.title"):
        model.ask("who wrote Salt", database)


def test_a_missing_or_wrong_file_is_named_as_such(model, path, write, tmp_path):
    database = Database(copy := shutil.copy(path, tmp_path / "copy"))
    copy.unlink()
    with pytest.raises(GsgError, match="no such database file"):
        model.ask("who wrote Salt", database)
    assert not copy.exists()
    with pytest.raises(GsgError, match="not a SQLite database"):
        Database(write("some text, which is long enough to be read " * 9))
    with pytest.raises(GsgError, match="mysql databases cannot be read"):
        Database("mysql:///name")


def test_no_error_shows_a_password(server):
    host = f"?host={server.folder}"
    for address, cause in {
        server.url("postgres", "hunter2"): "password authentication failed",
        server.url("absent"): "does not exist",
        f"postgresql://owner@/postgres{host}&password=hunter2": "password authentication failed",
        f"postgresql://owner:hunter2@/postgres{host}/stopped": "cannot reach",
        f"postgresql://owner:x@hunter2@/postgres{host}": "cannot be read",
        f"postgresql:/owner:hunter2@/postgres{host}": "no such database file",
    }.items():
        with pytest.raises(GsgError, match=cause) as caught:
            Database(address)
        assert "hunter2" not in str(caught.value)
        assert "s3cret" not in str(caught.value)


def test_a_model_trained_on_postgres_has_no_password_and_sent_only_selects(server, tmp_path):
    url = server.reset(library.SCRIPT)
    before = len((log := Path(server.folder, "log")).read_text())
    model = gsgdsl.compile("auto").train(library.pairs(), database=url, **QUICK)
    answer = model.ask("who wrote Last Tram", url)
    assert answer.rows == (("Ann Vale",),)
    assert "JOIN book ON author.id = book.author_id" in answer.query
    model.save(tmp_path / "m")
    kept = gzip.decompress((tmp_path / "m").read_bytes()) + pickle.dumps(model)
    assert b"s3cret" not in kept + repr(Database(url)).encode()
    lines = log.read_text()[before:].splitlines()
    sent = [line.split(": ", 2)[2].upper() for line in lines if " LOG:  " in line]
    queries = (re.split(r" CURSOR FOR |^EXPLAIN \(FORMAT JSON\) ", text)[-1] for text in sent)
    verbs = {query.split()[0] for query in queries if query.strip(" ;")}
    assert {"SELECT", "BEGIN"} <= verbs <= {"SELECT", "BEGIN", "ROLLBACK", "SHOW", "FETCH", "CLOSE", "DEALLOCATE", "SAVEPOINT", "RELEASE"}  # fmt: skip


def test_eval_counts_another_query_with_the_same_rows(model, path):
    pairs = [
        Example("who wrote Salt", "SELECT name FROM author WHERE id = 1"),
        Example("who wrote Salt", "SELECT name FROM author WHERE id = 2"),
        library.pairs()[0],
    ]
    score = model.evaluate(pairs, database=path)
    assert (score.correct, score.as_dict()["correct_by_form"]) == (2, 1)
    assert model.evaluate(pairs).correct == 1


def test_crossval_takes_a_database(path, write):
    data = write("".join(f"{e.sentence}\t{e.logical_form}\n" for e in library.pairs()), "d.tsv")
    quick = "--folds 2 --chains 1 --iterations 6 --scoring generative --without calibration"
    run = gsgc("crossval", "auto", data, "--database", path, "--json", *quick.split())
    assert json.loads(run.stdout)["correct_by_form"] > len(library.pairs()) / 2


def test_a_saved_model_parses_alone_and_imports_no_library_for_sql(saved):
    code = f"import gsgdsl.cli, sys; print(gsgdsl.load({str(saved)!r}).parse('list the puzzles books')[0].logical_form, *sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.startswith("SELECT title FROM book WHERE genre = 'puzzles' ")
    assert {"sqlglot", "sqlalchemy", "psycopg"}.isdisjoint(printed.split())


def test_ask_prints_a_table_json_or_csv(saved, path):
    def ask(*options, stdin):
        return gsgc("ask", saved, "--database", path, *options, stdin=stdin)

    run = ask("--max-rows", 1, stdin="list the poetry books")
    query, confidence, *table = run.stdout.splitlines()
    assert (query, confidence[:10]) == (
        "SELECT title FROM book WHERE genre = 'poetry'",
        "confidence",
    )
    assert table == ["title", "-----", "Salt", "(1 row)", ""]
    assert "--max-rows" in run.stderr
    found, blank = map(json.loads, ask("--json", stdin="who wrote Salt\n\n").stdout.splitlines())
    assert (found["columns"], found["rows"], blank["rows"]) == (["name"], [["Ann Vale"]], [])
    rows = csv.reader(io.StringIO(ask("--csv", stdin=HOSTILE).stdout))
    assert sorted(rows) == [["'=1+1"], ["<hr>"], ["title"]]


def test_ask_prompts_in_a_terminal(saved, path):
    ours, theirs = pty.openpty()
    os.write(ours, b"who wrote Salt\n\x04")
    command = [sys.executable, "-m", "gsgdsl", "ask", saved, "--database", path]
    run = subprocess.run(command, stdin=theirs, capture_output=True, text=True, timeout=60)
    os.close(ours), os.close(theirs)
    assert (run.returncode, run.stderr.count("? ")) == (0, 2)
    assert "Ann Vale" in run.stdout


@pytest.fixture(scope="module")
def site(model, path):
    with in_thread(Server(model, "127.0.0.1", 0, Database(path), jobs=1)) as own:
        yield own


def test_the_server_gives_rows_only_under_its_own_name(site):
    request = {"sentence": "who wrote Salt", "k": 3, "explain": True}
    assert site.post("/ask", request)[1]["rows"] == [["Ann Vale"]]
    status, response = site.post("/ask", request, Host="elsewhere.example")
    assert (status, response.get("rows")) == (403, None)


def test_the_page_shows_rows_of_postgres_as_text_and_its_parse_despite_errors(model, server):
    database = Database(server.reset(library.SCRIPT), timeout=2)
    with browser_page() as page:
        with in_thread(Server(model, "127.0.0.1", 0, database, jobs=1)) as site:
            page.goto(site.url)
            page.get_by_label("Sentence", exact=True).fill(HOSTILE)
            page.get_by_role("button", name="Ask").click()
            page.locator("td").first.wait_for()
            assert sorted(page.locator("td").all_inner_texts()) == ["<hr>", "=1+1"]
            assert page.locator("main hr").count() == 0
            server.execute("ALTER TABLE book RENAME title TO heading")
            page.get_by_role("button", name="Ask").click()
            assert "title" in page.locator(".notice", has_text="No rows").inner_text()
            assert "SELECT" in page.locator(".answer .form").inner_text()
        page.locator("#status.failed", has_text="The server does not answer").wait_for()


GOALS = {
    "(moon(A),orbit(A,B),const(B,planetid(mars)))": ["deimos", "phobos"],
    "(mass(B,A),largest(B,(moon(B),orbit(B,C),const(C,planetid(saturn)))))": [1.35e23],
    "count(B,(icy(B),moon(B),visit(C,B),const(C,probeid(juno))),A)": [2],
    "sum(B,(diameter(C,B),orbit(C,D),const(D,planetid(mars))),A)": [34],
    "smallest(B,(ringed(A),mass(A,B)))": ["uranus"],
    "most(A,B,(planet(A),orbit(B,A),moon(B)))": ["jupiter"],
    "fewest(A,B,(probe(A),visit(A,B)))": ["magellan"],
    "(planet(A),\\+ orbit(B,A))": ["mercury", "uranus", "venus"],
    "(planet(A),(contain(A,oxygen);contain(A,methane)))": ["earth", "neptune", "uranus"],
    "const(A,probeid('voyager 1'))": ["voyager 1"],
}


def test_datalog_forms_are_answered_through_a_mapping(demo, place):
    place.execute((demo / "space.sql").read_text())
    database = Database(place.address, mapping=demo / "mapping.txt")
    notation = gsgdsl.compile("datalog")._tables.notation
    for goal, expected in GOALS.items():
        statement = database._statement(notation, notation.read(f"answer(A,{goal})"))
        assert cells(database._run(statement)) == expected, goal
    with pytest.raises(GsgError, match="no line for comet with 1 argument"):
        database._statement(notation, notation.read("answer(A,comet(A))"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("novel book(title)", "expected `predicate = "),
        ("novel = DELETE FROM book", "expected table"),
        ("novel = SELECT 1; DELETE FROM book", "found 2 statements"),
        ("novel = book(colour)", "no such column"),
        ("longest = max length", "length is no predicate with two columns"),
    ],
)
def test_a_mistake_in_a_mapping_is_reported_at_its_line(path, write, line, message):
    with pytest.raises(GsgError, match=f"m.txt:2: error: .*{message}"):
        Database(path, mapping=write(f"# books\n{line}\n", "m.txt"))
