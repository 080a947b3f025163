"""The pairs are made from templates. The limit is lowered, so that small searches count as slow."""

import random

import pytest

import gsgdsl
from gsgdsl.cli.learning.training_report import report_training
from gsgrt.engine import workload

HEADER = """gsg 1
notation term
unordered all
feature name: $c -> $c
preterminal Word given name up to 1 word loose
start S
"""
BAG = "S -> Word:$a for all{$a}\n  -> S:(all{...$rest}) Word:$a for all{...$rest, $a}"
HOLE = "S -> Item:$xs+ for all{...$xs}\nItem -> Word:$a for $k($a, $b) if $b is name"
TREE = "S -> Word\n  -> S:$a S:$b for f($a, $b)"


def report(write, capsys, rules, form_of, **options):
    rng = random.Random(0)
    sentences = [rng.sample("abcdefgh", 4) for _ in range(24)]
    examples = [gsgdsl.Example(" ".join(words), form_of(words, rng)) for words in sentences]
    grammar = gsgdsl.compile(write(HEADER + rules))
    report_training(grammar.train(examples, chains=1, iterations=2, without="spans", **options))
    return capsys.readouterr().err


def bag(words, rng):
    return f"all({', '.join(words)})"


def holed(words, rng):
    return bag([f"k({word}, n{rng.randrange(4)})" for word in words], rng)


def tree(words, rng):
    return "f(f({}, {}), f({}, {}))".format(*words)


@pytest.mark.parametrize(
    ("rules", "form_of", "scoring", "said"),
    [
        (BAG, bag, "generative", ["g.gsg:8:", "`S -> S:(all{...$rest}) Word:$a for", "by recursion", "`schema`"]),
        (HOLE, holed, "generative", ["g.gsg:8:", "`Item -> Word:$a for", "leaves a hole at ?", "guard"]),
        (TREE, tree, "loglinear", ["g.gsg:8:", "`S -> S:$a S:$b for", "add `beam 20`"]),
    ],
    ids=["bag", "hole", "ambiguity"],
)  # fmt: skip
def test_train_names_the_rule_and_its_cure(write, capsys, monkeypatch, rules, form_of, scoring, said):  # fmt: skip
    monkeypatch.setattr(workload, "SLOW_STEPS", 50)
    notes = report(write, capsys, rules, form_of, scoring=scoring)
    assert [part for part in ["24 of 24 held-out", *said] if part not in notes] == [], notes


def test_a_quick_search_gets_no_warning(write, capsys):
    notes = report(write, capsys, BAG, bag)
    assert "24 of 24 pairs" in notes
    assert "slow" not in notes


def test_every_step_of_a_search_is_counted_once(write, monkeypatch):
    monkeypatch.setattr(workload, "SLOW_STEPS", 0)
    model = gsgdsl.compile(write(HEADER + BAG)).train([gsgdsl.Example("a b", "all(a, b)")])
    searcher, load = model._searcher, workload.Workload()
    sentence = searcher.read(searcher.tables.splitter.split("b a b a"))
    search = searcher.search(sentence, 2, 10**6, 2.0, -1000)
    load.note_sentence(searcher)
    assert 0.9 * search.steps < load.steps.total() <= search.steps
