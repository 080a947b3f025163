import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError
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
    joins = find_spec([], database).joins
    assert joins == [["author.id", "book.author_id"], ["book.id", "order.book_id"]]
    assert Schema([], joins, database).columns_like("shop.land") == ["author.country", "shop.land"]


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


def test_a_pair_that_the_notation_lacks_is_reported_at_its_line(write):
    grammar = gsgdsl.compile("auto")
    pairs = grammar.read_examples(
        write("a\tSELECT x FROM t\nb\tSELECT CAST(x AS INT) FROM t\n", "d.tsv")
    )
    with pytest.raises(GsgError, match=r"d\.tsv:2.*has no CAST"):
        grammar.train(pairs)
