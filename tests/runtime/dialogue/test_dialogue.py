"""Requests in context. The assistant's pairs are model-labelled, and have no dialogue."""

import gzip
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import gsgdsl
import gsgrt
from gsgdsl import Example
from gsgdsl.resources import bundled

ASSISTANTS = Path(__file__).parents[2] / "benchmarks" / "assistants"
NOW = "2024-05-15T10:30"  # a Wednesday
AUTO = gsgdsl.compile("auto")


def call(name, **arguments):
    return {"name": name, "arguments": arguments}


TIMER, HALL = call("set_timer", seconds=600), call("set_lights", room="office", state="off")
EVENT = call("create_event", title="review", start="2024-05-16T15:00", end="2024-05-16T15:30")
PAYMENT = call("send_payment", recipient="Ann", amount=20, currency="EUR")


def edited(form, **arguments):
    return call(form["name"], **form["arguments"] | arguments)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    pairs, path = (
        AUTO.read_examples(ASSISTANTS / "personal.train.jsonl"),
        tmp_path_factory.mktemp("m") / "m",
    )
    AUTO.train(pairs, schema=ASSISTANTS / "personal.tools.json").save(path)
    return path


@pytest.fixture(scope="module")
def model(saved):
    return gsgrt.load(saved)


def answer(model, sentence, **context):
    result = model.parse(sentence, context={"now": NOW, **context})
    return json.loads(result[0].logical_form) if result else None


@pytest.mark.parametrize(
    ("previous", "prompt", "sentence", "expected"),
    [
        (TIMER, "", "make that 4", call("set_timer", seconds=240)),
        (call("set_timer", seconds=600.0), "", "make that 4", call("set_timer", seconds=240)),
        (TIMER, "", "actually half an hour", call("set_timer", seconds=1800)),
        (TIMER, "", "what is the capital of Peru", None),
        (TIMER, "", "turn off the office lights", HALL),
        (HALL, "", "and the kitchen too", [HALL, edited(HALL, room="kitchen")]),
        (EVENT, "", "actually Friday", edited(EVENT, start="2024-05-17T15:00", end="2024-05-17T15:30")),
        (EVENT, "", "make it 4", edited(EVENT, start="2024-05-16T16:00", end="2024-05-16T16:30")),
        (edited(EVENT, attendees=["Bo"]), "", "and Elena too", edited(EVENT, attendees=["Bo", "Elena"])),
        (edited(EVENT, location="Room 4"), "", "any location is fine", EVENT),
        (edited(EVENT, location="Room 4"), "", "forget the location", EVENT),
        (PAYMENT, "", "no, in pounds", edited(PAYMENT, currency="GBP")),
        (PAYMENT, "", "make it 30", edited(PAYMENT, amount=30)),
        (PAYMENT, "Shall I send it?", "yes", PAYMENT),
        (call("set_alarm"), "At 6:45 am, as usual?", "yes please", call("set_alarm", time="06:45")),
        (call("set_alarm"), "When?", "half past seven", call("set_alarm", time="07:30")),
        (None, "", "make that 4", None),
        (None, "", "and the kitchen too", None),
        (None, "", "set a timer for 10, no wait, 15 minutes", call("set_timer", seconds=900)),
        (None, "", "send Bob 20 euros, I mean Ann", PAYMENT),
        (None, "", "turn off the office and the kitchen", [HALL, edited(HALL, room="kitchen")]),
        (None, "", "set a timer for 10 minutes, then turn off the office lights", [TIMER, HALL]),
        (None, "", "set a timer for 1 hour and 10 minutes", call("set_timer", seconds=4200)),
    ],
)  # fmt: skip
def test_a_turn(model, previous, prompt, sentence, expected):
    assert answer(model, sentence, previous=previous, prompt=prompt) == expected


def test_a_slip_inside_a_value_is_listed(model):
    (parse,) = model.parse("set a timer for 10 minuets")
    assert (parse.value(), parse.corrected) == (TIMER, (("minuets", "minutes"),))


def test_an_incomplete_call_is_no_answer_and_the_next_turn_fills_it(model):
    conversation = gsgdsl.Conversation(model)
    fields = conversation.parse("set a timer").as_dict()
    assert (fields["parses"], fields["incomplete"]["missing"]) == ([], ["seconds"])
    assert not conversation.parse("what is the capital of Peru")
    assert json.loads(conversation.parse("ten minutes")[0].logical_form) == TIMER


def test_what_follows_a_parting_is_parsed_only_after_a_sure_call(model, monkeypatch):
    hear, heard = model._parser.hear, []
    monkeypatch.setattr(model._parser, "hear", lambda *own: heard.append(own[0]) or hear(*own))
    model.parse(typed := "email zorp about it, blick frob")
    assert heard == [typed, "email zorp about it"]
    heard.clear()
    assert answer(model, "set a timer for 10 minutes and turn off the office lights") == [
        TIMER,
        HALL,
    ]
    assert len(heard) == 3  # a request of another kind is not read as a fragment too


def test_names_serve_only_their_own_request(model):
    names = {"recipient": [{"value": "Roberta Quist", "synonyms": ["my sister"]}], "room": ["wine cellar"]}  # fmt: skip
    for said in ("my sister", "roberta quist", "Robreta Quist"):
        assert answer(model, f"send 20 euros to {said}", names=names) == edited(
            PAYMENT, recipient="Roberta Quist"
        )
    assert answer(model, "turn off the wine cellar lights", names=names) == edited(
        HALL, room="wine cellar"
    )
    for others in ({}, {"recipient": ["Ann"]}):
        assert "Quist" not in str(answer(model, "send 20 euros to my sister", names=others))
        assert "cellar" not in str(answer(model, "turn off the wine cellar lights", names=others))


@pytest.mark.parametrize(
    ("context", "message"),
    [
        ({"now": "soon"}, '"now" is not a time'),
        ({"now": "2024-01-01T00:00[Mars/Olympus]"}, '"now" names no known time zone'),
        ({"previos": {}}, 'no key "previos"'),
        ({"previous": "{"}, '"previous" is no form'),
        ({"previous": call("fly")}, '"previous" is of no kind'),
        ({"previous": 5}, '"previous" is of no kind'),
        ({"prompt": 5}, '"prompt" must be a string'),
        ({"names": {"room": [5]}}, '"names" has something that is no name under "room"'),
        ({"names": {"rooms": ["den"]}}, '"names" has "rooms", which is no slot'),
        ("now", '"context" must be an object'),
    ],
)
def test_bad_context_names_its_key(model, context, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        model.parse("set a timer for 5 minutes", context=context)


def test_the_command_answers_each_line_and_reports_the_bad_ones(saved):
    requests = [
        {"sentence": "make that 4", "context": {"previous": TIMER}},
        {"sentence": "make that 4", "context": {"now": 5}},
        "not a request",
        {"sentence": "remind me to swim tomorrow at 7am"},
    ]
    command = [sys.executable, "-m", "gsgdsl", "parse", saved, "--requests", "--json", "--now", NOW]
    done = subprocess.run(
        command, input="\n".join(map(json.dumps, requests)), text=True, capture_output=True
    )
    results = list(map(json.loads, done.stdout.splitlines()))
    assert [len(result["parses"]) for result in results] == [1, 0, 0, 1]
    assert "2024-05-16T07:00" in results[3]["parses"][0]["logical_form"]
    assert done.returncode == 1 and 'stdin:2: error: "now"' in done.stderr


def test_a_written_grammar_takes_follow_ups_too():
    grammar, folder = gsgdsl.compile("commands"), bundled("grammars") / "commands"
    model = grammar.train(
        grammar.read_examples(folder / "train.tsv"), lexicon=folder / "lexicon.tsv"
    )
    previous = {"call": "heat", "args": {"room": "hall", "degrees": 18}}
    assert answer(model, "make that 21", previous=previous)["args"] == {
        "room": "hall",
        "degrees": 21,
    }
    assert answer(model, "the kitchen instead", previous=previous)["args"]["room"] == "kitchen"


def dialogues():
    """Only the prompt shows which slot "whatever" is for."""
    foods, areas = ["thai", "greek", "polish", "cuban"], ["north", "south", "east"]
    for n in range(24):
        food, area = {"food": foods[n % 4]}, {"area": areas[n % 3]}
        first, slot, question = (
            (food, "area", "Where to?") if n % 2 else (area, "food", "Hungry for?")
        )
        said = f"I want {food['food']} food" if n % 2 else f"find a place in the {area['area']}"
        yield Example(said, json.dumps(first), context={"names": {"food": ["Secret Sauce"]}})
        whole = first | ({slot: "any"} if n % 4 < 2 else food | area)
        reply = "whatever you like" if n % 4 < 2 else f"{whole[slot]} would be nice"
        reply = ("", "well, ", "hm, ", "oh, ", "so, ", "right, ")[n // 4] + reply
        yield Example(reply, json.dumps(whole), context={"previous": first, "prompt": question})
        yield Example(
            "thanks, bye", json.dumps(whole), context={"previous": whole, "prompt": "Booked."}
        )


@pytest.fixture(scope="module")
def tracker():
    return AUTO.train(list(dialogues()), chains=1)


def test_dialogues_teach_what_a_prompt_asks_for(tracker, tmp_path):
    tracker.save(path := tmp_path / "m")
    assert b"Secret Sauce" not in gzip.decompress(path.read_bytes())
    for model in (gsgrt.load(path), pickle.loads(pickle.dumps(tracker))):
        assert [e.logical_form for e in model.examples] == [e.logical_form for e in dialogues()]
        for previous, prompt, slot in (({"food": "thai"}, "Where to?", "area"), ({"area": "east"}, "Hungry for?", "food")):  # fmt: skip
            assert answer(model, "whatever you like", previous=previous, prompt=prompt) == previous | {slot: "any"}  # fmt: skip


def test_a_dialogue_is_scored_with_the_parsers_own_answers(tracker):
    wrong = {"food": "greek"}
    pairs = [
        Example("I want thai food", json.dumps(wrong)),
        Example("north would be nice", json.dumps(wrong | {"area": "north"}), context={"previous": wrong}),
    ]  # fmt: skip
    assert tracker.evaluate(pairs).correct == 0
    assert tracker.evaluate(pairs[1:]).correct == 1


@pytest.mark.parametrize("split", ["index", "sentences", "shapes"])
def test_folds_keep_a_dialogue_together(split):
    folds = AUTO._divide(list(dialogues()), 2, split, {}).of_pair
    assert folds[::3] == folds[1::3] == folds[2::3] and set(folds) == {0, 1}
