"""Forms that are given as Python values, and so are JSON."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Mapping
from datetime import date, time, timedelta
from enum import Enum
from functools import partial
from typing import Any

from gsgrt.base.errors import NOWHERE, Place, error


def is_instance(value: object) -> bool:
    """Of a Pydantic model or a dataclass."""
    is_record = dataclasses.is_dataclass(value) or hasattr(value, "model_dump")
    return is_record and not isinstance(value, type)


def adapter(kind: Any) -> Any:
    try:
        from pydantic import TypeAdapter
    except ImportError:
        raise error("Python's types need pydantic", hint="pip install pydantic") from None
    return TypeAdapter(kind)


def plain(value: Any) -> Any:
    """For what `json` cannot write. A field that has its default was not said, and is left out."""
    from decimal import Decimal

    if isinstance(value, partial):
        import inspect

        given = inspect.signature(value.func).bind_partial(*value.args, **value.keywords)
        return {"name": value.func.__name__, "arguments": given.arguments}
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, Mapping):
        return dict(value)
    if not (is_instance(value) or isinstance(value, timedelta)):
        raise TypeError(f"JSON has no {type(value).__name__}")
    return adapter(type(value)).dump_python(
        value, mode="json", by_alias=True, exclude_defaults=True
    )


def form_text(form: object, place: Place = NOWHERE, what: str = "a form") -> str:
    if isinstance(form, str) and not isinstance(form, Enum):
        return form
    try:
        return json.dumps(form, ensure_ascii=False, allow_nan=False, default=plain)
    except (TypeError, ValueError, RecursionError) as problem:
        raise error(f"{what} must be text, or a JSON value: {problem}", place) from None


def as_calls(form: object) -> str:
    """If it is made of instances, the form that it is where their classes are tools."""
    items = form if isinstance(form, list | tuple) else [form]
    if not (items and all(map(is_instance, items))):
        return ""
    calls = [{"name": type(item).__name__, "arguments": item} for item in items]
    return form_text(calls if items is form else calls[0])
