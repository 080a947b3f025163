"""Tool calls, however they are wrapped.

A call becomes `{"name": ..., "arguments": {...}}`, and several become an array.
"""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

from gsgrt.base.errors import GsgError, Place, error
from gsgrt.inputs.rows import heading

Fields = dict[str, Any]
CALLS = ("tool call", "function call", "toolcall", "functioncall")
ANSWERS = "answers"
ARGUMENTS = ("argument", "arg", "parameter", "param", "input")
WRAPPERS = ("function", "custom", "functioncall", "function call", "tooluse")
FREE_TEXT = ("custom", "custom_tool_call")  # the types of call whose input is no JSON


def field(fields: Fields, names: tuple[str, ...]) -> Any:
    given = {heading(key): value for key, value in fields.items() if value is not None}
    return next((given[name] for name in names if name in given), None)


def decoded(value: Any, what: str, place: Place) -> Any:
    """JSON is often kept in a string, and a log may put that in a string again."""
    try:
        while isinstance(value, str):
            value = json.loads(value.strip() or "null")
    except (ValueError, RecursionError) as problem:
        cause = getattr(problem, "msg", "too large")
        raise error(f"{what} are not JSON: {cause}, in {value[:200]}", place) from None
    return value


def listed(calls: Any, place: Place) -> list[Any]:
    calls = decoded(calls, "the calls", place)
    return calls if isinstance(calls, list) else [] if calls is None else [calls]


def plain_call(call: Any, place: Place) -> Fields:
    call = decoded(call, "the calls", place)
    takes_text = isinstance(call, dict) and call.get("type") in FREE_TEXT
    if isinstance(call, dict) and isinstance(inner := field(call, WRAPPERS), dict):
        call = inner
    if not (isinstance(call, dict) and isinstance(name := call.get("name"), str) and name):
        raise error('a tool call must be an object with a "name"', place)
    given = field(call, ARGUMENTS)
    if given is None and (unknown := [key for key in call if holds_arguments(call, key)]):
        hint = 'they go under "arguments" or "input"'
        raise error(f'the call of {name} has no arguments, but has "{unknown[0]}"', place, hint)
    arguments = (
        {"input": given} if takes_text else decoded(given, f"the arguments of {name}", place)
    )
    if not isinstance(arguments, dict | None):
        raise error(f"the arguments of {name} must be an object", place)
    return {"name": name, "arguments": arguments or {}}


def holds_arguments(call: Fields, key: str) -> bool:
    """Whether it may, being none of the keys that only identify a call."""
    is_label = heading(key).split(" ")[-1] in ("name", "type", "id", "tooluseid", "index", "statu")
    return not is_label and call[key] not in (None, "", {}, [])


def has_calls(fields: Fields, has_form: bool) -> bool:
    """An object that `has_form` as any pair does keeps it, unless that is calls in a wrapping."""
    if not has_form and any(heading(key) in CALLS for key in fields):
        return True
    with suppress(GsgError):
        calls = listed(fields.get(ANSWERS), Place())
        plain = [plain_call(call, Place()) for call in calls]
        is_wrapped = any(
            isinstance(call, str) or "function" in call or isinstance(call.get("arguments"), str)
            for call in calls
        )
        return bool(plain) and (is_wrapped or not has_form)
    return False
