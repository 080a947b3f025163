"""`auto` on tool calls. The sentences are model-labelled."""

import json

import pytest

import gsgdsl
from gsgdsl import Example

ROOMS = ["hall", "porch", "attic"]


def call(name, target):
    return json.dumps({"arguments": {"target": target}, "name": name})


PAIRS = [
    *(Example(f"{verb} the {room}", call("dim", room)) for verb in ("dim", "darken", "lower") for room in ROOMS),
    *(Example(f"{verb} {who}", call("call", who)) for verb, who in zip(4 * ["call", "ring", "phone"], ["Ann", "Bob", "Cy", "Dee", "Eve", "Flo", "Gus", "Hal", "Ivy", "Jo", "Kit", "Lou"], strict=True)),
]  # fmt: skip
ANSWER = Example("porch", call("dim", "porch"), context={"prompt": "Which one?"})


def test_an_enum_does_not_close_another_tools_key(write):
    targets = {"dim": {"enum": [*ROOMS, "guest_room"]}, "call": {"type": "string"}}
    tools = [{"name": k, "parameters": {"properties": {"target": v}}} for k, v in targets.items()]
    model = gsgdsl.compile("auto").train(PAIRS, schema=write(json.dumps(tools), "s"), chains=1)
    assert model.parse("call Zed")[0].logical_form == call("call", "Zed")
    unseen = model.parse("dim the guest room", min_confidence=0)
    assert unseen[0].logical_form == call("dim", "guest_room")
    assert "'garage' is not one of" in model.parse("dim the garage").reason


def test_an_answer_to_a_question_is_not_learned_but_is_scored():
    auto, pairs = gsgdsl.compile("auto"), [*PAIRS, ANSWER]
    with pytest.warns(gsgdsl.GsgWarning, match='1 of 22 pairs, such as "porch"'):
        assert list(auto.train(pairs, chains=1).examples) == PAIRS
    with pytest.warns(gsgdsl.GsgWarning, match="1 of 22 pairs"):
        assert auto.crossval(pairs, 2, chains=1).total == 22


def test_answers_alone_are_nothing_to_learn_from():
    with pytest.raises(gsgdsl.GsgError, match="depend on earlier turns"):
        gsgdsl.compile("auto").train([ANSWER])
