"""Nothing that was said is dropped, by `auto` with default options.

A line of wording/cases.tsv demands the form (`right`), the form or no answer (`safe`), or no answer.
"""

import json
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.resources import bundled

FOLDER = Path(__file__).with_name("wording")
LINES = (FOLDER / "cases.tsv").read_text("utf-8").splitlines()
CASES = [line.split("\t") for line in LINES if not line.startswith("#")]


@cache
def trained(pairs, **options):
    auto = gsgdsl.compile("auto")
    return auto.train(auto.read_examples(pairs), **options)


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    path = tmp_path_factory.mktemp("shop") / "shop.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((FOLDER / "shop.sql").read_text())
    return path


def with_lexicon(folder):
    return trained(folder / "train.tsv", lexicon=folder / "lexicon.tsv")


@pytest.mark.parametrize(("name", "demand", "sentence", "form"), CASES, ids=[c[2] for c in CASES])
def test_a_wording(request, name, demand, sentence, form):
    if name == "pizza":
        model = with_lexicon(request.getfixturevalue("corpora") / "pizza")
    elif name == "commands":
        model = with_lexicon(bundled("grammars") / "commands")
    elif name == "shop":
        model = trained(FOLDER / "shop.tsv", database=request.getfixturevalue("shop"))
    elif (lexicon := FOLDER / f"{name}.lexicon.tsv").exists():
        model = trained(FOLDER / f"{name}.tsv", lexicon=lexicon)
    else:
        model = trained(FOLDER / f"{name}.tsv")
    result = model.parse(sentence)
    if demand == "none" or (demand == "safe" and not result):
        assert not result and result.reason
    else:
        database = request.getfixturevalue("shop") if name == "shop" else None  # to judge by rows
        assert model.evaluate([Example(sentence, form)], database=database).recall == 100, result


def test_a_lost_value_is_named_and_can_still_be_shown():
    model = with_lexicon(bundled("grammars") / "commands")
    assert '"banana" is unknown' in model.parse("Heat the garage to banana").reason
    assert model.parse("Heat the garage to banana", min_confidence=0)[0].ignored == ("banana",)


def test_two_pairs_are_taken_for_english():
    pairs = [Example("wait 5 minutes", '{"minutes": 5}'), Example("wait 2 hours", '{"hours": 2}')]
    result = gsgdsl.compile("auto").train(pairs).parse("wait twenty minutes")
    assert json.loads(result[0].logical_form) == {"minutes": 20}


def test_english_that_is_split_in_another_way_keeps_its_negations(tmp_path):
    names = ["Ann's", "Bo's", "Cy's", "Di's", "Ed's", "Flo's"]
    pairs = [Example(f"can you shout at the {n}.", json.dumps({"at": f"{n}."})) for n in names]
    gsgdsl.induce("auto", pairs, tmp_path / "g.gsg")
    assert "import english_usage" in (tmp_path / "g.gsg").read_text()
    model = gsgdsl.compile(tmp_path / "g.gsg").train(pairs)
    assert model.parse("can you shout at the Bo's.")
    assert not model.parse("can you not shout at the Bo's.")


def test_a_limit_on_copied_text_is_named(write):
    grammar = 'gsg 1\nnotation term\npreterminal Text copies string up to 3 words\nstart S\nS -> "say" Text:$t for say($t)\n'
    model = gsgdsl.compile(write(grammar)).train([Example("say a b", 'say("a b")')])
    assert "Text copies at most 3 words" in model.parse("say a b c d e f g").reason


def test_open_text_reaches_the_limit_of_the_sentence():
    text = " ".join(["the van was late again and we had to wait"] * 24)
    best = with_lexicon(bundled("grammars") / "commands").parse(
        f"Note that {text}", min_confidence=0
    )[0]
    assert json.loads(best.logical_form) == {"call": "note", "args": {"text": text}}


def test_a_sentence_that_is_too_long_is_refused_with_its_line(write):
    auto, pairs = (
        gsgdsl.compile("auto"),
        write('stop\t{"a": 1}\n' + "go " * 5000 + '\t{"a": 2}\n', "p.tsv"),
    )
    with pytest.raises(gsgdsl.GsgError, match=r"p\.tsv:2.*more than 250 words"):
        auto.train(auto.read_examples(pairs))


def test_the_list_of_slots_is_whole(tmp_path):
    pairs = [
        Example(f"set {key} to {n}", json.dumps({key: n})) for n, key in enumerate("abcdefghij")
    ]
    gsgdsl.induce("auto", pairs, tmp_path / "g.gsg")
    assert "Read as numbers: a, b, c, d, e, f, g, h, i, j." in (tmp_path / "g.gsg").read_text()
