"""Training resolves its settings once, and the model keeps them."""

import itertools
import json
from dataclasses import fields

import pytest

import gsgdsl
from gsgrt.engine.plan import Plan, resolve
from gsgrt.engine.settings import Settings
from support.command import gsgc


def plan_of(grammar, pairs=100, has_trees=False, **settings):
    return resolve(Settings(**settings), gsgdsl.compile(grammar)._tables, pairs, has_trees, False)


def test_the_grammar_and_the_user_both_turn_mechanisms_off():
    plan = plan_of("datalog", without=("stems",))
    assert [plan.has(name) for name in ("alignment", "stems", "spans")] == [False, False, True]
    assert plan_of("datalog", without=("all",)).mechanisms == ()


def test_only_a_reranker_has_providers_and_only_those_that_can_serve():
    assert plan_of("datalog").providers == ()
    assert plan_of("lambda").providers == ("expectations", "translations")
    assert plan_of("lambda", has_trees=True).providers[-1] == "agreement"
    assert plan_of("lambda", without=("expectations", "translations", "lexemes")).providers == ()


def test_more_pairs_change_only_budgets_and_those_by_degrees():
    tables = gsgdsl.compile("lambda")._tables
    plans = [resolve(Settings(), tables, pairs, False, False) for pairs in range(100, 40_000, 20)]
    for entry in fields(Plan):
        values = [getattr(plan, entry.name) for plan in plans]
        if entry.name in ("chains", "span_passes", "guesses"):
            assert {a - b for a, b in itertools.pairwise(values)} == {0, 1}
        else:
            assert len(set(values)) == 1


def test_a_saved_model_keeps_its_plan_and_show_prints_it(demo_model, tmp_path):
    demo_model.save(path := tmp_path / "m")
    assert gsgdsl.load(path)._learned.plan == demo_model._learned.plan
    assert json.loads(gsgc("show", path, "--plan", "--json").stdout)["chains"] == 8
    assert "  seed = 0 " in gsgc("show", path).stdout
    assert all(
        "category" in json.loads(line) for line in gsgc("show", path, "--json").stdout.splitlines()
    )


def test_a_count_below_one_is_refused():
    with pytest.raises(gsgdsl.GsgError, match="chains must be at least 1"):
        Settings(chains=0)
