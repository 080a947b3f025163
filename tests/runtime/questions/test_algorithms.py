"""The writer, the search over choices and the chart, each against a plain way to do the same."""

import itertools
import random
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import date

import pytest

import gsgdsl
from gsgrt.databases.cells import set_of
from gsgrt.questions.queries.lifting import lifted
from gsgrt.questions.queries.query import Misfit, Query, column, row
from gsgrt.questions.queries.writing import Writer
from gsgrt.questions.reading.chart import Chart
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.questions.resolving.choices import Option, Search
from gsgrt.questions.schema.schema import table_of
from gsgrt.values.chart import Chart as PlainChart

SUMMED = [
    "departments.budget",
    "employees.salary",
    "projects.fee",
    "assignments.hours",
    "trips.cost",
]
KEYS = ["departments.city", "employees.job_title", "projects.status", "trips.transport"]


@pytest.fixture(scope="module")
def tables(path, model):
    """Each row as a dict."""
    with closing(sqlite3.connect(path)) as connection:
        return {
            table: [
                dict(zip(names, own, strict=True))
                for own in connection.execute(f"SELECT * FROM {table}")
            ]
            for table, names in model._taught.schema.tables.items()
        }


def reached(schema, tables, start, path):
    rows = [start]
    for step in path:
        ((here, there),) = schema.sides(step)
        rows = [b for a in rows for b in tables[schema.target(step)] if a[here] == b[there]]
    return rows


def test_a_sum_has_each_row_once_in_each_group_that_it_reaches(model, database, tables):
    schema, notation, checked = model._taught.schema, model._tables.notation, 0
    for summed, key in itertools.product(SUMMED, KEYS):
        for path in schema.routes(root := table_of(summed))[table_of(key)]:
            totals, counts = Counter(), Counter()
            for own in tables[root]:
                for value in {other[key] for other in reached(schema, tables, own, path)}:
                    totals[value] += own[summed]
                    counts[value] += 1
            group = column(key, path)
            shown = group, ("sum", column(summed)), ("count", row(root))
            form = Writer(schema, date.min).form(Query(root, shown, keys=(group,)))
            expected = set_of((value, totals[value], counts[value]) for value in totals)
            assert database._result(notation, form) == expected, notation.write(form)
            checked += "DISTINCT" in notation.write(form)
    assert checked > 20


def test_a_negation_is_the_rows_that_no_related_row_fits_and_lifting_keeps_it(
    model, database, tables
):
    schema, notation = model._taught.schema, model._tables.notation
    writer = Writer(schema, date.min)
    for root, key in itertools.product(["departments", "employees", "projects"], KEYS):
        value = tables[table_of(key)][-1][key]
        for path in filter(None, schema.routes(root)[table_of(key)]):
            some = (
                "some",
                row(schema.target(path[0]), path[:1]),
                ("=", column(key, path), ("text", value)),
            )
            form = writer.form(Query(root, (row(root),), (("not", some),)))
            fits = ((own, reached(schema, tables, own, path)) for own in tables[root])
            expected = {
                (own[f"{root}.id"],) for own, rows in fits if all(r[key] != value for r in rows)
            }
            assert database._result(notation, form) == expected, notation.write(form)
            assert database._result(notation, writer.form(lifted(schema, form))) == expected


@pytest.mark.parametrize("seed", range(5))
def test_the_search_tries_every_way_once_and_the_best_first(seed):
    rng = random.Random(seed)
    forks = [[-3 * rng.random() for _ in range(rng.randint(1, 3))] for _ in range(4)]
    starts = [-rng.random(), -rng.random()]

    def resolve(start, chooser):
        taken = tuple(chooser.choose([Option(prior, prior) for prior in fork]) for fork in forks)
        if start and taken[0] == max(forks[0]):
            raise Misfit("so it must find the ways around")
        return taken

    found = list(Search(resolve, {}).outcomes(starts, 100, 1000))
    every = [(start, way) for start in (0, 1) for way in itertools.product(*forks)]
    assert sorted((o.start, o.value) for o in found) == sorted((s, w) for s, w in every if not (s and w[0] == max(forks[0])))  # fmt: skip
    scores = [outcome.score for outcome in found if outcome.start == 0]
    assert scores == pytest.approx(
        sorted((starts[0] + sum(w) for s, w in every if not s), reverse=True)
    )


def test_with_a_wide_beam_the_chart_has_the_forms_of_the_chart_of_values(write, database):
    rules = """value S -> A:$a for text($a) -> S:$s "and"? A:$a for text("(", $s, $a, ")")
value A -> "x" for "1" -> "x" "x"? "y" for "2" -> "y" S:$s "y" for text("[", $s, "]")"""
    grammar = gsgdsl.compile(write(f"gsg 1\nnotation sql\nstart S\n{rules}\n"))
    parser = grammar.train([], database=database)._questions
    plain, rng, parsed = (
        PlainChart(grammar._tables.values, grammar._tables.splitter),
        random.Random(0),
        0,
    )
    for _ in range(150):
        text = " ".join(rng.choices(["x", "y", "and"], [4, 3, 1], k=rng.randint(1, 7)))
        whole = (
            p for p in plain.phrases(text) if (p.category, p.start, p.end) == ("S", 0, len(text))
        )
        expected = {plain.calculator.value(phrase.form) for phrase in whole}
        chart = Chart(
            parser.rules, Sentence(parser.lexicon, text), lambda _, own: "".join(own), {}, 1000
        )
        assert {phrase.form for phrase in chart.whole("S")} == expected, text
        parsed += len(expected) > 1
    assert parsed > 10
