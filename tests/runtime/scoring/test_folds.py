import json

import pytest

import gsgdsl
from gsgdsl import Example
from support.command import gsgc

GRAMMAR = """gsg 1
notation term
lowercase
feature symbol: $c -> $c
preterminal Verb given symbol up to 1 word
preterminal Text copies string
start S
S -> Verb:$p Text:$a for $p($a)
"""
VERBS = ["see", "hear", "call", "meet"]
PAIRS = [
    Example(f"{verb} {who}", f'{verb}("{who}")') for who in ["io", "mars", "eris"] for verb in VERBS
]
PAIRS += [Example("See io", 'see("io")')]
QUICK = {"chains": 1, "iterations": 2, "without": ["calibration", "spelling"], "min_confidence": 0}


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(GRAMMAR))


def test_equal_sentences_share_a_fold_and_the_folds_are_even(grammar):
    folds = grammar._divide(PAIRS, 5, "sentences", {}).of_pair
    assert folds[0] == folds[-1]
    assert sorted(map(folds.count, range(5))) == [2, 2, 3, 3, 3]


def test_a_held_out_shape_is_never_in_training(grammar):
    assert grammar.crossval(PAIRS, 3, **QUICK).correct == len(PAIRS)
    score = grammar.crossval(PAIRS, 3, split="shapes", **QUICK)
    assert [outcome.example for outcome in score.outcomes] == PAIRS
    assert score.correct == 0
    with pytest.raises(gsgdsl.GsgError, match="only 4 different shapes for 5 folds"):
        grammar.crossval(PAIRS, 5, split="shapes")


def test_the_command_gives_the_spread_over_seeds(write):
    data = write("".join(f"{e.sentence}\t{e.logical_form}\n" for e in PAIRS), "pairs.tsv")
    flags = "--folds", 3, "--split", "sentences", "--seeds", 2, "--chains", 1, "--json"
    found = json.loads(gsgc("crossval", write(GRAMMAR), data, *flags).stdout)
    assert found["seeds"]["f1"][0] == found["f1"]
    assert len(found["seeds"]["recall"]) == 2
