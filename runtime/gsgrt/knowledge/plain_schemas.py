"""Holds values against the schemas that most tools have, without the jsonschema library.

Importing that takes longer than opening a model. These checks give the library's own faults, in
its order. They leave to it any other keyword, and any fault that is rare.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

Path = tuple[str | int, ...]


class PlainFault(NamedTuple):
    """What `schema_faults.py` reads of a ValidationError."""

    validator: str
    validator_value: Any
    instance: Any
    absolute_path: Path
    message: str
    context: tuple[()] = ()


class Undecided(Exception):
    """Only the library can tell."""


Check = Callable[[Any, Path], list[PlainFault]]

TYPES = {
    **{"object": (dict,), "array": (list,), "string": (str,), "boolean": (bool,)},
    **{"number": (int, float), "integer": (int,), "null": (type(None),)},
}
BOUNDS = {
    "minimum": (operator.lt, "is less than the minimum of"),
    "maximum": (operator.gt, "is greater than the maximum of"),
    "exclusiveMinimum": (operator.le, "is less than or equal to the minimum of"),
    "exclusiveMaximum": (operator.ge, "is greater than or equal to the maximum of"),
}
LENGTHS = {
    **{"minItems": (list, operator.lt), "maxItems": (list, operator.gt)},
    **{"minLength": (str, operator.lt), "maxLength": (str, operator.gt)},
}
IDLE = {"title", "description", "default", "examples", "format", "nullable", "$comment"}
READ_BY_OTHERS = {"then", "else", "$defs", "$id"}


def require(is_plain: object) -> None:
    if not is_plain:
        raise Undecided


def are_texts(values: Any) -> bool:
    return type(values) is list and all(type(value) is str for value in values)


def has_type(value: Any, name: str) -> bool:
    is_whole = name == "integer" and type(value) is float and value.is_integer()
    return is_whole or type(value) in TYPES[name]


def is_among(value: Any, options: Sequence[Any]) -> bool:
    """In JSON, true is not 1."""
    if type(value) is str:
        return value in options
    return any(value == own and (type(value) is bool) == (type(own) is bool) for own in options)


def unexpected(value: Any, known: Iterable[str]) -> list[str]:
    if type(value) is not dict or not (keys := sorted(value.keys() - known)):
        return []
    listed = f"{', '.join(map(repr, keys))} {'were' if keys[1:] else 'was'}"
    return [f"Additional properties are not allowed ({listed} unexpected)"]


def complaints_of(keyword: str, schema: dict[str, Any]) -> Callable[[Any], Iterable[str]]:
    """The messages for a value, from a keyword that holds no schema."""
    given = schema[keyword]
    if keyword == "additionalProperties":
        require(type(given) is bool)
        return lambda value: () if given else unexpected(value, schema.get("properties", ()))
    if keyword == "type":
        names = [given] if type(given) is str else given
        require(are_texts(names) and names and TYPES.keys() >= set(names))
        wanted = ", ".join(map(repr, names))
        return lambda value: (
            () if any(has_type(value, n) for n in names) else [f"{value!r} is not of type {wanted}"]
        )
    if keyword in ("enum", "const"):
        options = given if keyword == "enum" else [given]
        require(type(options) is list and not any(type(own) in (list, dict) for own in options))
        if keyword == "const":
            return lambda value: () if is_among(value, options) else [f"{given!r} was expected"]
        return lambda value: (
            () if is_among(value, options) else [f"{value!r} is not one of {given!r}"]
        )
    if keyword == "required":
        require(are_texts(given))
        return lambda value: [
            f"{key!r} is a required property"
            for key in (given if type(value) is dict else ())
            if key not in value
        ]
    require(keyword in BOUNDS and has_type(given, "number"))
    breaks, words = BOUNDS[keyword]
    return lambda value: (
        [f"{value!r} {words} {given!r}"]
        if has_type(value, "number") and breaks(value, given)
        else ()
    )


def undecided_if(is_faulty: Callable[[Any], object]) -> Check:
    def check(value: Any, path: Path) -> list[PlainFault]:
        require(not is_faulty(value))
        return []

    return check


def all_of(checks: Sequence[Check]) -> Check:
    if len(checks) == 1:
        return checks[0]
    return lambda value, path: [fault for check in checks for fault in check(value, path)]


class Resource:
    """A schema that references are relative to. Making its `check` may raise `Undecided`."""

    def __init__(self, root: Any) -> None:
        self.root, self.targets = root, dict[str, Check | None]()
        self.check = self.check_of(root)

    def check_of(self, schema: Any) -> Check:
        require(type(schema) is dict)
        if "$id" in schema and schema is not self.root:
            return Resource(schema).check
        keywords = (key for key in schema if key not in IDLE and key not in READ_BY_OTHERS)
        return all_of([self.keyword(key, schema) for key in keywords])

    def target(self, reference: Any) -> Check:
        """A schema that refers to itself is not plain."""
        require(type(reference) is str and reference.startswith("#/$defs/"))
        if (name := reference.removeprefix("#/$defs/")) not in self.targets:
            definitions, self.targets[name] = self.root.get("$defs"), None
            require(name.isidentifier() and type(definitions) is dict)
            self.targets[name] = self.check_of(definitions.get(name))
        if not (check := self.targets[name]):
            raise Undecided
        return check

    def keyword(self, keyword: str, schema: dict[str, Any]) -> Check:
        given = schema[keyword]
        if keyword == "$ref":
            return self.target(given)
        if keyword == "properties":
            require(type(given) is dict)
            members = {key: self.check_of(inner) for key, inner in given.items()}
            return lambda value, path: [
                fault
                for key in (members if type(value) is dict else ())
                if key in value
                for fault in members[key](value[key], (*path, key))
            ]
        if keyword == "items":
            of_item = self.check_of(given)
            return lambda value, path: [
                fault
                for index, item in enumerate(value if type(value) is list else ())
                for fault in of_item(item, (*path, index))
            ]
        if keyword in ("allOf", "anyOf"):
            require(type(given) is list and given)
            checks = list(map(self.check_of, given))
            if keyword == "allOf":
                return all_of(checks)
            return undecided_if(lambda value: all(check(value, ()) for check in checks))
        if keyword == "if":
            test, then, other = (self.check_of(schema.get(k, {})) for k in ("if", "then", "else"))
            return lambda value, path: (other if test(value, path) else then)(value, path)
        if keyword in LENGTHS:
            require(type(given) is int and given >= 0)
            kind, breaks = LENGTHS[keyword]
            return undecided_if(lambda value: type(value) is kind and breaks(len(value), given))
        complaints = complaints_of(keyword, schema)
        return lambda value, path: [
            PlainFault(keyword, given, value, path, message) for message in complaints(value)
        ]
