"""The checks of plain schemas give what the jsonschema library gives."""

import json
import random

import pytest

from gsgrt.knowledge.json_schema import JsonSchema, Validators
from gsgrt.knowledge.plain_schemas import BOUNDS, LENGTHS, TYPES, Resource, Undecided
from gsgrt.knowledge.schema_wrappers import schema_of_calls

SCALARS = [None, True, False, 0, 1, 1.0, 2.5, -3, "", "a", "ab"]
KEYS = ["a", "b", "c"]


def value(rng, depth=2):
    if not depth or rng.random() < 0.4:
        return rng.choice(SCALARS)
    members = {key: value(rng, depth - 1) for key in rng.sample(KEYS, rng.randrange(4))}
    return members if rng.random() < 0.7 else list(members.values())


def schema(rng, depth=2):
    makers = {
        "type": lambda: rng.choice([rng.choice(list(TYPES)), rng.sample(list(TYPES), 3)]),
        "enum": lambda: rng.sample(SCALARS, 4),
        "const": lambda: rng.choice(SCALARS),
        "required": lambda: rng.sample(KEYS, 2),
        "additionalProperties": lambda: rng.random() < 0.3,
        "format": lambda: "date",
        rng.choice(list(BOUNDS)): lambda: rng.choice([0, 1, 2.5]),
        rng.choice(list(LENGTHS)): lambda: rng.randrange(3),
    }
    if depth:
        makers |= dict.fromkeys(("items", "if", "then", "else"), lambda: schema(rng, depth - 1))
        makers |= dict.fromkeys(("allOf", "anyOf"), lambda: [schema(rng, depth - 1) for _ in "ab"])
        makers["properties"] = lambda: {key: schema(rng, depth - 1) for key in rng.sample(KEYS, 2)}
        makers["$ref"] = lambda: "#/$defs/shared"
    return {key: makers[key]() for key in rng.sample(list(makers), 3)}


def described(faults):
    return [(f.validator, f.validator_value, f.instance, [*f.absolute_path], f.message) for f in faults]  # fmt: skip


@pytest.mark.parametrize("is_tool", [False, True])
def test_the_faults_are_the_library_s(is_tool):
    rng, decided, faulty = random.Random(0), 0, 0
    for _ in range(40):
        document = schema(rng) | {"$defs": {"shared": schema(rng, 0)}}
        document = schema_of_calls({"f": document}) if is_tool else document
        check, library = Resource(document).check, Validators(document).whole
        for instance in (value(rng) for _ in range(30)):
            if is_tool:
                call = {"name": rng.choice("fffg"), "arguments": instance}
                instance = rng.choice([call, [call], call | {"more": 1}])
            try:
                faults = check(instance, ())
            except Undecided:
                continue
            assert described(faults) == described(library.iter_errors(instance))
            decided, faulty = decided + 1, faulty + bool(faults)
    assert decided > 800 and 100 < faulty < decided - 50


@pytest.mark.parametrize(
    ("document", "form", "fault"),
    [
        ({"pattern": "^a"}, '"b"', "does not match"),
        ({"maxLength": 1}, '"ab"', "is too long"),
        ({"anyOf": [{"maximum": 1, "type": "number"}, {"type": "null"}]}, "2", "the maximum of 1"),
        ({"$defs": {"n": {"items": {"$ref": "#/$defs/n"}, "type": "array"}}, "$ref": "#/$defs/n"}, "[[1]]", "at /0/0"),
    ],
)  # fmt: skip
def test_the_library_judges_the_rest(document, form, fault):
    assert fault in JsonSchema(json.dumps(document)).fault(form)
