"""What a JSON Schema allows, as a tree to write declarations from.

The tree may allow more than the schema: it leaves out bounds, patterns, `not` and most conditions.
A reference back into a schema that is still being read allows anything.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from gsgrt.knowledge.json_schema import Subschema, read_any_schema, schema_of
from gsgrt.knowledge.python_tools import Tools

TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}
OF_OBJECTS = {"properties", "required", "additionalProperties", "patternProperties"}
OF_ARRAYS = {"items", "prefixItems", "minItems", "maxItems", "uniqueItems"}


@dataclass(frozen=True)
class Shape:
    """By itself, any value. Values are given as JSON text, so a `default` of "" is none."""

    default: str = field(default="", kw_only=True)


ANYTHING = Shape()


@dataclass(frozen=True)
class Scalar(Shape):
    type: str  # string, number, integer, boolean or null


@dataclass(frozen=True)
class Values(Shape):
    """From `enum` or `const`."""

    values: tuple[str, ...]


@dataclass(frozen=True)
class Alternatives(Shape):
    """From `oneOf`, `anyOf` or a list of types. No option is itself of this class."""

    options: tuple[Shape, ...]


NOTHING = Alternatives(())


@dataclass(frozen=True)
class Array(Shape):
    items: Shape = ANYTHING
    least: int = 0
    most: int | None = None
    distinct: bool = False


@dataclass(frozen=True)
class Object(Shape):
    """`additional` is for every other key. It is NOTHING if there may be none."""

    required: dict[str, Shape]
    optional: dict[str, Shape]
    additional: Shape = ANYTHING

    def under(self, key: str) -> Shape:
        return self.required.get(key) or self.optional.get(key) or self.additional


def text_of(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def either(shapes: Iterable[Shape]) -> Shape:
    options = [o for s in shapes for o in (s.options if isinstance(s, Alternatives) else [s])]
    return options[0] if len(options) == 1 else Alternatives(tuple(options))


def may_be(shape: Shape, text: str) -> bool:
    value = json.loads(text)
    if isinstance(shape, Values):
        return value in map(json.loads, shape.values)
    if not isinstance(shape, Scalar):
        return isinstance(value, dict if isinstance(shape, Object) else list)
    kind = TYPES.get(int if isinstance(value, float) and value.is_integer() else type(value))
    return shape.type == kind or (shape.type, kind) == ("number", "integer")


def both_objects(a: Object, b: Object) -> Shape:
    keys = a.required | a.optional | b.required | b.optional
    shapes = {key: both(a.under(key), b.under(key)) for key in keys}
    required = {key: shapes.pop(key) for key in keys if key in a.required or key in b.required}
    if NOTHING in required.values():
        return NOTHING
    return Object(required, shapes, both(a.additional, b.additional))


def common(a: Shape, b: Shape) -> Shape:
    if Shape in (type(a), type(b)):
        return b if type(a) is Shape else a
    if isinstance(a, Alternatives):
        return either(both(option, b) for option in a.options)
    if isinstance(b, Alternatives):
        return either(both(a, option) for option in b.options)
    for listed, other in ((a, b), (b, a)):
        if isinstance(listed, Values):
            values = tuple(value for value in listed.values if may_be(other, value))
            return Values(values) if values else NOTHING
    if isinstance(a, Object) and isinstance(b, Object):
        return both_objects(a, b)
    if isinstance(a, Array) and isinstance(b, Array):
        most = min((n for n in (a.most, b.most) if n is not None), default=None)
        return Array(both(a.items, b.items), max(a.least, b.least), most, a.distinct or b.distinct)
    if isinstance(a, Scalar) and isinstance(b, Scalar):
        are_numbers = {a.type, b.type} == {"number", "integer"}
        return Scalar("integer") if are_numbers else a if a.type == b.type else NOTHING
    return NOTHING


def both(a: Shape, b: Shape) -> Shape:
    shape = common(a, b)
    return shape if shape == NOTHING else replace(shape, default=a.default or b.default)


def case_of(schema: Any) -> tuple[str, Any] | None:
    """The key and value, if it says no more than "where this key has this value, then ..."."""
    match schema:
        case {"if": {"properties": tests, **rest}, "then": _} if rest.keys() <= {"required"}:
            match list(tests.items()):
                case [(key, {"const": value, **more})] if not more:
                    return (key, value) if rest.get("required", []) in ([], [key]) else None
    return None


class ShapeReader:
    def __init__(self) -> None:
        self.known: dict[int, Shape] = {}

    def read(self, part: Subschema) -> Shape:
        if not isinstance(schema := part.contents, dict):
            return NOTHING if schema is False else ANYTHING
        if id(schema) not in self.known:
            self.known[id(schema)] = ANYTHING
            shape = reduce(both, self.demands(part), ANYTHING)
            self.known[id(schema)] = self.by_cases(shape, part)
        return self.known[id(schema)]

    def demands(self, part: Subschema) -> Iterator[Shape]:
        schema = part.contents
        targets = list(map(self.read, part.targets()))
        if "default" in schema:
            yield Shape(default=text_of(schema["default"]))
        yield from targets
        if targets and part.draft.name.startswith("draft-0"):
            return  # before 2019, a reference hides the keywords beside it
        types = schema.get("type") or [
            name
            for name, keys in (("object", OF_OBJECTS), ("array", OF_ARRAYS))
            if keys & set(schema)
        ]
        if types:
            yield either(
                self.typed(part, t) for t in ([types] if isinstance(types, str) else types)
            )
        if "enum" in schema:
            yield Values(tuple(map(text_of, schema["enum"])))
        if "const" in schema:
            yield Values((text_of(schema["const"]),))
        yield from (self.read(part.inner(inner)) for inner in schema.get("allOf", ()))
        for options in filter(None, map(schema.get, ("oneOf", "anyOf"))):
            yield either(self.read(part.inner(inner)) for inner in options)
        if {"if", "then", "else"} <= schema.keys():
            yield either(self.read(part.inner(schema[key])) for key in ("else", "then"))

    def typed(self, part: Subschema, name: str) -> Shape:
        schema = part.contents
        if name == "array":
            items = self.read(part.inner("prefixItems" in schema or schema.get("items")))
            bounds = schema.get("minItems", 0), schema.get("maxItems")
            return Array(items, *bounds, schema.get("uniqueItems", False))
        if name != "object":
            return Scalar(name)
        others = "patternProperties" in schema or schema.get("additionalProperties")
        additional, listed = self.read(part.inner(others)), schema.get("properties", {})
        shapes = {key: self.read(part.inner(inner)) for key, inner in listed.items()}
        required = {key: shapes.pop(key, additional) for key in schema.get("required", ())}
        return Object(required, shapes, additional)

    def by_cases(self, shape: Shape, part: Subschema) -> Shape:
        """Conditions on the value of a required key make an alternative for each of its values."""
        conditions = [part.contents, *part.contents.get("allOf", ())]
        cases = [(*case, inner["then"]) for inner in conditions if (case := case_of(inner))]
        tag = shape.required.get(cases[0][0]) if cases and isinstance(shape, Object) else None
        if not isinstance(tag, Values):
            return shape

        def option(text: str) -> Shape:
            branches = [then for *case, then in cases if case == [cases[0][0], json.loads(text)]]
            tagged = both(shape, Object({cases[0][0]: Values((text,))}, {}))
            return reduce(both, (self.read(part.inner(then)) for then in branches), tagged)

        return either(map(option, tag.values))


def read_shape(schema: Tools) -> Shape:
    """Definitions of tools give an Object for each tool, and then an Array of those."""
    return ShapeReader().read(schema_of(read_any_schema(schema)).root)
