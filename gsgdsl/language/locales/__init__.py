"""Builds a language's tables from CLDR and numerals.toml, so that the runtime needs neither.

The libraries take a tenth of a second to import, so import this only for a `language`.
"""

from __future__ import annotations

import tomllib
from functools import cache
from typing import Any

from babel import Locale

from gsgdsl.language.locales.calendar import add_figures, calendar_of, wordless_calendar
from gsgdsl.language.locales.regions import UNDETERMINED, Locales, locales_of
from gsgdsl.language.locales.spellings import numerals_of
from gsgdsl.language.locales.symbols import add_symbols, decimal_mark_of
from gsgdsl.resources import bundled
from gsgrt.inputs.conventions import Calendar, Numerals

__all__ = ["UNDETERMINED", "code_named", "conventions", "figures_of", "locales_of"]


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


def calendar_for(locales: Locales) -> Calendar:
    calendar = calendar_of(locales.words) if locales.words else wordless_calendar(locales.figures)
    add_figures(calendar, locales.figures)
    return calendar


def figures_of(code: str) -> tuple[Numerals, Calendar]:
    """Enough of a known code's tables to read figures, in a small part of the time for all."""
    locales = locales_of(code)
    assert locales
    return Numerals(decimal_mark_of(locales.words) if locales.words else ""), calendar_for(locales)


@cache
def conventions(locales: Locales) -> tuple[Numerals, Calendar]:
    locale = locales.words
    numerals = numerals_of(locale) if locale else Numerals()
    calendar = calendar_for(locales)
    listed = tomllib.loads((bundled("grammars") / "numerals.toml").read_text(encoding="utf-8"))
    for section in (listed["any"], listed.get(locale.language, {}) if locale else {}):
        extend(numerals, section.get("numerals", {}))
        extend(calendar, section.get("calendar", {}))
    if locale:
        add_symbols(numerals, calendar, locale)
    return numerals, calendar
