import json

import pytest

from gsgdsl.induction.shapes import (
    ANYTHING,
    NOTHING,
    Alternatives,
    Array,
    Object,
    Scalar,
    Values,
    read_shape,
)

TEXT, WHOLE = Scalar("string"), Scalar("integer")
SIZES = {"type": "string", "enum": ["S", "L", 3]}
DRAFT_7 = {"$schema": "http://json-schema.org/draft-07/schema#"}


@pytest.mark.parametrize(
    ("schema", "shape"),
    [
        ({}, ANYTHING),
        (False, NOTHING),
        ({"type": "integer", "default": 1, "maximum": 9}, Scalar("integer", default="1")),
        ({"type": ["string", "null"], "default": None}, Alternatives((TEXT, Scalar("null")), default="null")),
        (SIZES, Values(('"S"', '"L"'))),
        ({"oneOf": [{"const": True}, {"anyOf": [{"type": "string"}, {"type": "integer"}]}]}, Alternatives((Values(("true",)), TEXT, WHOLE))),
        ({"items": {"type": "string"}, "minItems": 1, "uniqueItems": True}, Array(TEXT, 1, None, True)),
        ({"properties": {"a": {"type": "string"}, "b": {}}, "required": ["a"], "additionalProperties": False}, Object({"a": TEXT}, {"b": ANYTHING}, NOTHING)),
        ({"$ref": "#/$defs/size", "default": "S", "$defs": {"size": SIZES}}, Values(('"S"', '"L"'), default='"S"')),
        (DRAFT_7 | {"$ref": "#/definitions/a", "type": "string", "definitions": {"a": {"type": "integer"}}}, WHOLE),
        (DRAFT_7 | {"type": "array", "items": [{"type": "string"}]}, Array()),
        ({"properties": {"next": {"$ref": "#"}}}, Object({}, {"next": ANYTHING})),
        ({"allOf": [{"properties": {"a": {"type": "number"}}}, {"properties": {"a": {"type": "integer"}}, "required": ["a"]}]}, Object({"a": WHOLE}, {})),
        ({"properties": {"a": {"type": "string"}}, "anyOf": [{"required": ["a"]}, {"required": ["b"]}]}, Alternatives((Object({"a": TEXT}, {}), Object({"b": ANYTHING}, {"a": TEXT})))),
    ],
)  # fmt: skip
def test_a_schema_gives_its_shape(write, schema, shape):
    assert read_shape(write(json.dumps(schema), "s.json")) == shape


def test_tools_give_an_object_each_and_an_array_of_them(write):
    parameters = {"properties": {"n": {"$ref": "#/$defs/n"}}, "$defs": {"n": {"type": "integer"}}}
    tools = [{"type": "function", "function": {"name": "wait", "parameters": parameters}}, {"name": "stop"}]  # fmt: skip
    calls = (
        Object({"name": Values(('"wait"',)), "arguments": Object({}, {"n": WHOLE})}, {}, NOTHING),
        Object({"name": Values(('"stop"',)), "arguments": Object({}, {}, NOTHING)}, {}, NOTHING),
    )
    several = Array(Alternatives(calls), 1)
    assert read_shape(write(json.dumps(tools), "s.json")) == Alternatives((*calls, several))
