"""Functions and classes as tools, and a parse's value as one of them. Pydantic does both."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.inputs.python_values import adapter, is_instance
from gsgrt.knowledge.schema_dialects import Schema, rewritten

Tools = PathLike | Mapping[str, Any] | Sequence[Any] | Callable[..., Any]
KEPT_TOOLS = 1024
REFERENCE = r'"#/\$defs/([^"]+)"'


def name_of(tool: Any) -> str:
    if not (name := getattr(tool, "__name__", "")).isidentifier():
        raise error(f"a tool must be a dict, or a function or class with a name, not {tool!r:.80}")
    return name


@lru_cache(KEPT_TOOLS)
def adapter_for(tool: Any) -> Any:
    """A function's is that of a model with a field for each parameter."""
    import inspect

    adapter(int)  # which says if Pydantic is missing
    from pydantic import Field, PydanticUserError, create_model

    try:
        if not inspect.isroutine(tool):
            return adapter(tool)
        fields: dict[str, Any] = {}
        for key, own in inspect.signature(tool, eval_str=True).parameters.items():
            if own.kind in (own.VAR_POSITIONAL, own.VAR_KEYWORD):
                continue
            if own.annotation is own.empty or own.kind == own.POSITIONAL_ONLY:
                raise error(
                    f"`{key}` of {name_of(tool)} needs an annotation, and to take a keyword"
                )
            # Under an alias, since a model keeps some names for itself.
            default = ... if own.default is own.empty else own.default
            fields[f"field_{key}"] = own.annotation, Field(default, alias=key)
        return adapter(create_model(name_of(tool), **fields))
    except (NameError, PydanticUserError) as problem:
        cause = str(problem).partition("\n")[0].partition(". ")[0]
        name = getattr(tool, "__name__", tool)
        raise error(f"cannot read the types of {name}: {cause}") from None


def inlined(schema: Schema) -> Schema:
    """With no titles, and with each definition in its place, unless one holds itself."""
    definitions = schema.get("$defs", {})

    def expand(part: Schema) -> Schema:
        own = {key: value for key, value in part.items() if key not in ("title", "$defs")}
        name = str(own.pop("$ref", "")).removeprefix("#/$defs/")
        return expand(definitions[name]) | own if name else own

    uses = {name: re.findall(REFERENCE, json.dumps(own)) for name, own in definitions.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError:
        return schema
    whole: Schema = rewritten(schema, expand)
    return whole


def schema_for(tool: Any) -> Schema:
    """A docstring describes it and its arguments, in the style of Google, NumPy or Sphinx."""
    import docstring_parser
    from pydantic import PydanticUserError

    try:
        schema = inlined(adapter_for(tool).json_schema())
    except PydanticUserError as problem:
        raise error(f"{name_of(tool)} has no JSON Schema: {problem.message}") from None
    text = vars(tool).get("__doc__") if isinstance(tool, type) else getattr(tool, "__doc__", "")
    is_made_up = (text or "").startswith(f"{getattr(tool, '__name__', '')}(")  # by a dataclass
    parsed = docstring_parser.parse("" if is_made_up else text or "")
    for parameter in parsed.params:
        if parameter.description and (own := schema.get("properties", {}).get(parameter.arg_name)):
            own["description"] = " ".join(parameter.description.split())
    description = " ".join((parsed.description or "").split())
    return schema | ({"description": description} if description else {})


def definition(tool: Any) -> Any:
    """An SDK's own object, such as MCP's, has its fields."""
    if isinstance(tool, Mapping):
        return dict(tool)
    if is_instance(tool):
        return adapter(type(tool)).dump_python(tool, mode="json", by_alias=True, exclude_none=True)
    name, parameters = name_of(tool), schema_for(tool)
    return {"name": name, "description": parameters.get("description"), "parameters": parameters}


def as_json(given: Tools) -> str:
    """As a file would have them. A class by itself is the type of the whole form."""
    document: Any
    if isinstance(given, type):
        document = schema_for(given)
    else:
        document = list(given) if isinstance(given, list | tuple) else definition(given)
    try:
        return json.dumps(document, default=definition)
    except TypeError as problem:
        raise error(f"not a schema: {problem}") from None


def validated(tool: Any, value: Any) -> Any:
    kind = adapter_for(tool)
    from pydantic import ValidationError

    try:
        return kind.validate_json(json.dumps(value))
    except ValidationError as problem:
        first = problem.errors()[0]
        where = ".".join(map(str, (getattr(tool, "__name__", "value"), *first["loc"])))
        raise error(f"the form does not fit {where}: {first['msg']}") from None


def typed(value: Any, kind: Any) -> Any:
    """A call of a class gives an instance, and a call of a function gives it with its arguments."""
    import inspect

    is_list = isinstance(kind, list | tuple)
    tools = {getattr(own, "__name__", ""): own for own in (kind if is_list else [kind])}
    if isinstance(value, list) and (is_list or inspect.isroutine(kind)):
        return [typed(call, kind) for call in value]
    is_call = isinstance(value, dict) and value.keys() == {"name", "arguments"}
    if not (is_call and (tool := tools.get(str(value["name"])))):
        if is_list or inspect.isroutine(kind):
            raise error("the form is no call of any of these tools")
        return validated(kind, value)
    made = validated(tool, value["arguments"])
    if isinstance(tool, type):
        return made
    given = (key for key in type(made).model_fields if key in made.model_fields_set)
    return partial(tool, **{key.removeprefix("field_"): getattr(made, key) for key in given})
