"""Takes from CLDR what a language writes in and beside its figures."""

from __future__ import annotations

import re
from collections.abc import Iterator

from babel import Locale
from babel.numbers import get_decimal_symbol

from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.numbers.reader import folded

# A shorter abbreviation of a scale has too many other meanings.
SHORTEST_SCALE = 3


def unit_patterns(locale: Locale) -> dict[str, dict[str, dict[str, str]]]:
    """By unit, length and plural category. Babel has no public way to list them."""
    return dict(locale._data["unit_patterns"])


def unit_words(lengths: dict[str, dict[str, str]]) -> Iterator[str]:
    for patterns in lengths.values():
        for pattern in patterns.values():
            if "{0}" in pattern and (
                word := folded(pattern).replace("{0}", "").strip().rstrip(".")
            ):
                yield " ".join(word.split())


def decimal_mark_of(locale: Locale) -> str:
    return "," if get_decimal_symbol(locale) == "," else "."


def add_symbols(numerals: Numerals, calendar: Calendar, locale: Locale) -> None:
    numerals.decimal_mark = decimal_mark_of(locale)
    named = [set(unit_words(lengths)) for lengths in unit_patterns(locale).values()]
    units = set[str]().union(*named)
    named += [
        {w for w, own in calendar.units.items() if own == n} for n in set(calendar.units.values())
    ]
    single = (sorted(word for word in words if " " not in word) for words in named)
    numerals.synonyms += [words for words in single if len(words) > 1]
    units.update(calendar.units, calendar.periods, calendar.hour_marks)
    units = {unit for unit in units if len(unit) > 1 and " " not in unit}.union(numerals.units)
    for length in ("short", "long"):
        for patterns in locale.compact_decimal_formats.get(length, {}).values():
            for size, pattern in patterns.items():
                found = re.fullmatch(r"0\s?([^\W\d]+)(?:'\.'|\.)?", pattern.pattern)
                word = folded(found[1]) if found else ""
                if len(word) >= SHORTEST_SCALE and word not in units:
                    numerals.multipliers.setdefault(word, int(size))
    numerals.units = sorted(units.difference(numerals.ordinal_endings))
