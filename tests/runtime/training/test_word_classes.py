"""What training takes from paradigms, and what it lends between preterminals."""

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.forms.terms import name
from gsgrt.training.sampling.lending import stems_of
from gsgrt.training.sampling.word_classes import WordClasses

GRAMMAR = """gsg 1
notation term
import english
preterminal Noun given symbol up to 2 words inflects as noun
preterminal Preposition given symbol up to 1 word inflects as preposition
preterminal Verb given symbol up to 1 word inflects as verb
preterminal Name given symbol up to 1 word
start S
S -> Noun:$f Name:$a for $f($a)
  -> Preposition:$f Name:$a for $f($a) weight 0.1
  -> "the" Noun:$f for $f(all)
  -> "what" Verb:$f Name:$a for $f($a)
  -> "what" "does" Name:$a Verb:$f for $f($a)
"""
NAMES = "io", "mars", "titan", "venus"
QUICK = {"chains": 2, "iterations": 10}


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(GRAMMAR))


def trained(grammar, wordings, *without):
    pairs = [Example(a.format(n), b.format(n)) for a, b in wordings.items() for n in NAMES]
    return grammar.train(pairs, without=["spans", "calibration", "skipping", *without], **QUICK)


def test_a_phrase_is_of_a_class_by_all_its_words(grammar):
    classes, titles = WordClasses(grammar._tables), [f.name for f in grammar._tables.families]
    noun, preposition, any_name = map(titles.index, ("Noun", "Preposition", "Name"))
    assert classes.has(noun, ["icy", "moons"]) and classes.has(preposition, ["near"])
    assert not classes.has(noun, ["the", "moons"]) and not classes.has(noun, ["near"])
    assert not classes.has(preposition, ["moons"]) and classes.has(any_name, ["the"])


def test_a_preposition_is_not_learned_as_a_noun(grammar):
    wordings = {"near {}": "close({})"}
    assert not trained(grammar, wordings).parse("the near", min_confidence=0)
    assert trained(grammar, wordings, "classes").parse("the near", min_confidence=0)


def test_a_pair_that_needs_a_stray_phrase_is_still_learned(grammar):
    model = trained(grammar, {"the near": "close(all)"})
    assert not model.underivable
    assert model.parse("the near", min_confidence=0)[0].logical_form == "close(all)"


def test_a_word_is_lent_to_a_namesake(grammar):
    wordings = {"what circles {}": "orbit_2({})", "what does {} round": "orbit_1({})"}
    for without, forms in (((), {"orbit_1(io)", "orbit_2(io)"}), (("lending",), {"orbit_2(io)"})):
        parses = trained(grammar, wordings, *without).parse("what circles io", 5, min_confidence=0)
        assert {p.logical_form for p in parses if "(io)" in p.logical_form} == forms
        assert parses[0].logical_form == "orbit_2(io)"


def test_namesakes_differ_by_a_number_or_by_a_last_word():
    texts = ["orbit_1", "orbit_2", "old", "old_one", "set_alarm", "set_timer"]
    stems = stems_of(list(map(name, texts)))
    assert list(stems.values()) == ["orbit", "orbit", "old", "old", "set_alarm", "set_timer"]
