import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError, GsgWarning
from support import library

QUICK = {"chains": 1, "iterations": 4, "scoring": "generative", "without": ["spans", "calibration"]}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    shops = """CREATE TABLE shop (name TEXT, land TEXT);
        INSERT INTO shop VALUES ('a', 'Peru'), ('b', 'Japan'), ('c', 'Sweden'), ('d', 'Ireland')"""
    return Database(library.execute(tmp_path_factory.mktemp("auto") / "db", library.SCRIPT + shops))


def test_with_no_database_values_are_copied():
    pairs = [pair for pair in library.pairs() if "JOIN" not in pair.logical_form]
    model = gsgdsl.compile("auto").train(pairs, **QUICK)
    found = model.parse("how many cookery books are there")[0].logical_form
    assert found == "SELECT COUNT(*) FROM book WHERE genre = 'cookery'"


UNREADABLE = "as text\tSELECT HEX(land) FROM shop\n"


@pytest.fixture(scope="module")
def data(write):
    rows = "".join(f"{pair.sentence}\t{pair.logical_form}\n" for pair in library.pairs())
    return write(UNREADABLE + rows, "d.tsv")


def test_a_pair_that_the_notation_lacks_is_reported_at_its_line_and_left_out(data, database):
    grammar = gsgdsl.compile("auto")
    with pytest.warns(
        GsgWarning, match=r"d\.tsv:1:16.*has no function HEX, so the pair is left out"
    ) as got:
        model = grammar.train(grammar.read_examples(data), database=database, **QUICK)
    assert (len(got), len(model.examples)) == (1, len(library.pairs()))
    with pytest.warns(GsgWarning, match="counts as missed"):
        score = model.evaluate(model.read_examples(data)[:3], database=database)
    assert [outcome.correct for outcome in score.outcomes] == [False, True, True]


def test_a_written_grammar_leaves_such_a_pair_out_too(data, database, tmp_path):
    with pytest.warns(GsgWarning, match="has no function HEX"):
        gsgdsl.induce("auto", data, tmp_path / "g.gsg", database=database)
    grammar = gsgdsl.compile(tmp_path / "g.gsg")
    with pytest.warns(GsgWarning, match=r"d\.tsv:1.*left out"):
        model = grammar.train(grammar.read_examples(data), database=database, **QUICK)
    assert len(model.examples) == len(library.pairs())


@pytest.mark.parametrize("split", ["index", "shapes"])
def test_crossval_counts_such_a_pair_as_missed(data, database, split):
    grammar = gsgdsl.compile("auto")
    examples = grammar.read_examples(data)
    with pytest.warns(GsgWarning):
        score = grammar.crossval(examples, 2, split=split, database=database, **QUICK)
    assert [outcome.example for outcome in score.outcomes] == examples
    assert score.outcomes[0].mistake == "unreadable pair"


def test_with_no_pair_that_can_be_read_training_stops(write):
    grammar = gsgdsl.compile("auto")
    with pytest.raises(GsgError, match=r"d\.tsv:1.*has no function HEX"):
        grammar.train(grammar.read_examples(write(UNREADABLE, "d.tsv")))


def test_questions_in_another_language_get_induced_rules(database):
    wordings = {
        "welche Bücher gehören zum Genre {}": "SELECT title FROM book WHERE genre = '{}'",
        "wie viele Bücher gibt es vom Genre {}": "SELECT COUNT(*) FROM book WHERE genre = '{}'",
    }
    pairs = [
        Example(sentence.format(genre), query.format(genre))
        for sentence, query in wordings.items()
        for genre in ("poetry", "crime", "history")
    ]
    model = gsgdsl.compile("auto").train(pairs[:-1], database=database, **QUICK)
    assert model.ask(pairs[-1].sentence, database).rows == ((2,),)
