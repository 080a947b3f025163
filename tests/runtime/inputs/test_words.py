"""Sentences as people type them."""

import json

import pytest
from hypothesis import given, settings, strategies

from gsgrt.inputs.words import Splitter
from support.command import gsgc


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("What\u2019s Io's mass?", "what 's io 's mass"),
        ("io 's mass ?", "io 's mass"),
        ("$60,000, or 1,000.5 or 31,2", "60000 or 1000.5 or 31.2"),
        ("c++,tcp/ip at 5 o'clock.", "c++ tcp/ip at 5 o'clock"),
        ("\u201cmars\u201d\u00a0now\U0001f680", '" mars " now \U0001f680'),
    ],
)
def test_sentences_split_into_words(text, words):
    assert Splitter(True, list("?.,$"), ["'s"]).split(text).words == tuple(words.split())


@pytest.mark.parametrize(
    "typed",
    ["WHICH MOONS ORBIT MARS", "which moons, orbit mars?!?", "Which\u00a0moons orbit \u201cMars\u201d\u2026", "Which moons orbit Mars \U0001f680"],
)  # fmt: skip
def test_typing_does_not_change_the_parse(demo_model, typed):
    expected = demo_model.parse("Which moons orbit Mars?")[0].logical_form
    assert demo_model.parse(typed)[0].logical_form == expected


@settings(max_examples=60)
@given(strategies.text(max_size=30))
def test_any_text_gets_a_parse_or_a_reason(demo_model, text):
    result = demo_model.parse(f"moons {text}", max_steps=20_000)
    assert bool(result) != bool(result.reason)


def test_a_batch_goes_on(demo_model, write, tmp_path):
    demo_model.save(model := tmp_path / "m")
    lines = [b"", b"???", b"9" * 5000, b"moons " * 300, b"a\0b", b"Which moons orbit Mars?"]
    run = gsgc("parse", model, write(b"\n".join(lines), "in"), "--json", status=1)
    results = [json.loads(line) for line in run.stdout.splitlines()]
    assert len(results) == len(lines)
    assert all(result["parses"] or result["reason"] for result in results)
    assert results[-1]["parses"]
    assert "in:5: error" in run.stderr


@pytest.mark.parametrize(
    ("typed", "start", "end", "copied"),
    [
        ('watch "Dune".', 0, 2, 'watch "Dune"'),
        ('play "Dune" now', 1, 2, "Dune"),
        ('note "Dune" is good', 1, 4, '"Dune" is good'),
        ("watch \u201cDune\u201d", 0, 2, "watch \u201cDune\u201d"),
        ('ask "why?"', 0, 2, 'ask "why?"'),
        ("go at 9 a.m.", 0, 4, "go at 9 a.m."),
        ("visit example.com.", 0, 2, "visit example.com"),
        ("owe $5 today", 1, 3, "$5 today"),
    ],
)
def test_copied_text_keeps_the_punctuation_that_belongs_to_it(typed, start, end, copied):
    text = Splitter(ignored=list('?.!,$"')).split(typed)
    assert text.with_marks(start, end) == copied
