"""A dozen deep forms, in which every symbol is in nearly every pair."""

import random

import pytest

import gsgdsl
from gsgdsl import Example

HEADS, NAMES = ["boss", "mother", "father", "friend"], ["ann", "bob", "cy", "di"]
GERMAN = {"boss": "chef", "mother": "mutter", "father": "vater", "friend": "freund"}
WORDINGS = {
    "head first": lambda head, rest: f"the {head} of {rest}",
    "head last": lambda head, rest: f"{rest} no {GERMAN[head]}",
}


def nested(heads, name, wording):
    sentence = form = name
    for head in heads:
        sentence, form = wording(head, sentence), f"{head}({form})"
    return Example(sentence, form)


def pairs(depths, wording, seed=0):
    rng = random.Random(seed)
    return [
        nested(rng.choices(HEADS, k=depth), NAMES[number % len(NAMES)], wording)
        for number, depth in enumerate(depths)
    ]


def trained(examples):
    with pytest.warns(gsgdsl.GsgWarning, match="few pairs"):
        return gsgdsl.compile("auto").train(examples, chains=1, iterations=4, without="calibration")


@pytest.mark.parametrize("wording", WORDINGS.values(), ids=WORDINGS)
def test_shorter_and_longer_phrases_are_parsed(wording):
    model = trained(pairs(range(14, 26), wording))
    assert model.evaluate(pairs([1, 2, 3, 8, 20, 30], wording, seed=1)).correct == 6


def test_symbols_that_every_form_has_once_get_their_names_as_words():
    rng, wording = random.Random(0), WORDINGS["head first"]
    model = trained([nested(rng.sample(HEADS, 4), name, wording) for name in NAMES * 3])
    assert model.evaluate(pairs([1, 2, 4, 6], wording)).correct == 4


@pytest.mark.filterwarnings("ignore:.*few pairs")
@pytest.mark.parametrize(
    ("method", "cause"), [("ghkm", "too few of"), ("fubl", "too few of"), ("whole", "too large")]
)
def test_pairs_that_give_no_rule_are_refused_in_their_own_terms(method, cause, write, tmp_path):
    examples = pairs(range(30, 42), lambda head, rest: rest)
    with pytest.raises(gsgdsl.GsgError, match=f"no rules can be learned from these 12 .*{cause}"):
        gsgdsl.induce(write("gsg 1\nnotation term\n"), examples, tmp_path / "g", method=method)
    assert not (tmp_path / "g").exists()
