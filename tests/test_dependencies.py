"""A short use of each library that the package needs. lowest.sh runs it on their lowest versions."""

import json
import sqlite3
from contextlib import closing

import pytest
from pygments.token import Error

import gsgdsl
from gsgdsl.cli.learning.plots import curve_drawer
from gsgdsl.editor.lexer import GsgLexer
from gsgdsl.language.known_locales import conventions_of
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.vectors.encoder import encoder_of
from gsgrt.vectors.source import find_source
from support import library, postgres
from support.command import gsgc
from support.editor import Editor
from support.serving import served
from support.upstream import mock_upstream

RASA = """nlu:
- intent: countdown
  examples: |
    - set a timer for [tea](name)
    - start the timer for the [rice](name)
    - please set a timer for [eggs](name)
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    auto, folder = gsgdsl.compile("auto"), tmp_path_factory.mktemp("files")
    (folder / "nlu.yml").write_text(RASA)
    (schema := folder / "schema.json").write_text('{"properties": {"name": {"maxLength": 6}}}')
    return auto.train(auto.read_examples(folder / "nlu.yml"), chains=1, schema=schema)


def test_the_demo_runs():
    assert "The corpus is in" in gsgc("demo").stdout


def test_a_language_gets_its_numbers_and_its_calendar():
    numerals, calendar = conventions_of("ru")  # whose rules have plurals
    assert (numerals.scales["тысячи"], calendar.months["июнь"]) == (1000, 6)


def test_yaml_is_read_and_a_schema_is_kept(model):
    assert json.loads(model.parse("set a timer for pasta")[0].logical_form)["name"] == "pasta"
    assert not model.parse("set a timer for tagliatelle")


@pytest.mark.parametrize(("dialect", "rows"), [("sqlite", [(2,)]), ("postgres", [(1,), (2,)])])
def test_intersect_binds_as_tightly_as_in_its_dialect(dialect, rows):
    query = "SELECT 1 UNION SELECT 2 INTERSECT SELECT 2"
    form = NOTATIONS["sql"](NotationSpec("sql", dialect=dialect)).read(query)
    with closing(sqlite3.connect(":memory:")) as connection:
        assert sorted(connection.execute(NOTATIONS["sql"](NotationSpec("sql")).write(form))) == rows


def test_a_question_gets_its_rows_from_postgres():
    with postgres.running() as server:
        database = gsgdsl.Database(server.reset(library.SCRIPT))
        options = {"chains": 1, "iterations": 6, "without": "calibration"}
        model = gsgdsl.compile("auto").train(library.pairs(), database=database, **options)
        assert list(map(tuple, model.ask("who wrote Salt", database).rows)) == [("Ann Vale",)]


def test_an_encoder_is_found_and_run(model):
    encoder = encoder_of(
        find_source("sentence-transformers/all-MiniLM-L6-v2"), model._tables.library
    )
    assert encoder.split("a [SEP]").ids == [101, 1037, 1031, 19802, 1033, 102]
    sofa, couch = encoder.encode(["sofa", "couch"])
    assert 0.8 < sofa.whole @ couch.whole < 0.95


def test_a_curve_is_drawn(model, tmp_path):
    curve_drawer(tmp_path / "curve.png")(model.evaluate(model.examples))
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")


def test_a_model_is_served_by_a_worker_and_a_chat_goes_to_the_fallback(model, tmp_path):
    model.save(tmp_path / "m")
    with (
        mock_upstream() as upstream,
        served(tmp_path / "m", "--jobs", 1, "--fallback", upstream.url) as site,
    ):
        upstream.behaviour = lambda handler: handler.complete({"content": "Hi"})
        status, result = site.post("/parse", {"sentence": "set a timer for tea"})
        chat = {"messages": [{"role": "user", "content": "hello"}]}
        assert site.post("/v1/chat/completions", chat)[1]["model"] == "large"
    assert (status, len(result["parses"])) == (200, 1)


def test_a_grammar_is_highlighted_and_checked_in_an_editor(tmp_path):
    source = "gsg 1\nnotation term\nstart Missing\n"
    assert Error not in dict(GsgLexer().get_tokens(source))
    editor = Editor(tmp_path)
    editor.type("g.gsg", source)
    problems = editor.problems("g.gsg")
    assert editor.quit()[0] == 0
    assert "Missing" in problems[0].message
