"""The `repeated` statement of the json notation."""

import itertools
import json

import pytest

import gsgdsl
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import BRACES, apply, bag, name
from support.fixed_words import spec_of
from support.oracle import obeys

SOURCE = """gsg 1
notation json
repeated to
repeated tag in arrays
preterminal Text copies string up to 1 word
start S
S    -> "send" Slot:$slots+   for {...$slots}
Slot -> "to" Text:$v          for to($v)
     -> "as" Text:$v          for tag($v)
"""
PAIRS = {
    "send to Ann": {"to": "Ann"},
    "send to Bo as new to Ann": {"to": ["Bo", "Ann"], "tag": ["new"]},
    "send as old as odd to Cy": {"to": "Cy", "tag": ["old", "odd"]},
}


@pytest.fixture(scope="module")
def model(write):
    examples = [gsgdsl.Example(sentence, json.dumps(form)) for sentence, form in PAIRS.items()]
    return gsgdsl.compile(write(SOURCE)).train(examples, chains=1)


def test_each_item_is_a_member_of_the_object_in_no_order(model):
    read = model._tables.notation.read
    form = read('{"to": ["a", "b"], "other": ["a", "b"]}')
    assert sorted(map(show, form.kids[1:])) == ['other(["a", "b"])', 'to("a")', 'to("b")']
    assert form == read('{"to": ["b", "a"], "other": ["a", "b"]}')
    assert form != read('{"to": ["a", "b"], "other": ["b", "a"]}')
    assert read('{"to": ["a", "a"]}') != read('{"to": "a"}') == read('{"to": ["a"]}')
    assert not model.underivable


@pytest.mark.parametrize(
    "text",
    ['{"to": "a"}', '{"tag": ["a"]}', '{"to": ["a", "a"]}', '{"tag": []}', '{"to": []}', '{"tag": null}',
     '{"x": {"tag": [{"to": "a"}]}}', '{"tag": [["a"]]}', '{"to": [["a", "b"]]}'],
)  # fmt: skip
def test_what_is_printed_reads_back_as_the_same_form(model, text):
    notation = model._tables.notation
    assert notation.read(notation.write(notation.read(text))) == notation.read(text)


@pytest.mark.parametrize(
    ("sentence", "form"),
    [
        ("send to Al to Zoe to Max", {"to": ["Al", "Zoe", "Max"]}),
        ("send to Zoe as hot to Al", {"to": ["Zoe", "Al"], "tag": ["hot"]}),
        ("send as b to Al as a", {"to": "Al", "tag": ["b", "a"]}),
        ("send to Al to Zoe to Al", {"to": ["Al", "Zoe", "Al"]}),
    ],
)
def test_items_are_printed_in_the_order_of_the_sentence(model, sentence, form):
    assert json.loads(model.parse(sentence, min_confidence=0)[0].logical_form) == form


def test_another_order_is_no_mistake(model):
    example = gsgdsl.Example("send to Al to Zoe", '{"to": ["Zoe", "Al"]}')
    assert model.evaluate([example], min_confidence=0).recall == 100


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (("notation json", "notation term"), "the term notation has no `repeated`"),
        (("repeated to", "repeated to, tag"), "tag is already"),
        (("repeated to", "repeated to\nunordered to"), "to is already"),
        (("repeated to", "unordered to\nrepeated to"), "to is already"),
    ],
)
def test_a_statement_that_cannot_hold_is_an_error(write, change, said):
    with pytest.raises(gsgdsl.GsgError, match=said):
        gsgdsl.check(write(SOURCE.replace(*change)))


def test_only_a_repeated_key_may_come_twice(model, write):
    engine, spec = model._searcher, spec_of(write(SOURCE))
    members = [apply(name(key), name(value)) for key in ("to", "tag", "at") for value in "ab"]
    forms = [bag(BRACES, three) for three in itertools.combinations(members, 3)]
    with engine.scratch():
        allowed = [bool(engine.call("run_constraints", engine.intern(form))) for form in forms]
    assert allowed == [obeys(spec, form) for form in forms]
    assert allowed.count(False) == 4
