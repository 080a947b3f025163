import json
import re

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.web.labelling.catalogue import Catalogue
from gsgdsl.web.labelling.reviewing import Review
from support import assistant

NOW = {"now": "2024-05-15T10:30"}


def review(model, sentence, form="", calls=None):
    return Review(model, Catalogue(model, model.examples), sentence, NOW).of(form, calls)


def call(intent, **slots):
    return {"intent": intent, "slots": [{"name": n, "start": a, "end": b} for n, (a, b) in slots.items()]}  # fmt: skip


def trained(*pairs):
    return gsgdsl.compile("auto").train([Example(*pair) for pair in pairs], chains=1, iterations=2)


def test_selected_words_give_each_slot_its_kind_of_value(commands):
    calls = [call("heat", room=(2, 3), degrees=(4, 5), text=(6, 8), guests=(9, 10))]
    shown = review(commands.model, "Warm the lounge to twelve for Dr Lee and 2 more", calls=calls)
    values = {"room": "living room", "degrees": 12, "text": "Dr Lee", "guests": 2}
    assert shown["logical_form"] == json.dumps({"call": "heat", "args": values})
    assert shown["context"] == {}


def test_the_pairs_become_calls_and_the_calls_the_same_pairs(commands):
    for pair in commands.model.examples:
        calls = review(commands.model, pair.sentence, pair.logical_form)["calls"]
        assert all(slot["start"] < slot["end"] for slot in calls[0]["slots"]), pair
        again = review(commands.model, pair.sentence, calls=calls)
        assert json.loads(again["logical_form"]) == json.loads(pair.logical_form)
        assert again["warnings"] == []


@pytest.mark.parametrize(
    ("form", "warning"),
    [
        ({"call": "timer", "args": {"minuts": 5}}, 'key "minuts": did you mean minutes?'),
        ({"call": "timre", "args": {}}, 'intent "timre": did you mean timer?'),
        ({"args": {}}, "no intent"),
        ({"call": "note", "args": {"text": "buy eggs"}}, 'does not have "buy eggs"'),
        ({"call": "timer", "args": {"hours": [1, 2]}}, "hours twice"),
    ],
)
def test_a_likely_slip_gets_a_warning(commands, form, warning):
    (found,) = review(commands.model, "Wait 5 minutes", json.dumps(form))["warnings"]
    assert warning in found


@pytest.mark.parametrize("calls", [[], 1, [{}], [call("a", b=(0, 9))], [call(1)], [call("a", b=("", 1))]])  # fmt: skip
def test_calls_that_make_no_sense_are_refused(commands, calls):
    with pytest.raises(gsgdsl.GsgError, match='"calls" must be'):
        review(commands.model, "Stop", calls=calls)


def test_top_is_written_around_the_selected_words():
    model = trained(
        *((f"play {who}", f"[IN:PLAY play [SL:ARTIST {who} ] ]") for who in ("Abba", "Yes", "Can")),
        ("stop it", "[IN:STOP stop it ]"),
    )
    calls = [call("IN:PLAY", **{"SL:ARTIST": (3, 4), "MOOD": (4, 5)})]
    form = review(model, "play play by play softly [now]", calls=calls)["logical_form"]
    assert form == "[IN:PLAY play play by [SL:ARTIST play ] [SL:MOOD softly ] \\[now\\] ]"
    artist, _ = review(model, "play play by play softly [now]", form)["calls"][0]["slots"]
    assert (artist["start"], artist["end"]) == (3, 4)


def test_a_date_keeps_the_time_at_which_it_was_said():
    days = {"May 3 2024": "2024-05-03", "June 9 2025": "2025-06-09", "July 1 2024": "2024-07-01"}
    pairs = [(f"due {said}", {"intent": "due", "date": day}) for said, day in days.items()]
    model = trained(*pairs, *((word, {"intent": "stop"}) for word in ("stop", "halt", "end")))
    shown = review(model, "due tomorrow", calls=[call("due", date=(1, 2))])
    assert (json.loads(shown["logical_form"])["date"], shown["context"]) == ("2024-05-16", NOW)


def nested_json(rng):
    pair = assistant.salad_order(rng)
    salads = []
    for salad in pair.logical_form.split("(SALAD")[1:]:
        refused = re.findall(r"\(NOT \(FRUIT (\w+)", salad)
        wanted = [fruit for fruit in re.findall(r"FRUIT (\w+)", salad) if fruit not in refused]
        own = {"count": int(re.search(r"\d", salad)[0]), "fruit": [f.lower() for f in wanted]}
        salads.append(own | ({"without": {"fruit": [f.lower() for f in refused]}} if refused else {}))  # fmt: skip
    return Example(pair.sentence, json.dumps({"salads": salads}))


def forgetting_types(call):
    slots = [{key: own[key] for key in ("name", "value", "start", "end")} for own in call["slots"]]
    return call | {"slots": slots, "parts": list(map(forgetting_types, call["parts"]))}


@pytest.mark.parametrize(
    "write", [assistant.salad_order, nested_json, assistant.keywords, assistant.tool_calls]
)
def test_nested_and_keyword_forms_become_calls_and_the_calls_the_same_forms(write):
    pairs = assistant.pairs(write, 16)
    model = gsgdsl.compile("auto").train(pairs, chains=1, iterations=2, without="calibration")
    read = model._tables.notation.read
    for pair in pairs:
        calls = review(model, pair.sentence, pair.logical_form)["calls"]
        again = review(model, pair.sentence, calls=list(map(forgetting_types, calls)))
        assert read(again["logical_form"]) == read(pair.logical_form)
        assert again["warnings"] == []


def test_a_part_with_no_slot_is_left_out_and_a_form_that_calls_cannot_say_is_typed():
    pairs = assistant.pairs(assistant.salad_order, 16)
    model = gsgdsl.compile("auto").train(pairs, chains=1, iterations=2, without="calibration")
    refused = call("NOT", FRUIT=(4, 5))
    salad = call("SALAD", COUNT=(0, 1), SIZE=(1, 2)) | {"parts": [refused, call("NOT")]}
    shown = review(model, "two big salads, no figs", calls=[call("ORDER") | {"parts": [salad]}])
    assert shown["logical_form"] == "(ORDER (SALAD (COUNT 2) (SIZE BIG) (NOT (FRUIT FIGS))))"
    assert shown["parts"] == {"ORDER": ["SALAD"], "SALAD": ["NOT"]}
    assert review(model, "a salad", "(ORDER (SALAD (COUNT 1) unlabelled))")["calls"] is None
