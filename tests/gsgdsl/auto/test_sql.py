import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError, GsgWarning
from gsgdsl.auto.sql.rewriting import rewritten
from gsgdsl.auto.sql.schema import Schema, find_spec
from gsgrt.forms.notations.sql import SqlNotation
from support import library

QUICK = {"chains": 1, "iterations": 4, "scoring": "generative", "without": ["spans", "calibration"]}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    shops = """CREATE TABLE shop (name TEXT, land TEXT);
        INSERT INTO shop VALUES ('a', 'Peru'), ('b', 'Japan'), ('c', 'Sweden'), ('d', 'Ireland')"""
    return Database(library.execute(tmp_path_factory.mktemp("auto") / "db", library.SCRIPT + shops))


def test_foreign_keys_give_joins_and_shared_values_give_types(database):
    spec = find_spec([], database)
    assert spec.joins == [["author.id", "book.author_id"], ["book.id", "order.book_id"]]
    forms = [SqlNotation(spec).read(f"SELECT name FROM {table}") for table in ("author", "shop")]
    schema = Schema(forms, spec, database)
    assert schema.columns_like("shop.land") == ["author.country", "shop.land"]


def test_with_no_foreign_key_a_common_join_is_implied_too():
    query = "SELECT b.title FROM book b, author a WHERE a.id = b.author_id"
    assert find_spec([Example("books", query)] * 2, None).joins == [["author.id", "book.author_id"]]


def test_a_query_is_rewritten_only_if_its_rows_stay_the_same(database):
    rows = "FROM shop, author WHERE land = country AND born < 1955"
    pairs = [Example("", f"SELECT {shown} {rows}") for shown in ("shop.name", "COUNT(shop.name)")]
    names, count = rewritten(pairs, SqlNotation(find_spec([], database)), database)
    inner = "SELECT country FROM author WHERE born < 1955"
    assert names.logical_form == f"SELECT name FROM shop WHERE land IN ({inner})"
    assert count == pairs[1]


def test_every_construct_gets_rules_that_derive_it(database):
    pairs = [
        Example(f"which one {n} of some more w{n} that are w{n}x", q)
        for n, q in enumerate(library.QUERIES, 11)
    ]
    assert gsgdsl.compile("auto").train(pairs, database=database, **QUICK).underivable == []


def test_with_no_database_values_are_copied():
    pairs = [pair for pair in library.pairs() if "JOIN" not in pair.logical_form]
    model = gsgdsl.compile("auto").train(pairs, **QUICK)
    found = model.parse("how many cookery books are there")[0].logical_form
    assert found == "SELECT COUNT(*) FROM book WHERE genre = 'cookery'"


UNREADABLE = "as text\tSELECT CAST(land AS INT) FROM shop\n"


@pytest.fixture(scope="module")
def data(write):
    rows = "".join(f"{pair.sentence}\t{pair.logical_form}\n" for pair in library.pairs())
    return write(UNREADABLE + rows, "d.tsv")


def test_a_pair_that_the_notation_lacks_is_reported_at_its_line_and_left_out(data, database):
    grammar = gsgdsl.compile("auto")
    with pytest.warns(
        GsgWarning, match=r"d\.tsv:1:16.*has no CAST, so the pair is left out"
    ) as got:
        model = grammar.train(grammar.read_examples(data), database=database, **QUICK)
    assert (len(got), len(model.examples)) == (1, len(library.pairs()))
    with pytest.warns(GsgWarning, match="counts as missed"):
        score = model.evaluate(model.read_examples(data)[:3], database=database)
    assert [outcome.correct for outcome in score.outcomes] == [False, True, True]


def test_a_written_grammar_leaves_such_a_pair_out_too(data, database, tmp_path):
    with pytest.warns(GsgWarning, match="has no CAST"):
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
    with pytest.raises(GsgError, match=r"d\.tsv:1.*has no CAST"):
        grammar.train(grammar.read_examples(write(UNREADABLE, "d.tsv")))


DATED = {
    "revenue per month": "SELECT STRFTIME('%Y-%m', placed), SUM(total) FROM orders GROUP BY STRFTIME('%Y-%m', placed)",
    "orders in the last 30 days": "SELECT id FROM orders WHERE placed >= DATE('now', '-30 days')",
    "orders in 2024": "SELECT id FROM orders WHERE STRFTIME('%Y', placed) = '2024'",
    "orders today": "SELECT id FROM orders WHERE placed = CURRENT_DATE",
}


def test_dates_are_learned_with_their_numbers(tmp_path):
    def pairs(days, year):
        texts = ((t.replace("30", days).replace("2024", year) for t in p) for p in DATED.items())
        return [Example(*pair) for pair in texts]

    path = library.execute(tmp_path / "db", "CREATE TABLE orders (id INT, placed TEXT, total REAL)")
    examples = [*pairs("30", "2024"), *pairs("10", "2021"), *pairs("90", "2022")]
    model = gsgdsl.compile("auto").train(examples, database=path, chains=1, iterations=4)
    unseen = pairs("7", "2019")
    assert [model.ask(e.sentence, path).query for e in unseen] == [e.logical_form for e in unseen]
