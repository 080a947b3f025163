"""A JSON Schema that every answer must satisfy. The jsonschema library, which is slow to import,
judges what `plain_schemas.py` cannot. It is given no way to fetch anything.
"""

from __future__ import annotations

import itertools
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from gsgrt.base import limits
from gsgrt.base.errors import NOWHERE, Place, error, located, warn
from gsgrt.base.files import read_text
from gsgrt.base.patterns import regex
from gsgrt.inputs.context import Names
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.plain_schemas import Check, Resource, Undecided
from gsgrt.knowledge.python_tools import Tools, as_json
from gsgrt.knowledge.schema_dialects import IN_PLACE, in_latest_draft, schemas_under, standardized
from gsgrt.knowledge.schema_faults import (
    Fault,
    causes,
    describe,
    is_listed,
    lacking,
    path_text,
    shortened,
)
from gsgrt.knowledge.schema_wrappers import (
    parameters_of,
    schema_of_calls,
    schemas_by_tool,
    unwrapped,
)

MOST_LISTED, KEPT_FORMS = 5, 256
LOCAL_ONLY = "a $ref must point into this file, as #/$defs/name does"
# The keywords that can refuse a value by themselves, and those that do so through other schemas.
ASSERTIONS = regex(
    "type|enum|const|multipleOf|pattern|required|uniqueItems|not|oneOf|contains|dependencies"
    "|dependentRequired|(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum"
)
HOLDERS = {*IN_PLACE, "properties", "patternProperties", "dependentSchemas"} - {"if"}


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
    from graphlib import CycleError, TopologicalSorter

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


def with_exact_multiples(kind: Any) -> Any:
    """The library divides binary fractions, by which 19.99 is no multiple of 0.01."""
    from jsonschema import ValidationError, validators

    def multiple_of(validator: Any, step: float, value: Any, _: Any) -> Iterator[Any]:
        if validator.is_type(value, "number") and Fraction(str(value)) % Fraction(str(step)):
            yield ValidationError(f"{value!r} is not a multiple of {step}")

    return validators.extend(kind, {"multipleOf": multiple_of})


class Validators:
    """The library's, for the whole and for each tool's calls. Making them checks the schema."""

    def __init__(self, document: Any) -> None:
        from referencing import Registry
        from referencing.jsonschema import specification_with

        check_keywords(document, kind := validator_for(document), "the schema")
        draft = specification_with(kind.ID_OF(kind.META_SCHEMA))
        resolver = Registry[Any]().resolver_with_root(draft.create_resource(document))
        self.root = Subschema(document, resolver, draft)
        check_references(self.root, kind)
        if isinstance(document, dict):  # or a $ref to the root would undo the exact multiples
            document = {key: value for key, value in document.items() if key != "$schema"}
        self.whole = with_exact_multiples(kind)(document, registry=Registry())
        self.by_tool: dict[str | None, Any] = {
            tool: type(self.whole)(own, registry=Registry())
            for tool, own in schemas_by_tool(document).items()
        }


class JsonSchema:
    def __init__(self, text: str) -> None:
        self.document = json.loads(text)
        self.faults = lru_cache(KEPT_FORMS)(self._faults)
        self._plain: Check | None = None
        self._plain_by_tool: dict[str | None, Check] = {}
        try:
            self._plain = Resource(self.document).check
            tools = schemas_by_tool(self.document).items()
            self._plain_by_tool = {tool: Resource(own).check for tool, own in tools}
        except Undecided:
            self.validators = Validators(self.document)

    @cached_property
    def validators(self) -> Validators:
        return Validators(self.document)

    @property
    def root(self) -> Subschema:
        return self.validators.root

    def _errors(self, value: Any, tool: str | None = None) -> Iterable[Fault]:
        if self._plain:
            with suppress(Undecided):
                return self._plain_by_tool.get(tool, self._plain)(value, ())
        validator = self.validators.by_tool.get(tool, self.validators.whole)
        return list(validator.iter_errors(value))

    def fault(self, form: str) -> str:
        """Why this JSON text breaks the schema, or nothing."""
        try:
            return describe(self._errors(json.loads(form)))
        except (ValueError, OverflowError):
            return "a number in it is too large"

    def _faults(self, form: str) -> list[Fault]:
        """A call is held against its own tool alone, which takes a fraction of the time."""
        value = json.loads(form)
        is_call = isinstance(value, dict) and value.keys() == {"name", "arguments"}
        errors = self._errors(value, str(value["name"]) if is_call else None)
        return [cause for fault in errors for cause in causes(fault)]

    def verdict(self, form: str, names: Mapping[str, Names] | None) -> tuple[str, tuple[str, ...]]:
        """Any fault but a lack, and the required keys that it lacks. An `enum` also has `names`."""
        try:
            faults = self.faults(form)
        except (ValueError, OverflowError):
            return "a number in it is too large", ()
        others = (f for f in faults if f.validator != "required" and not is_listed(f, names or {}))
        return describe(others), tuple(dict.fromkeys(k for f in faults for k in lacking(f)))

    def warn_of_faults(self, examples: Sequence[Example]) -> None:
        """A dialogue's form may still lack something."""
        has_dialogues = any("previous" in (e.context or {}) for e in examples)

        def fault_of(example: Example) -> str:
            form, names = example.logical_form, (example.context or {}).get("names")
            return self.verdict(form, names)[0] if has_dialogues or names else self.fault(form)

        faults = [(e.place, fault) for e in examples if (fault := fault_of(e))]
        for place, fault in faults[:MOST_LISTED]:
            warn(f"the form breaks the schema, but is kept: {fault}", place, "")
        if faults[MOST_LISTED:]:
            hint = "the model will never give such a form"
            warn(f"in all, {len(faults)} of {len(examples)} forms break the schema", NOWHERE, hint)


@lru_cache(maxsize=16)
def schema_of(text: str) -> JsonSchema:
    return JsonSchema(text)


def assertions_in(part: Subschema, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """The keywords that can refuse a value, with their arguments."""
    if part.contents is False:
        yield "not", True
    if not isinstance(part.contents, dict) or id(part.contents) in seen:
        return
    seen.add(id(part.contents))
    for key, value in part.contents.items():
        if ASSERTIONS.fullmatch(key) and (key, value) not in (
            ("required", []),
            ("uniqueItems", False),
        ):
            yield key, value
        elif key in HOLDERS:
            for inner in schemas_under(key, value):
                yield from assertions_in(part.inner(inner), seen)
    for target in part.targets():
        yield from assertions_in(target, seen)


def refuse_idle(schema: JsonSchema, file: str) -> None:
    """Only for a file. A stored model may have such a schema, and still opens."""
    assertions = list(itertools.islice(assertions_in(schema.root, set()), 2))
    if assertions not in ([], [("type", "object")]):
        return
    fields = schema.root.contents if isinstance(schema.root.contents, dict) else {}
    unused = [k for k, v in fields.items() if v and isinstance(v, dict | list) and k not in HOLDERS]
    hint = 'a schema has keywords such as "properties" at its top, and tools have "parameters"'
    if unused:
        hint = f'nothing under "{unused[0]}" applies: {hint}'
    if unused or not assertions:
        raise error("the schema constrains nothing", Place(file), hint)
    warn("the schema allows any object", Place(file), hint)


def plain_schema(document: Any, file: str) -> Any:
    content = unwrapped(document)
    if not isinstance(content, list):
        return standardized(content)
    tools = {}
    for name, given in parameters_of(content, file).items():
        tools[name] = in_latest_draft(standardized(given))
        check_keywords(tools[name], validator_for(tools[name]), f"the schema of {name}")
    return schema_of_calls(tools)


def name_of(given: Tools) -> str:
    return os.fspath(given) if isinstance(given, str | os.PathLike) else "schema"


def read_any_schema(given: Tools) -> str:
    """The text of a sound, plain schema, from one or from definitions of tools."""
    file = name_of(given)
    with located(Place(file)):
        try:
            source = read_text(given) if isinstance(given, str | os.PathLike) else as_json(given)
            text = json.dumps(plain_schema(json.loads(source), file), allow_nan=False)
            Validators(json.loads(text))
        except json.JSONDecodeError as problem:
            place = Place(file, problem.lineno, problem.colno)
            raise error(f"not JSON: {problem.msg}", place) from None
        except ValueError as problem:
            raise error(f"not a schema: {problem}") from None
        except RecursionError:
            raise error(limits.DEPTH.refusal("the schema")) from None
    return text


def read_schema(given: Tools) -> str:
    """The same, for a model to keep to, so it must constrain something."""
    text = read_any_schema(given)
    refuse_idle(schema_of(text), name_of(given))
    return text
