"""Amounts with units: durations, money, lengths and the like."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gsgrt.inputs.numbers import digits
from gsgrt.inputs.times import durations
from gsgrt.values.rules import Unit

# The calendar's units that have no fixed number of days.
MONTHS = {"month": 1, "quarter": 3, "year": 12, "decade": 120, "century": 1200}
ISO_UNITS = ("year", "month", "week", "day", "hour", "minute", "second")
DAY = 86_400  # seconds


class Scale(NamedTuple):
    """A unit, with its size in the base unit of its kind."""

    name: str
    base: str
    size: Fraction
    offset: Fraction


class Measure(NamedTuple):
    """A sum of amounts in the units that were said, the largest unit first."""

    terms: tuple[tuple[Fraction, Scale], ...]

    @property
    def finest(self) -> Scale:
        return self.terms[-1][1]


def scales_of(units: Mapping[str, Unit]) -> dict[str, Scale]:
    return {n: Scale(n, u.base, Fraction(u.size), Fraction(u.offset)) for n, u in units.items()}


def joined(first: Measure, second: Measure) -> Measure | None:
    """Only a smaller unit of the same kind adds on, as in "2 hours and 10 minutes"."""
    (amount, unit), last = second.terms[0], first.finest
    if unit.base != last.base or unit.size >= last.size or unit.offset != last.offset:
        return None
    return Measure(first.terms + second.terms) if amount >= 0 else None


def converted(measure: Measure, unit: Scale) -> Fraction | None:
    if measure.finest.base != unit.base:
        return None
    if unit.name in MONTHS and measure.finest.name in MONTHS:
        return Fraction(sum(n * MONTHS[own.name] for n, own in measure.terms), MONTHS[unit.name])
    total = sum(amount * own.size for amount, own in measure.terms) + measure.finest.offset
    return (total - unit.offset) / unit.size


def split(measure: Measure, units: tuple[Scale, ...]) -> tuple[Fraction, ...] | None:
    """Whole amounts of each unit, and the rest in the last."""
    if (left := converted(measure, units[-1])) is None:
        return None
    amounts = []
    for unit in units[:-1]:
        whole, left = divmod(left, unit.size / units[-1].size)
        amounts.append(Fraction(whole))
    return (*amounts, left)


def iso_spellings(measure: Measure, scales: Mapping[str, Scale]) -> dict[str, str]:
    """Of a duration, by the name of each way to spell it: "PT1H30M" or "PT90M"."""
    amounts = dict.fromkeys(ISO_UNITS, Fraction(0))
    for amount, unit in measure.terms:
        other = "month" if unit.name in MONTHS else "second" if unit.size % DAY else "day"
        name = unit.name if unit.name in amounts else other
        if (own := converted(Measure(((amount, unit),)), scales[name])) is None or own < 0:
            return {}
        amounts[name] += own
    spellings = {"carried": durations.iso(list(amounts.values()))}
    if measure.finest.name not in MONTHS:
        for name, pattern in (("minute", "PT{}M"), ("second", "PT{}S")):
            total = converted(measure, scales[name])
            if total is not None and total.denominator == 1:
                spellings[f"in {name}s"] = pattern.format(total)
                spellings.setdefault("as said", spellings[f"in {name}s"])
        if len(measure.terms) > 1 or measure.finest.name not in ("minute", "second"):
            spellings["as said"] = spellings["carried"]
    return {way: text for way, text in spellings.items() if text}


def figure(amount: Fraction) -> str:
    """Exact if a few decimals can be, as most conversions' are not."""
    exact = digits.written(amount)
    if exact and len(exact.partition(".")[2]) <= 6:
        return exact
    return digits.written(round(amount, 2 if abs(amount) >= 1 else 6)) or "0"
