import re

import pytest

import gsgdsl
from gsgrt.committee import Committee

GRAMMAR = """gsg 1
notation top
lowercase
ignore "!"
start Intent
preterminal Text copies string up to 2 words
Intent -> "please"? "go" Slot:$slots*  for IN:GO{...$slots}
Slot   -> "to" "the"? Place:$v for SL:TO($v) -> "from" "the"? Place:$v for SL:FROM($v) -> "at" Text:$v for SL:AT($v)
Place  -> "town" Text
       -> "my home"                    for IN:HOME{}
       -> Text:$v "shop"               for IN:SHOP{SL:KIND($v)}
"""
TRAINING = [
    "[IN:GO go to [SL:TO [IN:HOME my home ] ] at [SL:AT 5 ] ]",
    "[IN:GO please go from town [SL:FROM Ely ] to the [SL:TO [IN:SHOP [SL:KIND toy ] shop ] ] ]",
]
UNSEEN = [
    "[IN:GO Please go ! ]",
    "[IN:GO go to town [SL:TO New York ] at [SL:AT six ] from town [SL:FROM Rome ] ! ]",
    "[IN:GO go at [SL:AT go ] at [SL:AT go ] ]",
    "[IN:GO go at [SL:AT tea ] from the [SL:FROM [IN:SHOP [SL:KIND tea ] shop ] ] ]",
    "[IN:GO go to [SL:TO [IN:HOME my home ] ] from [SL:FROM [IN:HOME My home ] ] ]",
]
BARE = "[IN:GO [SL:TO [IN:SHOP [SL:KIND tea ] ] ] [SL:AT six ] ]"


def sentence_of(form):
    return " ".join(re.sub(r"\[\S+|\]", "", form).split())


def pair(form):
    return gsgdsl.Example(sentence_of(form), form)


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(GRAMMAR))


@pytest.fixture(scope="module")
def model(grammar):
    return grammar.train(list(map(pair, TRAINING)), chains=1, without=["sorts"])


@pytest.fixture(scope="module")
def bare_model(grammar):
    return grammar.train([gsgdsl.Example("go to the tea shop at six", BARE)], chains=1)


@pytest.mark.parametrize("form", TRAINING + UNSEEN)
def test_a_parse_is_printed_as_the_corpus_would_have_it(model, form):
    assert model.parse(sentence_of(form))[0].logical_form == form
    assert model.explain(sentence_of(form)).best.logical_form == form


def test_a_skipped_word_and_a_bracket_keep_their_places(model):
    (parse,) = model.parse("[ go at six", min_confidence=0)
    assert (parse.skipped, parse.logical_form) == (("[",), r"[IN:GO \[ go at [SL:AT six ] ]")


def test_without_outside_words_the_slots_still_follow_the_sentence(bare_model):
    assert bare_model.parse("go to the tea shop at six")[0].logical_form == BARE
    turned = "[IN:GO [SL:AT six ] [SL:TO [IN:SHOP [SL:KIND tea ] ] ] ]"
    assert bare_model.parse("go at six to the tea shop")[0].logical_form == turned


def test_a_right_form_is_wrong_only_if_the_truth_has_other_spans(model, bare_model):
    sentence = "go to the tea shop at six"
    right = "[IN:GO go to the [SL:TO [IN:SHOP [SL:KIND tea ] shop ] ] at [SL:AT six ] ]"
    wider = "[IN:GO go to [SL:TO [IN:SHOP the [SL:KIND tea ] shop ] ] at [SL:AT six ] ]"
    pairs = [gsgdsl.Example(sentence, form) for form in (right, BARE, wider)]
    outcomes = model.evaluate(pairs).outcomes
    assert [outcome.mistake for outcome in outcomes] == ["", "", "wrong span"]
    assert outcomes[2].expected == wider
    assert bare_model.evaluate(pairs).correct == 3


def test_a_committee_votes_on_forms_however_they_are_printed(model, bare_model):
    parse = Committee([model, bare_model]).parse("go to the tea shop at six", 5)[0]
    own = [one.parse("go to the tea shop at six")[0].confidence for one in (model, bare_model)]
    assert parse.confidence == pytest.approx(sum(own) / 2, abs=0.05)


def test_generation_reads_either_text(model):
    said = {one.sentence for one in model.generate(BARE, 9)}
    assert "go to the tea shop at six" in said
    assert {
        one.sentence for one in model.generate(model.parse(min(said))[0].logical_form, 9)
    } == said
