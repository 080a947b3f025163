"""The pairs are model-labelled."""

import pytest

import gsgdsl
from gsgdsl.cli.learning.training_report import nothing_derived, report_training
from support.command import gsgc

QUICK = {"chains": 1, "iterations": 2}
LIGHT = '{"call":"light","args":{"room":"kitchen"}}'
STOP = '{"call":"stop","args":{}}'


@pytest.fixture(scope="module")
def commands():
    return gsgdsl.compile("commands")


def test_with_no_derivation_train_fails_in_a_few_lines(commands, write):
    pairs = write('play some jazz\t{"intent": "play"}\n' * 300, "pairs.tsv")
    output = pairs.with_name("m")
    notes = gsgc("train", "commands", pairs, "-o", output, "--checkpoint-seconds", 0, status=1).stderr  # fmt: skip
    assert "0 of 300 pairs have a derivation, so no model was written" in notes
    assert "20 of 20 sampled with a form of a shape" in notes
    assert len(notes.splitlines()) < 6
    assert list(pairs.parent.iterdir()) == [pairs]


@pytest.mark.parametrize(
    ("example", "said"),
    [
        (gsgdsl.Example("打开厨房", LIGHT), "add the line `characters`"),
        (gsgdsl.Example("?", STOP), "1 with no words"),
        (gsgdsl.Example("kitchen", LIGHT), "1 with words that the rules do not take in"),
        (gsgdsl.Example("wait a bit", '{"call":"wait","args":{"text":[1]}}'), "a part that no rule can say"),
        (gsgdsl.Example("dont do it, just stop", STOP), "a negation that no rule can take"),
        (gsgdsl.Example("stop now", STOP, "[Number stop] now"), "marked phrases"),
    ],
)  # fmt: skip
def test_the_cause_is_found_though_nothing_was_learned(commands, example, said):
    assert said in str(nothing_derived(commands.train([example], **QUICK)))


def test_a_few_pairs_are_listed_and_all_are_counted_by_cause(commands, capsys):
    pairs = [("stop", STOP), *[("打开厨房", LIGHT)] * 7, *[("go on", '{"go": 1}')] * 2]
    report_training(commands.train([gsgdsl.Example(*pair) for pair in pairs], **QUICK))
    notes = capsys.readouterr().err
    assert notes.count(": no derivation: ") == 5
    for part in ("and 4 more", "7 with no spaces", "2 with a form", "1 of 10 pairs have a"):
        assert part in notes


def test_ill_typed_pairs_are_counted_by_the_symbol_at_fault(write, capsys):
    types = write("io : moon\nmars : planet\norbit : moon -> planet -> t\nhit : moon -> moon -> t", "t")  # fmt: skip
    pairs = [("mars orbits io", "orbit(mars,io)")] * 6 + [("mars hits mars", "hit(mars,mars)")]
    examples = [gsgdsl.Example(*pair) for pair in pairs]
    report_training(gsgdsl.compile("figure2").train(examples, types=types, **QUICK))
    notes = capsys.readouterr().err
    assert notes.count("ill-typed, but kept") == 5
    assert "6 where `orbit` does not fit" in notes
    assert "1 where `hit` does not fit" in notes


def test_train_says_when_it_cannot_estimate_and_advises_when_the_estimate_is_low(capsys):
    words = [first + last for first in "bcdfg" for last in ("ax", "ev", "im", "oz")]
    examples = [gsgdsl.Example(word, f"label{n % 4}") for n, word in enumerate(words)]
    for count, said in [(19, "too few pairs to estimate"), (20, "Try more pairs, or synonyms")]:
        report_training(gsgdsl.compile("auto").train(examples[:count], **QUICK))
        notes = capsys.readouterr().err
        assert said in notes
        assert ("expect about" in notes) == (count == 20)
