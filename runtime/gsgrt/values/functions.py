"""Computes a value from a form such as `after(next(weekday(2)), measure(2, week))`.

A function gives None if there is no such value, and so does one whose arguments are of other types
than its annotations. docs/values.md describes them all.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, TypeVar, get_type_hints

from gsgrt.inputs.conventions import Calendar
from gsgrt.inputs.times import dates, durations
from gsgrt.values import formats, measures, ranges, times
from gsgrt.values.formats import Format, Option
from gsgrt.values.intervals import SECONDS, Occasion, is_in_days
from gsgrt.values.measures import MONTHS, Measure, Scale
from gsgrt.values.rules import ValueRules
from gsgrt.values.times import Time

# A number, a string, or a function's name and then its arguments. A name alone is a tuple of one.
# Whole numbers may be ints, which are much quicker to hash than fractions.
Form = int | Fraction | str | tuple[Any, ...]
Function = TypeVar("Function", bound=Callable[..., object])

LIST = "[]"
LONGEST_TEXT = 200
KEPT_FORMS = 20_000
FUNCTIONS: dict[str, Callable[..., object]] = {}


class Pending(NamedTuple):
    """A value that depends on the occasion, or on a convention. No function takes one."""

    options: Callable[[Occasion], Iterable[Option]]


class Name(NamedTuple):
    text: str


# A measure in a unit that cannot be converted. It is no value, and nor is any part of its phrase.
UNCONVERTED = Pending(lambda _: ())


def function(method: Function) -> Function:
    FUNCTIONS[method.__name__.rstrip("_")] = method
    return method


@cache
def parameters_of(name: str) -> tuple[list[Any], int, bool]:
    """Their types, how many are needed, and whether the last may be repeated."""
    hints = get_type_hints(FUNCTIONS[name])
    listed = list(inspect.signature(FUNCTIONS[name]).parameters.values())[1:]
    needed = sum(parameter.default is parameter.empty for parameter in listed)
    is_repeated = any(parameter.kind == parameter.VAR_POSITIONAL for parameter in listed)
    return [hints[parameter.name] for parameter in listed], needed, is_repeated


def takes(name: str, count: int) -> bool:
    types, needed, is_repeated = parameters_of(name)
    return needed <= count and (is_repeated or count <= len(types))


def as_type(value: object, wanted: Any) -> object:
    """Digits are a number too, and a string is a format."""
    if wanted is Format and isinstance(value, str):
        return Format(value)
    if wanted in (int, Fraction) and isinstance(value, str) and value.isdecimal():
        value = Fraction(int(value))
    if wanted is int and isinstance(value, Fraction) and value.denominator == 1:
        return int(value)
    return value if isinstance(value, wanted) else None


def is_length(measure: Measure) -> bool:
    return measure.finest.base == "second"


def is_grain(unit: Scale) -> bool:
    return unit.name in SECONDS or unit.name in MONTHS


class Calculator:
    def __init__(self, rules: ValueRules, calendar: Calendar) -> None:
        self.scales, self.calendar = measures.scales_of(rules.units), calendar
        self.value = lru_cache(KEPT_FORMS)(self._value)

    def _value(self, form: Form) -> object:
        if not isinstance(form, tuple):
            return Fraction(form) if isinstance(form, int) else form
        name, arguments = form[0], list(map(self.value, form[1:]))
        if name == LIST:
            is_plain = all(isinstance(item, Fraction | str | Name) for item in arguments)
            return tuple(arguments) if is_plain else None
        if not arguments and name in self.scales:
            return self.scales[name]
        if name not in FUNCTIONS or not takes(name, len(arguments)):
            return None if arguments else Name(name)
        types = parameters_of(name)[0]
        typed = [as_type(a, types[min(n, len(types) - 1)]) for n, a in enumerate(arguments)]
        try:
            return None if any(a is None for a in typed) else FUNCTIONS[name](self, *typed)
        except (ValueError, ArithmeticError, LookupError, OSError):  # such as the 31st of June
            return None

    # Numbers and text

    @function
    def within(self, number: Fraction, least: Fraction, most: Fraction) -> Fraction | None:
        return number if least <= number <= most else None

    @function
    def plus(self, first: Fraction, second: Fraction) -> Fraction:
        return first + second

    @function
    def times(self, first: Fraction, second: Fraction) -> Fraction:
        return first * second

    @function
    def text(self, *pieces: str | Fraction) -> str | None:
        text = "".join(p if isinstance(p, str) else measures.figure(p) for p in pieces)
        return text if len(text) <= LONGEST_TEXT else None

    @function
    def repeat(self, text: str, count: int) -> str | None:
        return text * count if count < 10 else None

    @function
    def long(self, text: str, least: int, most: int) -> str | None:
        return text if least <= sum(map(str.isalnum, text)) <= most else None

    @function
    def digits(self, text: str) -> str:
        return "+" * text.startswith("+") + "".join(filter(str.isdecimal, text))

    @function
    def upper(self, text: str) -> str:
        return text.upper()

    @function
    def lower(self, text: str) -> str:
        return text.lower()

    # Measures

    @function
    def measure(self, amount: Fraction, unit: Scale) -> Measure:
        return Measure(((amount, unit),))

    @function
    def sum_(self, first: Measure, second: Measure) -> Measure | None:
        return measures.joined(first, second)

    @function
    def days(self, length: Measure) -> Measure | None:
        return length if is_length(length) and is_in_days(length) else None

    @function
    def hours(self, length: Measure) -> Measure | None:
        return length if is_length(length) and not is_in_days(length) else None

    @function
    def in_(self, amount: Measure | Fraction, unit: Scale, places: int = -1) -> Fraction | Pending:
        if isinstance(amount, Fraction):
            return Pending(partial(self.in_unit_before, amount, unit))
        converted = measures.converted(amount, unit)
        if converted is None:
            return UNCONVERTED
        return round(converted, places) if 0 <= places < 20 else converted

    def in_unit_before(self, amount: Fraction, unit: Scale, occasion: Occasion) -> list[Option]:
        """After 600 seconds, "make that 4" is four minutes: the unit that changes it least."""
        wholes = (text.removesuffix(".0") for text in occasion.earlier)
        earlier = [Fraction(text) for text in wholes if text.isdecimal() and int(text)]
        if not (earlier and amount > 0 and unit.name in SECONDS):
            return [Option(amount)]
        sizes = (size / unit.size for size in SECONDS.values() if size >= unit.size)
        amounts = (amount * size for size in sizes if not earlier[0] % size)
        return [Option(min(amounts, key=lambda a: max(a / earlier[0], earlier[0] / a)))]

    @function
    def of(self, measure: Measure, unit: Scale) -> Fraction | Pending | None:
        if len(measure.terms) > 1:
            return None
        return measure.terms[0][0] if measure.finest == unit else UNCONVERTED

    @function
    def split(self, measure: Measure, *units: Scale) -> tuple[Fraction, ...] | None:
        return measures.split(measure, units)

    @function
    def priced(self, measure: Measure, scale: int = 1) -> tuple[object, ...] | None:
        base = self.scales[measure.finest.base]
        amount = measures.converted(measure, base) if base.name.isupper() else None
        return None if amount is None else (amount * scale, base.name)

    @function
    def name(self, unit: Scale) -> str:
        return unit.name

    @function
    def stated(self, measure: Measure) -> tuple[object, ...]:
        unit = measure.terms[0][1]
        return measures.converted(measure, unit), unit.name

    @function
    def iso(self, length: Measure | Fraction) -> Pending:
        def options(occasion: Occasion) -> Iterable[Option]:
            if isinstance(length, Measure):
                return self.spellings(length)
            earlier = next(filter(None, map(self.read_length, occasion.earlier)), None)
            return self.spellings(self.measure(length, earlier.finest)) if earlier else ()

        return (
            Pending(options) if isinstance(length, Fraction) or is_length(length) else UNCONVERTED
        )

    def spellings(self, length: Measure) -> Iterable[Option]:
        for way, text in measures.iso_spellings(length, self.scales).items():
            yield Option(text, ((f"duration {way}", 3.0 * (way == "carried")),))

    def read_length(self, text: str) -> Measure | None:
        amounts = zip(durations.amounts_of(text) or (), measures.ISO_UNITS, strict=False)
        terms = tuple((amount, self.scales[unit]) for amount, unit in amounts if amount)
        return Measure(terms) if terms else None

    # Times

    @function
    def read(self, text: str) -> Time | Measure | None:
        if found := dates.ISO.fullmatch(text):
            month = times.months(int(found[2]))
            whole = self.date(int(found[2]), int(found[3])) if found[3] else month
            return (
                whole
                if found[1] == "-" or not whole
                else self.both(self.year(int(found[1])), whole)
            )
        if ":" in text:
            hour, *rest = map(int, text.split(":"))
            return self.clock(hour, *rest)
        return self.read_length(text)

    @function
    def now(self) -> Time:
        return times.now()

    @function
    def shift(self, count: int, unit: Scale) -> Time | None:
        return times.shift(count, unit.name) if is_grain(unit) else None

    @function
    def year(self, number: int) -> Time:
        if number < 100:
            number = dates.FIRST_SHORT_YEAR + (number - dates.FIRST_SHORT_YEAR) % 100
        return times.year(number)

    @function
    def months(self, first: int, count: int = 1) -> Time | None:
        return times.months(first, count)

    @function
    def week(self, number: int) -> Time | None:
        return times.week(number)

    @function
    def day(self, number: int) -> Time | None:
        return times.day(number)

    @function
    def date(self, month: int, day: int) -> Time | None:
        date(dates.LEAP_YEAR, month, day)
        outer, inner = times.months(month), times.day(day)
        return outer and inner and times.both(outer, inner)

    @function
    def figures(self, first: int, second: int, third: int = -1) -> Time | None:
        if third >= 0:
            is_year_first = self.calendar.year_first
            inner = self.date(second, third) if is_year_first else self.figures(first, second)
            return inner and self.both(self.year(first if is_year_first else third), inner)
        month, day = (second, first) if self.calendar.day_first else (first, second)
        return self.date(day, month) if month > 12 else self.date(month, day)

    @function
    def weekday(self, number: int, count: int = 1) -> Time:
        return times.weekday(number, count)

    @function
    def easter(self) -> Time:
        return times.easter()

    @function
    def part(self, first: int, end: int) -> Time:
        return times.part(first, end)

    @function
    def clock(self, hour: int, minute: int = 0, second: int = -1) -> Time | None:
        return self.hand(hour, minute, second, is_open=True)

    @function
    def clock24(self, hour: int, minute: int = 0, second: int = -1) -> Time | None:
        return self.hand(hour, minute, second, is_open=False)

    def hand(self, hour: int, minute: int, second: int, is_open: bool) -> Time | None:
        if hour >= 100 and not minute:
            hour, minute = divmod(hour, 100)
        if not (0 <= hour <= 24 and abs(minute) < 60 and second < 60) or (hour, minute) > (24, 0):
            return None
        return times.clock(hour, minute * 60 + max(second, 0), is_open, second >= 0)

    @function
    def zone(self, what: Time, name: str) -> Time:
        return times.zoned(what, name)

    @function
    def both(self, first: Time, second: Time) -> Time | None:
        return times.both(first, second)

    @function
    def near(self, step: int, what: Time) -> Time | None:
        if abs(step) <= 1:
            return times.beside(what, step)
        nearer = times.beside(what, 1 if step > 0 else -1)
        cycles = self.measure(Fraction(abs(step) - 1), self.scales[what.cycle])
        return nearer and times.offset(nearer, cycles, 1 if step > 0 else -1)

    @function
    def around(self, unit: Scale, what: Time) -> Time | None:
        return ranges.around(unit.name, what) if is_grain(unit) else None

    @function
    def third(self, number: int, period: Time) -> Time | None:
        return ranges.third(number, period) if 1 <= number <= 3 else None

    @function
    def after(self, what: Time, length: Measure) -> Time | None:
        return times.offset(what, length, 1) if is_length(length) else None

    @function
    def before(self, what: Time, length: Measure) -> Time | None:
        return times.offset(what, length, -1) if is_length(length) else None

    @function
    def nth(self, number: int, what: Time | Scale, period: Time) -> Time | None:
        return times.nth(number, what if isinstance(what, Time) else what.name, period)

    @function
    def edge(self, sign: int, period: Time) -> Time:
        return times.edge(period, sign < 0)

    @function
    def range_(self, first: Time, last: Time) -> Time:
        return ranges.between(first, last)

    @function
    def lasting(self, start: Time, length: Measure) -> Time | None:
        return ranges.lasting(start, length) if is_length(length) else None

    @function
    def stretch(self, sign: int, length: Measure, period: Time | None = None) -> Time | None:
        if not (is_length(length) and abs(sign) == 1):
            return None
        return (
            ranges.at_edge(length, period, sign < 0) if period else ranges.around_now(length, sign)
        )

    @function
    def rest(self, period: Time) -> Time:
        return ranges.rest_of(period)

    # Formats

    @function
    def write(self, what: Time, *forms: Format) -> Pending | None:
        letters = {m[2] for form in forms for m in formats.DIRECTIVE.finditer(form.text)}
        return (
            Pending(partial(formats.write, what, forms)) if letters <= formats.DIRECTIVES else None
        )

    @function
    def end(self, form: Format) -> Format:
        return form._replace(is_end=True)

    @function
    def number(self, form: Format) -> Format:
        return form._replace(is_number=True)
