"""Builds a language's tables from CLDR and numerals.toml, so that the runtime needs neither.

The libraries take a tenth of a second to import, so import this only for a `language`.
"""

from __future__ import annotations

import tomllib
from functools import cache
from typing import Any

from babel import Locale, UnknownLocaleError

from gsgdsl.language.locales.calendar import calendar_of
from gsgdsl.language.locales.spellings import numerals_of
from gsgdsl.language.locales.symbols import add_symbols
from gsgdsl.resources import bundled
from gsgrt.inputs.conventions import Calendar, Numerals


def locale_of(code: str) -> Locale | None:
    try:
        return Locale.parse(code.replace("-", "_")) if code.isascii() else None
    except (ValueError, UnknownLocaleError):
        return None


def code_named(name: str) -> str:
    """The code of the language that has this name in English, if any has."""
    names = Locale("en").languages.items()
    return next((code for code, own in names if own.casefold() == name.casefold()), "")


def extend(table: Numerals | Calendar, more: dict[str, Any]) -> None:
    for key, value in more.items():
        own = getattr(table, key)
        if isinstance(own, list):
            value = own + value
        setattr(table, key, own | value if isinstance(own, dict) else value)


@cache
def conventions(locale: Locale) -> tuple[Numerals, Calendar]:
    numerals, calendar = numerals_of(locale), calendar_of(locale)
    listed = tomllib.loads((bundled("grammars") / "numerals.toml").read_text(encoding="utf-8"))
    for section in (listed["any"], listed.get(locale.language, {})):
        extend(numerals, section.get("numerals", {}))
        extend(calendar, section.get("calendar", {}))
    add_symbols(numerals, calendar, locale)
    return numerals, calendar
