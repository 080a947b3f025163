"""A JSON Schema that every answer must satisfy. The jsonschema library, which is slow to import,
judges that. It is given no way to fetch anything.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from gsgrt.base import limits
from gsgrt.base.errors import NOWHERE, Place, error, located, warn
from gsgrt.base.files import PathLike, read_text
from gsgrt.inputs.corpus import Example

MOST_LISTED = 5
PARAMETERS = ("parameters", "input_schema", "inputSchema")
LOCAL_ONLY = "a $ref must point into this file, as #/$defs/name does"


def path_text(path: Sequence[str | int]) -> str:
    return "".join(f"/{step}" for step in path) or "/"


def shortened(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:100]} ... {text[-95:]}"


def validator_for(document: Any) -> Any:
    from jsonschema import validators

    is_named = isinstance(document, dict) and isinstance(document.get("$schema"), str)
    latest = validators.Draft202012Validator
    return validators.validator_for(document, latest) if is_named else latest


def check_keywords(document: Any, kind: Any, what: str) -> None:
    from jsonschema.exceptions import SchemaError, best_match

    try:
        kind.check_schema(document)
    except SchemaError as problem:
        cause = best_match(problem.context) or problem
        where = path_text(cause.absolute_path)
        raise error(f"{what} is wrong at {where}: {shortened(cause.message)}") from None


class Subschema(NamedTuple):
    """A part of a schema, with what resolves the references in it."""

    contents: Any
    resolver: Any
    draft: Any

    def inner(self, contents: Any) -> Subschema:
        resource = self.draft.create_resource(contents if isinstance(contents, dict) else {})
        return Subschema(contents, self.resolver.in_subresource(resource), self.draft)

    def targets(self) -> Iterator[Subschema]:
        from referencing.exceptions import Unresolvable

        for key in ("$ref", "$dynamicRef", "$recursiveRef"):
            if key in self.contents:
                try:
                    found = self.resolver.lookup(str(self.contents[key]))
                except (Unresolvable, ValueError, TypeError):
                    raise error(f"cannot find {self.contents[key]}", hint=LOCAL_ONLY) from None
                yield Subschema(found.contents, found.resolver, self.draft)

    def beside(self) -> Iterator[Any]:
        """The schemas that it applies to the very same value."""
        for key in ("allOf", "anyOf", "oneOf"):
            yield from self.contents.get(key, ())
        yield from (self.contents.get(key) for key in ("not", "if", "then", "else"))
        yield from self.contents.get("dependentSchemas", {}).values()


def check_references(root: Subschema, kind: Any) -> None:
    waiting, same_value = [root], dict[int, list[int]]()
    while waiting:
        part = waiting.pop()
        if isinstance(part.contents, dict) and id(part.contents) not in same_value:
            targets = list(part.targets())
            for target in targets:
                if id(target.contents) not in same_value:
                    check_keywords(target.contents, kind, "the target of a $ref")
            same_value[id(part.contents)] = [
                *map(id, part.beside()),
                *(id(target.contents) for target in targets),
            ]
            waiting += [*map(part.inner, part.draft.subresources_of(part.contents)), *targets]
    try:
        TopologicalSorter(same_value).prepare()
    except CycleError:
        raise error("a $ref leads back to itself without going into the value") from None


class JsonSchema:
    def __init__(self, text: str) -> None:
        from referencing import Registry
        from referencing.jsonschema import specification_with

        document = json.loads(text)
        check_keywords(document, kind := validator_for(document), "the schema")
        draft = specification_with(kind.ID_OF(kind.META_SCHEMA))
        resolver = Registry[Any]().resolver_with_root(draft.create_resource(document))
        self.root = Subschema(document, resolver, draft)
        check_references(self.root, kind)
        self._validator = kind(document, registry=Registry())

    def fault(self, form: str) -> str:
        """Why this JSON text breaks the schema, or nothing."""
        from jsonschema.exceptions import best_match

        try:
            found = best_match(self._validator.iter_errors(json.loads(form)))
        except (ValueError, OverflowError):
            return "a number in it is too large"
        return f"at {path_text(found.absolute_path)}, {shortened(found.message)}" if found else ""

    def warn_of_faults(self, examples: Sequence[Example]) -> None:
        faults = [(e.place, fault) for e in examples if (fault := self.fault(e.logical_form))]
        for place, fault in faults[:MOST_LISTED]:
            warn(f"the form breaks the schema, but is kept: {fault}", place, "")
        if faults[MOST_LISTED:]:
            hint = "the model will never give such a form"
            warn(f"in all, {len(faults)} of {len(examples)} forms break the schema", NOWHERE, hint)


@lru_cache(maxsize=16)
def schema_of(text: str) -> JsonSchema:
    return JsonSchema(text)


def tools_in(document: Any) -> list[Any] | None:
    """None for a plain schema."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else None
    for key in ("tools", "functions"):
        if isinstance(document.get(key), list) and "properties" not in document:
            return list(document[key])
    is_tool = "name" in document and not document.keys().isdisjoint(PARAMETERS)
    return [document] if is_tool or document.get("type") == "function" else None


def schema_of_calls(tools: list[Any]) -> dict[str, Any]:
    """One call, or an array of them. A tool's own references are into its parameters."""
    by_name: dict[str, Any] = {}
    for number, tool in enumerate(tools, 1):
        tool = tool.get("function", tool) if isinstance(tool, dict) else tool
        if not (isinstance(tool, dict) and isinstance(name := tool.get("name"), str)):
            raise error(f'tool {number} must be an object with a "name"')
        if name in by_name:
            raise error(f"there are two tools named {name}")
        given = next(filter(None, map(tool.get, PARAMETERS)), {"additionalProperties": False})
        if not isinstance(given, dict):
            raise error(f"the parameters of {name} must be a schema of an object")
        given.pop("$schema", None)  # all the tools are of one draft, the latest
        check_keywords(given, validator_for(given), f"the schema of {name}")
        by_name[name] = {"type": "object", **given, "$id": f"urn:tool:{number}"}
    if not by_name:
        raise error("the list of tools is empty")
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


def read_schema(path: PathLike) -> str:
    """The text of a sound, plain schema, from a file with one or with definitions of tools."""
    file = os.fspath(path)
    with located(Place(file)):
        try:
            document = json.loads(read_text(path))
            tools = tools_in(document)
            text = json.dumps(
                document if tools is None else schema_of_calls(tools), allow_nan=False
            )
            schema_of(text)
        except json.JSONDecodeError as problem:
            place = Place(file, problem.lineno, problem.colno)
            raise error(f"not JSON: {problem.msg}", place) from None
        except ValueError as problem:
            raise error(f"not a schema: {problem}") from None
        except RecursionError:
            raise error(limits.DEPTH.refusal("the schema")) from None
    return text
