"""Finds the schema, or the tools, in what OpenAI, Anthropic, Gemini and MCP wrap them in."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gsgrt.base.errors import Place, error, warn

# Keys are compared in lowercase and without underscores, since SDKs spell them both ways.
PARAMETERS = ("parameters", "inputschema", "parametersjsonschema", "argsschema")
TOOL_LISTS = ("tools", "functions", "functiondeclarations")
SCHEMAS = ("schema", "jsonschema", "responseschema", "responsejsonschema")
SETTINGS = (
    *("responseformat", "text", "format", "outputformat", "outputconfig"),
    *("generationconfig", "config", "toolconfig", "result", "body", "params"),
)
OWN_KEYWORDS = ("properties", "items", "anyOf", "oneOf", "allOf", "$ref", "enum")
FREE_TEXT = {"properties": {"input": {"type": "string"}}, "required": ["input"]}


def folded(fields: dict[str, Any]) -> dict[str, Any]:
    return {k.replace("_", "").lower(): v for k, v in fields.items() if v is not None}


def unwrapped(document: Any) -> Any:
    """A list of tools, or else a schema. One that is in no known wrapper is the document itself."""
    if not isinstance(document, dict) or not document.keys().isdisjoint(OWN_KEYWORDS):
        return document
    fields = folded(document)
    lists = [fields[key] for key in TOOL_LISTS if isinstance(fields.get(key), list | dict)]
    if tools := next(filter(None, lists), None):
        return tools if isinstance(tools, list) else [tools]
    has_parameters = "name" in fields and not fields.keys().isdisjoint(PARAMETERS)
    is_wrapped_tool = isinstance(fields.get("function", fields.get("toolspec")), dict)
    if has_parameters or is_wrapped_tool or fields.get("type") in ("function", "custom"):
        return [document]
    for key in (*SCHEMAS, *SETTINGS):
        inner = fields.get(key)
        if isinstance(inner, dict) and (
            (content := unwrapped(inner)) is not inner or key in SCHEMAS
        ):
            return content
    return [] if lists else document


def each_tool(tools: list[Any]) -> Iterator[Any]:
    """Gemini, and OpenAI's namespaces, put them in groups."""
    for tool in tools:
        fields = folded(tool) if isinstance(tool, dict) else {}
        group = next((fields[k] for k in TOOL_LISTS if isinstance(fields.get(k), list)), None)
        yield from [tool] if group is None else each_tool(group)


def is_built_in(fields: dict[str, Any]) -> bool:
    """As `{"type": "web_search"}` and `{"googleSearch": {}}` are. The provider runs those."""
    if "name" in fields or not fields.keys().isdisjoint(PARAMETERS):
        return False
    if "type" in fields:
        return fields["type"] not in ("function", "custom")
    return len(fields) == 1 and all(isinstance(value, dict) for value in fields.values())


def parameters_of(tools: list[Any], file: str) -> dict[str, Any]:
    """The schema of each tool's arguments, by its name."""
    by_name: dict[str, Any] = {}
    for number, tool in enumerate(each_tool(tools), 1):
        outer = folded(tool) if isinstance(tool, dict) else {}
        inner = next((outer[k] for k in ("function", "custom", "toolspec") if k in outer), None)
        fields = folded(inner) if isinstance(inner, dict) else outer
        if is_built_in(fields):
            kind = fields.get("type") or next(iter(tool))
            warn(f"passed over tool {number}, {kind}, which has no name", Place(file), "")
            continue
        if not isinstance(name := fields.get("name"), str):
            raise error(f'tool {number} must be an object with a "name"')
        if name in by_name:
            raise error(f"there are two tools named {name}")
        default = FREE_TEXT if outer.get("type") == "custom" else {"additionalProperties": False}
        given = next(filter(None, map(fields.get, (*PARAMETERS, "schema"))), default)
        if "toolspec" in outer and isinstance(given, dict):
            given = given.get("json", given)
        if not isinstance(given, dict):
            raise error(f"the parameters of {name} must be a schema of an object")
        described = fields.get("description")
        by_name[name] = given | ({"description": described} if isinstance(described, str) else {})
    if not by_name:
        raise error("the list of tools is empty")
    return by_name


def descriptions_in(schema: str) -> dict[tuple[str, str], str]:
    """Of the properties of a plain schema, by the tool's name, if any, and the key. A tool's own
    is that of its "arguments"."""
    descriptions: dict[tuple[str, str], str] = {}

    def visit(value: Any, tool: str) -> None:
        if isinstance(value, dict):
            with suppress(LookupError, TypeError):
                tool = str(value["if"]["properties"]["name"]["const"])
            for key, inner in value.items():
                if isinstance(inner, dict) and isinstance(inner.get("description"), str):
                    descriptions[tool, key] = inner["description"]
        for inner in value.values() if isinstance(value, dict) else value:
            if isinstance(inner, dict | list):
                visit(inner, tool)

    visit([json.loads(schema or "0")], "")
    return descriptions


def schema_of_calls(parameters: dict[str, Any]) -> dict[str, Any]:
    """One call, or an array of them. A tool's own references are into its parameters."""
    by_name = {
        name: {"type": "object", **given, "$id": f"urn:tool:{number}"}
        for number, (name, given) in enumerate(parameters.items(), 1)
    }
    # With `if`, a fault is reported for the tool that was called, and not for them all.
    call = {
        "type": "object",
        "properties": {"name": {"enum": list(by_name)}, "arguments": {}},
        "required": ["name", "arguments"],
        "additionalProperties": False,
        "allOf": [
            {
                "if": {"properties": {"name": {"const": name}}, "required": ["name"]},
                "then": {"properties": {"arguments": arguments}},
            }
            for name, arguments in by_name.items()
        ],
    }
    one = {"$ref": "#/$defs/call"}
    several = {"type": "array", "items": one, "minItems": 1}
    return {"$defs": {"call": call}, "if": {"type": "array"}, "then": several, "else": one}


def schemas_by_tool(document: Any) -> dict[str, Any]:
    """What each tool's calls must satisfy, if `schema_of_calls` made the document."""
    with suppress(LookupError, TypeError, AttributeError):
        branches = document["$defs"]["call"]["allOf"]
        by_tool = {own["if"]["properties"]["name"]["const"]: own["then"] for own in branches}
        parameters = {tool: own["properties"]["arguments"] for tool, own in by_tool.items()}
        if document == schema_of_calls(parameters):
            return by_tool
    return {}


def has_tools(schema: str) -> bool:
    return bool(schemas_by_tool(json.loads(schema or "0")))
