"""What people really type, through the shipped grammars with default options.

A line of phrasing.tsv demands the form (`right`), the form or no answer (`safe`), or no answer.
"""

import json
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl.resources import bundled

LINES = Path(__file__).with_name("phrasing.tsv").read_text("utf-8").splitlines()
CASES = [line.split("\t") for line in LINES if not line.startswith("#")]


@pytest.fixture(scope="module")
def commands():
    grammar, folder = gsgdsl.compile("commands"), bundled("grammars") / "commands"
    return grammar.train(
        grammar.read_examples(folder / "train.tsv"), lexicon=folder / "lexicon.tsv"
    )


@pytest.fixture(scope="module")
def geoquery(corpora):
    grammar, folder = gsgdsl.compile("datalog"), corpora / "geoquery"
    files = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}
    examples = grammar.read_examples(folder / "train.tsv")
    return grammar.train(examples, **{option: folder / name for option, name in files.items()})


@pytest.mark.parametrize(("name", "demand", "sentence", "form"), CASES, ids=[c[2] for c in CASES])
def test_a_phrasing(request, name, demand, sentence, form):
    model = request.getfixturevalue(name)
    result = model.parse(sentence)
    if demand == "none" or (demand == "safe" and not result):
        assert not result and result.reason
    else:
        assert model.evaluate([gsgdsl.Example(sentence, form)]).recall == 100, result


@pytest.mark.parametrize(
    ("said", "args"),
    [
        ("a hundred and twenty seconds", {"seconds": 120}),
        ("half an hour", {"hours": 0.5}),
        ("an hour", {"hours": 1}),
        ("two hours and a half", {"hours": 2.5}),
        ("3/2 hours", {"hours": 1.5}),
        ("point five hours", {"hours": 0.5}),
        ("1h30m", {"hours": 1, "minutes": 30}),
        ("90s", {"seconds": 90}),
        ("sevn minutes", {"minutes": 7}),
        ("twenty fvie minutes", {"minutes": 25}),
        ("one hundered and five seconds", {"seconds": 105}),
    ],
)
def test_a_timer_gets_its_length(commands, said, args):
    best = commands.parse(f"Set a timer for {said}")[0]
    assert json.loads(best.logical_form) == {"call": "timer", "args": args}


@pytest.mark.parametrize("said", ["\u22124°C", "negative four", "4 degrees below zero", "-4℃"])
def test_a_temperature_keeps_its_sign(commands, said):
    best = commands.parse(f"Heat the hall to {said}")[0]
    assert json.loads(best.logical_form)["args"] == {"room": "hall", "degrees": -4}


def test_a_misspelled_number_is_listed(commands):
    best = commands.parse("Set a timer for twnety five minutes")[0]
    assert best.corrected == (("twnety five", "twenty five"),)


@pytest.mark.parametrize(
    "sentence",
    [
        *(f"Set a timer for {said} minutes" for said in ("3,4", "5-10", "1/3", "1:30", "five ten", "1e3")),
        *(f"Heat the hall to {said}" for said in ("- 4 degrees", "20,5°", "twenty, one")),
    ],
)  # fmt: skip
def test_what_is_not_one_number_gets_no_answer(commands, sentence):
    result = commands.parse(sentence)
    assert not result and result.reason


def test_free_text_keeps_its_numbers_as_typed(commands):
    best = commands.parse("Remind me to take 05mg and twenty-two drops in ten minutes")[0]
    args = {"text": "take 05mg and twenty-two drops", "minutes": 10}
    assert json.loads(best.logical_form)["args"] == args


def test_a_number_is_filler_only_where_training_had_numbers(geoquery):
    plain = geoquery.parse("What is the combined area of all 50 states?")[0].logical_form
    assert geoquery.parse("What is the combined area of all fifty states?")[0].logical_form == plain
    assert not geoquery.parse("What is the second largest state?")
