"""The circumstances in which a sentence is said."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, NamedTuple, TypedDict, cast

from gsgrt.base.errors import NOWHERE, Place, error, near_match
from gsgrt.base.patterns import regex
from gsgrt.inputs.python_values import form_text

ZONED = regex(r"(.*)\[!?([\w+/-]{1,64})\]")  # as in RFC 9557
SOME_DAY = datetime(2024, 5, 15, 10, 30)  # `now` for a rule's example, and for a pair with none

# For one slot: each value, alone or before its synonyms.
Names = list[str | tuple[str, ...]]


class Context(TypedDict, total=False):
    now: str  # the time of speaking, in ISO 8601
    previous: str  # the form so far
    prompt: str  # what the program last said to its user
    names: dict[str, Names]  # for each slot, more values that it may have


class Request(NamedTuple):
    sentence: str
    context: Context


KEYS = tuple(Context.__annotations__)


def moment_of(now: str) -> datetime:
    """A zone's name may follow, as in `2022-03-15T09:00[Europe/Paris]`."""
    if not (zoned := ZONED.fullmatch(now)):
        return datetime.fromisoformat(now)
    from zoneinfo import ZoneInfo

    moment, zone = datetime.fromisoformat(zoned[1]), ZoneInfo(zoned[2])
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def read_now(given: object, place: Place = NOWHERE) -> str:
    if isinstance(given, date):
        zone = getattr(getattr(given, "tzinfo", None), "key", None)
        given = given.isoformat() + (f"[{zone}]" if zone else "")
    hint = "write it as 2022-03-15T09:00, with any zone after it: +01:00 or [Europe/Paris]"
    try:
        if isinstance(given, str) and 1 < moment_of(given).year < 9999:
            return given
    except (LookupError, OSError):
        raise error(f'"now" names no known time zone: {given}', place, hint) from None
    except (ValueError, OverflowError):
        pass
    raise error(f'"now" is not a time: {str(given)[:80]}', place, hint)


def read_name(slot: str, given: Any, place: Place) -> str | tuple[str, ...]:
    if isinstance(given, dict) and given.keys() <= {"value", "synonyms"}:
        synonyms = given.get("synonyms", [])
        given = [given.get("value"), *synonyms] if isinstance(synonyms, list | tuple) else None
    if isinstance(given, str):
        return given
    if isinstance(given, list | tuple) and given and all(isinstance(n, str) for n in given):
        return tuple(given)
    hint = 'a name is a string, or {"value": "Robert", "synonyms": ["Bob"]}'
    raise error(f'"names" has something that is no name under "{slot}"', place, hint)


def read_names(given: object, place: Place) -> dict[str, Names]:
    if not (isinstance(given, Mapping) and all(isinstance(slot, str) for slot in given)):
        raise error('"names" must be an object, with an array of strings for each slot', place)
    names = {}
    for slot, listed in given.items():
        if isinstance(listed, Mapping):
            listed = [{"value": value, "synonyms": others} for value, others in listed.items()]
        if not isinstance(listed, list | tuple):
            raise error(f'"names" must have an array of strings for "{slot}"', place)
        are_plain = set(map(type, listed)) <= {str}
        names[slot] = list(listed if are_plain else (read_name(slot, n, place) for n in listed))
    return names


def read_previous(given: object, place: Place) -> str:
    return form_text(given, place, '"previous"')


def read_context(given: object, place: Place = NOWHERE, is_strict: bool = True) -> Context | None:
    """A file of pairs is not strict: what else it has is for another tool, as extra columns are."""
    if not isinstance(given, Mapping):
        if is_strict and given is not None:
            raise error(f'"context" must be an object, with any of {", ".join(KEYS)}', place)
        return None
    for key in (key for key in given if key not in KEYS and is_strict):
        hint = near_match(str(key), KEYS) or f"the keys are {', '.join(KEYS)}"
        raise error(f'a context has no key "{key}"', place, hint)
    fields = {key: given[key] for key in KEYS if given.get(key) not in (None, "")}
    if not isinstance(fields.get("prompt", ""), str):
        raise error('"prompt" must be a string', place)
    for key, read in (("now", read_now), ("previous", read_previous), ("names", read_names)):
        if key in fields:
            fields[key] = read(fields[key], place)
    return cast(Context, fields) or None
