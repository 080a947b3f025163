import json
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import partial
from typing import Annotated, Literal

import pytest
from pydantic import BaseModel, Field

import gsgdsl
from gsgdsl import Example, Parse
from gsgrt.knowledge.json_schema import read_schema
from gsgrt.knowledge.schema_wrappers import schemas_by_tool

NOW = {"now": "2024-05-15T10:30"}


class Room(Enum):
    HALL = "hall"
    STUDY = "study"


def clean(room: Room, day: date | None = None, *, copy: Annotated[int, Field(le=9)] = 1):
    """Send the cleaner.

    Args:
        room: Where she
            should go.
    """
    return room, day, copy


@dataclass
class Paint:
    room: Room
    colour: Literal["red", "blue"] = "red"


class Ring(BaseModel):
    """Phone someone."""

    contact: str = Field(description="Who")


TOOLS = [clean, Paint, Ring, {"name": "stop", "inputSchema": {"type": "object"}}]


def test_functions_classes_and_dicts_are_tools():
    tools = schemas_by_tool(json.loads(read_schema(TOOLS)))
    own = {name: tool["properties"]["arguments"] for name, tool in tools.items()}
    assert [(name, tool.get("description")) for name, tool in own.items()] == [
        ("clean", "Send the cleaner."), ("Paint", None), ("Ring", "Phone someone."), ("stop", None),
    ]  # fmt: skip
    room, day, copy = own["clean"]["properties"].values()
    assert room == {"enum": ["hall", "study"], "type": "string", "description": "Where she should go."}  # fmt: skip
    assert (day["anyOf"][0]["format"], copy["maximum"], own["clean"]["required"]) == ("date", 9, ["room"])  # fmt: skip


def test_python_values_go_in_and_come_out():
    pairs = [
        Example("clean the hall", partial(clean, Room.HALL)),
        Example("clean the study", {"name": "clean", "arguments": {"room": Room.STUDY}}),
        Example("clean the study tomorrow", partial(clean, Room.STUDY, date(2024, 5, 16)), context=NOW),
        Example("clean the hall on June 3", partial(clean, Room.HALL, date(2024, 6, 3)), context=NOW),
        Example("paint the hall", Paint(Room.HALL)),
        Example("paint the study blue", Paint(Room.STUDY, "blue")),
        Example("ring Ann", Ring(contact="Ann")),
        Example("ring Bo", Ring(contact="Bo")),
        Example("what time is it", None),
    ]  # fmt: skip
    model = gsgdsl.compile("auto").train(pairs, schema=TOOLS, lexicon={"den": Room.STUDY}, chains=1)

    def best(sentence):
        return model.parse(sentence, context=NOW, min_confidence=0)[0]

    assert best("clean the den on Friday").value(TOOLS)() == (Room.STUDY, date(2024, 5, 17), 1)
    assert best("paint the hall blue").value(Paint) == Paint(Room.HALL, "blue")
    assert best("ring Cy").value(TOOLS) == Ring(contact="Cy")
    assert best("ring Cy").value() == {"name": "Ring", "arguments": {"contact": "Cy"}}
    assert model.evaluate(pairs[4:8], min_confidence=0).correct == 4
    assert "Di" in model.generate(Ring(contact="Di"))[0].sentence
    assert (
        model.explain("paint the hall blue", Paint(Room.HALL)).given.logical_form.count("Paint")
        == 1
    )


def test_a_class_alone_is_the_type_of_the_whole_form():
    assert json.loads(read_schema(Paint))["required"] == ["room"]
    assert Example("", Paint(Room.HALL)).logical_form == '{"room": "hall"}'
    assert Parse('[{"room": "hall"}]', 0, 1).value(list[Paint]) == [Paint(Room.HALL)]


def test_a_type_may_hold_itself():
    class Node(BaseModel):
        below: "list[Node]" = []

    assert "$ref" in read_schema([Node])


def bare(room): ...
def odd(thing: Parse.__getstate__.__class__): ...


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: read_schema([bare]), "`room` of bare needs an annotation"),
        (lambda: read_schema([lambda: 0]), "with a name"),
        (lambda: read_schema([5]), 'tool 1 must be an object with a "name"'),
        (lambda: read_schema([odd]), "odd"),
        (lambda: Example("x", {"a": object()}), "JSON has no object"),
        (lambda: Example(5, "x"), "a sentence must be a string"),
        (lambda: Parse("f(x)", 0, 1).value(), "only a form in JSON"),
        (lambda: Parse('{"room": "shed"}', 0, 1).value(Paint), "does not fit Paint.room"),
        (lambda: Parse('{"name": "x", "arguments": {}}', 0, 1).value(TOOLS), "no call of any"),
        (lambda: gsgdsl.compile("commands").train([], lexicon=[("a",)]), "lexicon:1: error: this is no entry"),
    ],
)  # fmt: skip
def test_a_wrong_value_gets_a_clear_error(use, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        use()
