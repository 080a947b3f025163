"""Lengths of time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from gsgrt.base.patterns import regex
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.numbers import digits
from gsgrt.inputs.numbers.reader import Reading
from gsgrt.inputs.times.tokens import OTHER, Found, Lexer, Match, Numbers, find

# n: a number, f: a fraction, a: an article, U: a unit, l: a word that links two amounts.
AMOUNT = r"[nfa]-?U"
SHAPE = regex(rf"(?<![nf][:/.-])(?P<all>{AMOUNT}(?:[.,]?l?{AMOUNT})*(?:lf|n)?)")
COLONS = regex(r"(?<!:)(?P<all>n:n:n)(?!:)")
YEARS, MONTHS, WEEKS, DAYS, HOURS, MINUTES, SECONDS = range(7)
LETTERS = "YMWDHMS"
# What a fraction of each unit is counted in. A month has no fixed number of days.
SMALLER = {YEARS: (MONTHS, 12), WEEKS: (DAYS, 7), DAYS: (HOURS, 24)}
ISO = regex(
    r"P(?:(\d{1,9})Y)?(?:(\d{1,9})M)?(?:(\d{1,9})W)?(?:(\d{1,9})D)?"
    r"(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d{1,9})?)S)?)?"
)


def kind_of(number: Reading, figure: str) -> str:
    if number.value is None or number.value < 0 or number.is_ordinal:
        return OTHER
    return "f" if 0 < number.value < 1 else "n"


def amounts_of(value: str) -> list[Fraction] | None:
    found = ISO.fullmatch(value)
    return [Fraction(own or 0) for own in found.groups()] if found and found.lastindex else None


def iso(said: Sequence[Fraction]) -> str | None:
    """Seconds and minutes carry up to hours, and weeks stand only alone."""
    amounts = list(said)
    for unit, (smaller, size) in SMALLER.items():
        is_mixed = unit == WEEKS and (amounts[unit] != sum(amounts) or amounts[unit] % 1)
        moved = amounts[unit] if is_mixed else amounts[unit] % 1
        amounts[unit] -= moved
        amounts[smaller] += moved * size
    seconds = (amounts[HOURS] * 60 + amounts[MINUTES]) * 60 + amounts[SECONDS]
    amounts[HOURS:] = Fraction(seconds // 3600), Fraction(seconds // 60 % 60), seconds % 60
    texts = list(map(digits.written, amounts))
    if amounts[MONTHS] % 1 or None in texts:
        return None
    parts = [f"{text}{letter}" * (text != "0") for text, letter in zip(texts, LETTERS, strict=True)]
    days, time = "".join(parts[:HOURS]), "".join(parts[HOURS:])
    return f"P{days}T{time}".removesuffix("T") if days or time else "PT0S"


def canonical(value: str) -> str | None:
    return iso(amounts) if (amounts := amounts_of(value)) else None


class Durations:
    def __init__(self, numerals: Numerals, calendar: Calendar) -> None:
        self.numerals, self.calendar = numerals, calendar
        phrases: dict[str, tuple[str, Any]] = dict.fromkeys(numerals.links, ("l", None))
        phrases |= dict.fromkeys(numerals.articles, ("a", Fraction(1)))
        phrases |= {word: ("f", Fraction(1, 4)) for word, n in numerals.part.items() if n == 4}
        phrases |= {word: ("U", unit) for word, unit in calendar.units.items()}
        self.lexer = Lexer(phrases, kind_of)

    def find(self, text: str, numbers: Numbers) -> Iterator[Found]:
        return find(self.lexer.tokens(text, numbers), [(SHAPE, self._read), (COLONS, self._colons)])

    @staticmethod
    def _colons(match: Match) -> str | None:
        said = [token.value for token in match.all("all")[::2]]
        return iso([Fraction(0)] * HOURS + said) if max(said[1:]) < 60 else None

    @staticmethod
    def _read(match: Match) -> str | None:
        amounts, last, count = [Fraction(0)] * len(LETTERS), -1, None
        for token in match.all("all"):
            if token.kind in "nfa":
                count = token
            elif token.kind == "U" and count:
                if token.value <= last:
                    return None
                amounts[last := token.value], count = count.value, None
        if count and count.kind == "f":  # as in "an hour and a half"
            amounts[last] += count.value
        elif count:  # as in "1h30"
            if last not in (HOURS, MINUTES) or count.value >= 60:
                return None
            amounts[last + 1] = count.value
        return iso(amounts)

    def texts(self, value: str) -> list[str]:
        c, said = self.calendar, list[str]()
        amounts = amounts_of(value) or []
        for unit, amount in enumerate(amounts):
            if amount or (unit == SECONDS and not said):
                count = int(amount)
                plural = c.plurals[count if count < 200 else 100 + count % 100]
                formats = c.unit_formats[unit]
                form = formats.get(plural if count == amount else "other", "")
                figure = (digits.written(amount) or "").replace(".", self.numerals.decimal_mark)
                said.append((form if "{0}" in form else formats.get("other", "")).format(figure))
        return [" ".join(said)] if said else []
