"""Rewrites Gemini's and OpenAPI's dialect, and older drafts, as plain JSON Schema."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import Any

Schema = dict[str, Any]

# The keywords that hold schemas by name, and those that hold one schema or a list of them.
BY_NAME = ("properties", "patternProperties", "dependentSchemas", "$defs", "definitions")
IN_PLACE = (
    *("items", "prefixItems", "additionalItems", "unevaluatedItems", "contains", "propertyNames"),
    *("additionalProperties", "unevaluatedProperties"),
    *("allOf", "anyOf", "oneOf", "not", "if", "then", "else"),
)
COUNTS = ("minItems", "maxItems", "minLength", "maxLength", "minProperties", "maxProperties")
SDK_NAMES = {"type_": "type", "defs": "$defs"} | {
    re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), key): key
    for key in (*COUNTS, "anyOf", "additionalProperties")
}


def schemas_under(key: str, value: Any) -> list[Any]:
    if key in BY_NAME and isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else [value]


def rewritten(schema: Any, rewrite: Callable[[Schema], Schema]) -> Any:
    """With each schema in it rewritten, from the outside in."""
    if isinstance(schema, list):
        return [rewritten(item, rewrite) for item in schema]
    if not isinstance(schema, dict):
        return schema
    fields = rewrite(schema)
    for key, value in fields.items():
        if key in IN_PLACE:
            fields[key] = rewritten(value, rewrite)
        elif key in BY_NAME and isinstance(value, dict):
            fields[key] = {name: rewritten(inner, rewrite) for name, inner in value.items()}
    return fields


def as_number(value: Any) -> Any:
    """Gemini writes counts, and the members of an enum of numbers, as strings."""
    is_number = isinstance(value, str) and re.fullmatch(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?", value)
    return json.loads(value) if is_number else value


def without_dialect(given: Schema) -> Schema:
    # An SDK writes null for each keyword that is not set.
    schema = {
        SDK_NAMES.get(key, key): value
        for key, value in given.items()
        if value is not None or key in ("const", "default")
    }
    if isinstance(schema.get("ref"), str) and schema["ref"].startswith("#/defs/"):
        schema["$ref"] = schema.pop("ref")
    if isinstance(schema.get("$ref"), str):
        schema["$ref"] = re.sub("^#/defs/", "#/$defs/", schema["$ref"])
    if schema.get("type") == "TYPE_UNSPECIFIED":
        del schema["type"]
    if isinstance(kind := schema.get("type"), str) and kind.isupper():
        kind = schema["type"] = kind.lower()
    schema |= {key: as_number(schema[key]) for key in COUNTS if key in schema}
    if kind in ("integer", "number") and isinstance(schema.get("enum"), list):
        schema["enum"] = list(map(as_number, schema["enum"]))
    if schema.get("nullable") is True:
        if isinstance(kind, str) and kind != "null":
            schema["type"] = [kind, "null"]
        for key, null in (("enum", None), ("anyOf", {"type": "null"})):
            if isinstance(schema.get(key), list) and null not in schema[key]:
                schema[key] = [*schema[key], null]
    return schema


def without_old_keywords(given: Schema) -> Schema:
    schema = {key: value for key, value in given.items() if key != "$schema"}
    if isinstance(schema.get("items"), list):
        schema["prefixItems"] = schema["items"]
        schema["items"] = schema.pop("additionalItems", True)
    for flag, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if isinstance(schema.get(flag), bool) and schema.pop(flag) and bound in schema:
            schema[flag] = schema.pop(bound)
    if isinstance(schema.get("dependencies"), dict):
        for key, needed in schema.pop("dependencies").items():
            keyword = "dependentRequired" if isinstance(needed, list) else "dependentSchemas"
            schema.setdefault(keyword, {})[key] = needed
    return schema


def standardized(schema: Any) -> Any:
    return rewritten(schema, without_dialect)


def in_latest_draft(schema: Any) -> Any:
    """Tools are joined into one schema, which has one draft."""
    return rewritten(schema, without_old_keywords)
