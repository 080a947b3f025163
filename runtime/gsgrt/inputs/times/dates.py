"""Days of the calendar, with or without a year, and months of a year."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from gsgrt.base.patterns import regex
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.numbers.reader import Reading
from gsgrt.inputs.times.tokens import OTHER, Found, Lexer, Match, Numbers, find

# n: a number below 100, o: such an ordinal, y: a year, M: a month, l: a word that links them,
# T: what makes the number before it a time or a measure.
GAP = r"[l,./-]{0,3}"
ALONE = r"(?!T|[:.]n)"
DAY = rf"(?P<day>[no]){ALONE}"
YEAR = rf"(?:{GAP}(?P<year>y){ALONE})"
NAMED = (
    rf"(?P<month>M){GAP}{DAY}{YEAR}?l?",
    rf"(?P<month>M){GAP}{DAY}{YEAR}?",
    rf"(?P<month>M){GAP}(?P<day>[no])-?(?P<year>nn|nzn){ALONE}",
    rf"(?<![ny][:/-])(?P<day>[no]){GAP}(?P<month>M){YEAR}?",
    r"(?P<day>n)([/-])(?P<month>M)\2(?P<year>n)",
    rf"(?P<year>y){GAP}(?P<month>M){GAP}{DAY}l?",
    rf"(?P<month>M){YEAR}",
)
FIGURES = (
    r"(?<![ny][./-])(?P<figures>[ny]([./-])n\2[ny])(?![./-][ny])",
    r"(?<![ny][./-])(?P<figures>n[./-]n)(?![./-][ny]|T)",
)
ISO = regex(r"([0-9]{4}|-)-(0[1-9]|1[0-2])(?:-([0-9]{2}))?")
LEAP_YEAR = 2000
FIRST_SHORT_YEAR = 1969  # as in POSIX


def kind_of(number: Reading, figure: str) -> str:
    value = number.value
    if value is None or value.denominator != 1 or value < 0:
        return OTHER
    if value < 100 and len(figure) <= 2:
        return "o" if number.is_ordinal else "n"
    return "y" if 1000 <= value < 3000 and not number.is_ordinal else OTHER


def iso(year: int | None, month: int, day: int | None) -> str | None:
    if year is not None and year < 100:
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    try:
        text = date(year or LEAP_YEAR, month, 1 if day is None else day).isoformat()
    except ValueError:
        return None
    return text[:7] if day is None else text if year else f"-{text[4:]}"


class Dates:
    """With `swaps`, figures that can only be a date in the other order are read in that order."""

    def __init__(self, numerals: Numerals, calendar: Calendar, swaps: bool = True) -> None:
        self.calendar = c = calendar
        self.swaps = swaps
        measures = [word for word in (*c.units, *c.periods, *c.hour_marks) if len(word) > 1]
        phrases: dict[str, tuple[str, Any]] = dict.fromkeys(measures, ("T", None))
        for key in (key for key, n in numerals.ordinals.items() if n <= 31):
            for gap in (" ", "-", ""):
                phrases[key.replace(" ", gap)] = "o", numerals.ordinals[key]
        phrases |= dict.fromkeys(numerals.zeros, ("z", 0))
        phrases |= dict.fromkeys(c.date_links, ("l", None))
        phrases |= {word: ("M", month) for word, month in c.months.items()}
        self.lexer = Lexer(phrases, kind_of)
        closed = c.date_format[-1:].isalpha()  # by a word for the day or the year
        named = NAMED if closed else [shape.removesuffix("l?") for shape in NAMED[1:]]
        self.shapes = [(re.compile(shape), self._named) for shape in named]
        self.shapes += [(re.compile(shape), self._figures) for shape in FIGURES]

    def find(self, text: str, numbers: Numbers) -> Iterator[Found]:
        spelled = {at: own for at, own in numbers.items() if text[own[0] - 1].isalpha()}
        return find(self.lexer.tokens(text, spelled), self.shapes)

    @staticmethod
    def _named(match: Match) -> str | None:
        day, years = match.value("day"), match.all("year")
        year = int(years[-1].value) if years else None
        if year is not None and len(years) > 1:  # said as two numbers
            if years[0].value not in (19, 20) or any(token.figure for token in years):
                return None
            year += int(years[0].value) * 100
        return iso(year, match.value("month"), None if day is None else int(day))

    def _figures(self, match: Match) -> str | None:
        c, tokens = self.calendar, match.all("figures")
        if not all(token.figure for token in tokens[::2]):
            return None
        values, year = [int(token.value) for token in tokens[::2]], None
        if len(values) == 2:
            if tokens[1].kind not in {"/", c.date_mark} - {"-"}:
                return None
        elif tokens[0].kind == "y" or (c.year_first and tokens[-1].kind != "y"):
            return iso(*values) if len(tokens[0].figure) > 1 else None
        elif len(tokens[-1].figure) == 1 or (
            tokens[-1].kind == "n" and tokens[1].kind == "." != c.date_mark
        ):
            return None  # a version
        else:
            year = values.pop()
        month, day = reversed(values) if c.day_first else values
        return iso(year, day, month) if month > 12 and self.swaps else iso(year, month, day)

    def texts(self, value: str) -> list[str]:
        if not (found := ISO.fullmatch(value)):
            return []
        c, month = self.calendar, int(found[2])
        name = c.month_names[month - 1] if c.month_names else ""
        if not found[3]:
            return [f"{name} {found[1]}"]
        form = c.day_format if found[1] == "-" else c.date_format
        day = int(found[3])
        own = form.format(year=found[1], month=name, number=month, day=day)
        return [own, own.rstrip("."), value, f"{day} {name}"]
