"""Works out from the pairs' dates and times which region's figures their sentences have."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gsgdsl.auto.libraries import code_of
from gsgdsl.auto.splitting import ENGLISH, SAMPLE, Pairs
from gsgdsl.induction.writing.statements import Declaration, with_strings
from gsgrt.forms.terms import Kind, parts
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.times import clock, dates
from gsgrt.inputs.values import outermost

# Between them, these have each order and each mark. The first of those that read most is taken.
REGIONS = ("GB", "US", "CH", "DE", "FI", "ID", "JP", "PA", "DK")
FIGURES = re.compile(r"\d[./-]\d")


class Typed(NamedTuple):
    sentence: str
    value: str  # a date or a time of its form, which it does not have as the form does


def typed_in(pairs: Pairs) -> list[Typed]:
    typed = [
        Typed(sentence, value)
        for sentence, form in pairs
        if FIGURES.search(sentence)
        for part in parts(form)
        if part.kind == Kind.STRING and part.text not in sentence
        for value in part.text.split("T")
        if dates.ISO.fullmatch(value) or clock.ISO.fullmatch(value)
    ]
    return typed[:: len(typed) // SAMPLE + 1]


def count_read(calendar: Calendar, typed: Sequence[Typed]) -> int:
    """`25/03` counts only where days come first, although it is read anywhere."""
    readers = dates.Dates(Numerals(), calendar, swaps=False), clock.Clock(Numerals(), calendar)
    count = 0
    for sentence, value in typed:
        read = {text for reader in readers for *_, text in outermost(reader.find(sentence, {}))}
        count += value in read or f"-{value[4:]}" in read  # a form may add the year
    return count


def best_code(language: str, typed: Sequence[Typed], has_numbers: bool) -> str:
    """A region that would read the forms' numbers by another decimal mark is passed over."""
    from gsgdsl.language.locales import UNDETERMINED, figures_of  # slow to import

    codes = [language] if language else []
    codes += [f"{language or UNDETERMINED}-{region}" for region in REGIONS]
    best, most, usual_mark = language, 0, figures_of(codes[0])[0].decimal_mark
    for code in codes:
        numerals, calendar = figures_of(code)
        if has_numbers and numerals.decimal_mark != usual_mark:
            continue
        if (count := count_read(calendar, typed)) > most:
            best, most = code, count
        if most == len(typed):
            break
    return best


def with_region(splitting: list[Declaration], pairs: Pairs) -> tuple[list[Declaration], list[str]]:
    """The statements, with a region if one reads more of the pairs, and any sentence to say so."""
    language = code_of(splitting)
    if not (typed := typed_in(pairs)):
        return splitting, []
    has_numbers = any(part.kind == Kind.NUMBER for _, form in pairs for part in parts(form))
    if (code := best_code(language, typed, has_numbers)) == language:
        return splitting, []
    statement = with_strings("replace language" if ENGLISH in splitting else "language", code)
    others = [other for other in splitting if other.keywords != "language"]
    return [*others, statement], [described(code)]


def described(code: str) -> str:
    from gsgdsl.language.locales import figures_of

    calendar = figures_of(code)[1]
    first = "year" if calendar.year_first else "day" if calendar.day_first else "month"
    return f"Dates in figures have the {first} first, and a time is 15{calendar.time_mark}30."
