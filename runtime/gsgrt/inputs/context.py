"""The circumstances in which a sentence is said."""

from __future__ import annotations

import json
from datetime import datetime
from typing import TypedDict, cast

from gsgrt.base.errors import Place, error


class Context(TypedDict, total=False):
    now: str  # the time of speaking, in ISO 8601
    previous: str  # the form so far
    prompt: str  # what the program last said to its user
    names: dict[str, list[str]]  # for each slot, more values that it may have


def is_list_of_strings(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def read_context(given: object, place: Place) -> Context | None:
    """From JSON. Whatever else it has is for another tool, as a table's extra columns are."""
    if not isinstance(given, dict):
        return None
    fields = {
        key: given[key] for key in Context.__annotations__ if given.get(key) not in (None, "")
    }
    if not isinstance(fields.get("previous", ""), str):
        fields["previous"] = json.dumps(fields["previous"], ensure_ascii=False)
    for key, value in fields.items():
        if key == "names":
            if not (isinstance(value, dict) and all(map(is_list_of_strings, value.values()))):
                raise error('"names" must have an array of strings for each slot', place)
        elif not isinstance(value, str):
            raise error(f'"{key}" must be a string', place)
    if "now" in fields:
        try:
            datetime.fromisoformat(fields["now"])
        except ValueError:
            hint = "write it as 2022-03-15T09:00"
            raise error(f'"now" is not a time: {fields["now"]}', place, hint) from None
    return cast(Context, fields) or None
