"""Requests and their tool calls, as a chat's `messages` or as flat objects.

A call becomes `{"name": ..., "arguments": {...}}`, and several become an array.
"""

from __future__ import annotations

import itertools
import json
from contextlib import suppress
from typing import Any

from gsgrt.base.errors import GsgError, Place, error
from gsgrt.inputs.formats.frames import tidy
from gsgrt.inputs.formats.pairs import SENTENCE, Pair
from gsgrt.inputs.rows import heading

Fields = dict[str, Any]
REQUEST = (*SENTENCE, "prompt", "instruction", "user")
CALLS = ("tool call", "function call")
ANSWERS = "answers"
ARGUMENTS = ("argument", "arg", "parameter")


def field(fields: Fields, names: tuple[str, ...]) -> Any:
    given = {heading(key): value for key, value in fields.items() if value is not None}
    return next((given[name] for name in names if name in given), None)


def decoded(value: Any, what: str, place: Place) -> Any:
    """JSON is often kept in a string."""
    try:
        return json.loads(value.strip() or "null") if isinstance(value, str) else value
    except (ValueError, RecursionError) as problem:
        cause = getattr(problem, "msg", "too large")
        raise error(f"{what} are not JSON: {cause}, in {value[:200]}", place) from None


def listed(calls: Any, place: Place) -> list[Any]:
    calls = decoded(calls, "the calls", place)
    return calls if isinstance(calls, list) else [] if calls is None else [calls]


def plain_call(call: Any, place: Place) -> Fields:
    if isinstance(call, dict) and isinstance(call.get("function"), dict):
        call = call["function"]
    if not (isinstance(call, dict) and isinstance(name := call.get("name"), str) and name):
        raise error('a tool call must be an object with a "name"', place)
    arguments = decoded(field(call, ARGUMENTS), f"the arguments of {name}", place)
    if not isinstance(arguments, dict | None):
        raise error(f"the arguments of {name} must be an object", place)
    return {"name": name, "arguments": arguments or {}}


def has_calls(fields: Fields, has_form: bool) -> bool:
    """An object that `has_form` as any pair does keeps it, unless that is calls in a wrapping."""
    if not has_form and ("messages" in fields or any(heading(key) in CALLS for key in fields)):
        return True
    with suppress(GsgError):
        calls = listed(fields.get(ANSWERS), Place())
        plain = [plain_call(call, Place()) for call in calls]
        is_wrapped = any(
            "function" in call or isinstance(call.get("arguments"), str) for call in calls
        )
        return bool(plain) and (is_wrapped or not has_form)
    return False


def text_of(content: Any, place: Place) -> str:
    if isinstance(content, list) and all(isinstance(part, dict) for part in content):
        content = " ".join(part["text"] for part in content if isinstance(part.get("text"), str))
    if not isinstance(content, str):
        raise error('expected the request as a string, in "query" or a user\'s "content"', place)
    return tidy(content)


def turns(messages: Any, place: Place) -> list[tuple[Any, Any]]:
    """What a user said, and the calls that came next. Later calls depend on what tools gave."""
    messages = decoded(messages, "the messages", place)
    if not (isinstance(messages, list) and all(isinstance(m, dict) for m in messages)):
        raise error('"messages" must be an array of objects', place)
    spoken = (m for m in messages if m.get("role") not in ("system", "developer"))
    return [
        (asked.get("content"), field(reply, CALLS))
        for asked, reply in itertools.pairwise(spoken)
        if asked.get("role") == "user"
    ]


def read_calls(fields: Fields, place: Place) -> list[Pair]:
    """A request with no call gives no pair."""
    if "messages" in fields:
        found = turns(fields["messages"], place)
    else:
        found = [(field(fields, REQUEST), field(fields, (*CALLS, heading(ANSWERS))))]
    pairs = []
    for request, given in found:
        if calls := [plain_call(call, place) for call in listed(given, place)]:
            form = json.dumps(calls if calls[1:] else calls[0], ensure_ascii=False)
            pairs.append(Pair(place, text_of(request, place), form))
    return pairs
