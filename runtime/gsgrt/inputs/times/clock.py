"""Times of day."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from gsgrt.base.patterns import regex
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.numbers.reader import Reading
from gsgrt.inputs.times.tokens import OTHER, Found, Lexer, Match, Numbers, find

# n: a number below 100, d: three or four digits, f: a fraction, z: a word for the digit 0,
# N: a named hour, P: a part of the day, O: what marks an hour, A: past, B: before,
# U: the unit of minutes, u: another unit, M: a month, m: a number with a half or a quarter.
HOUR = r"(?P<hour>[nN])"
PERIOD = r"(?:,?(?P<period>P))"
EARLY = r"(?P<early>P)?"
SHAPES = (
    rf"{EARLY}{HOUR}:(?P<minute>n)(?::(?P<second>n))?O?{PERIOD}?",
    rf"{HOUR}\.(?P<minute>n)(?=[OP])O?{PERIOD}?",
    rf"{EARLY}{HOUR}O(?:(?P<minute>n)U?)?{PERIOD}?",
    rf"{HOUR}-?(?P<minute>z?n)(?![UuM:]){PERIOD}?",
    rf"{HOUR}(?P<named>N)",
    rf"{HOUR}{PERIOD}",
    rf"(?P<early>P){HOUR}",
    rf"(?P<compact>d)O?{PERIOD}",
    r"(?P<hour>N)",
    r"(?<![nMd:./-])(?P<hour>n)(?![UuMndf]|[:./-][nd]|\.M)",
)
# Where a full stop parts hours from minutes. It is no part of a longer figure, such as a date.
DOTTED = (
    rf"{EARLY}(?<![nd]\.)(?P<hour>n)\.(?P<minute>n)(?:\.(?P<second>n))?(?![Uu]|\.[nd])O?{PERIOD}?"
)
MINUTES_FIRST = (
    rf"(?P<offset>f|nU?)A{HOUR}O?{PERIOD}?",
    rf"(?P<offset>f|nU|n)(?P<before>B){HOUR}O?{PERIOD}?",
    rf"(?P<half>f){HOUR}O?{PERIOD}?",
)
HOUR_FIRST = (
    rf"{HOUR}O?(?:A|(?P<before>B))(?P<offset>f|nU?){PERIOD}?",
    rf"(?P<mixed>m)(?![OUu]){PERIOD}?",
)
ISO = regex(r"([01][0-9]|2[0-3]):([0-5][0-9])(:[0-5][0-9])?")
MINUTES = 5


def kind_of(number: Reading, figure: str) -> str:
    if number.value is None or number.value < 0 or number.is_ordinal:
        return OTHER
    if number.value.denominator != 1:
        return "f" if number.value < 1 else "m" if number.value.denominator in (2, 4) else OTHER
    return "d" if len(figure) in (3, 4) else "n" if number.value < 100 else OTHER


def in_period(hour: int, period: list[int]) -> int | None:
    """Of the two hours that a clock's face can mean, the nearer to a part of the day."""

    def distance(own: int) -> int:
        return min(min((own - h) % 24, (h - own) % 24) for h in range(*period))

    if 1 <= hour <= 12:
        return min(hour % 12, hour % 12 + 12, key=distance)
    return hour if distance(hour) <= 2 * (period[1] - period[0] != 12) else None


class Clock:
    def __init__(self, numerals: Numerals, calendar: Calendar) -> None:
        self.calendar = c = calendar
        phrases: dict[str, tuple[str, Any]] = dict.fromkeys(c.months, ("M", None))
        phrases |= {word: ("U" if n == MINUTES else "u", None) for word, n in c.units.items()}
        phrases |= {word: ("f", Fraction(1, 4)) for word, n in numerals.part.items() if n == 4}
        marks = ["h", *c.hour_marks]
        for kind, words in zip("zOAB", (numerals.zeros, marks, c.past, c.before), strict=True):
            phrases |= dict.fromkeys(words, (kind, 0))
        phrases |= {word: ("P", hours) for word, hours in c.periods.items()}
        phrases |= {word: ("N", hour) for word, hour in c.named_hours.items()}
        self.lexer = Lexer(phrases, kind_of)
        shapes = [*SHAPES, *(HOUR_FIRST if c.hour_first else MINUTES_FIRST)]
        if c.time_mark == ".":
            shapes.append(DOTTED)
        self.shapes = [(re.compile(shape), self._read) for shape in shapes]

    def find(self, text: str, numbers: Numbers) -> Iterator[Found]:
        spelled = {at: own for at, own in numbers.items() if not text[at].isdigit()}
        return find(self.lexer.tokens(text, spelled), self.shapes)

    def _read(self, match: Match) -> str | None:
        if compact := match.value("compact"):
            hour, minute = divmod(int(compact), 100)
        elif mixed := match.value("mixed"):
            hour, minute = divmod(int(mixed * 60), 60)
        else:
            hour, minute = int(match.value("hour") or 0), self._minute(match)
        offset, second = self._offset(match), match.value("second")
        if offset is None or not 0 <= minute < 60 or hour > 24 or (second or 0) >= 60:
            return None
        named = match.value("named")
        if (hour == 24 and minute) or (named is not None and hour != 12):
            return None
        period = match.value("period") or match.value("early")
        own = named if named is not None else in_period(hour, period) if period else hour
        if own is None:
            return None
        hour, minute = divmod((own * 60 + minute + offset) % (24 * 60), 60)
        if not period and match.value("hour") == 1 and offset < 0:
            hour = 12  # a quarter to one is by the same face as twelve
        return f"{hour:02}:{minute:02}" + (f":{int(second):02}" if second is not None else "")

    @staticmethod
    def _minute(match: Match) -> int:
        """Negative unless it is said or written as two digits."""
        if not (tokens := match.all("minute")):
            return 0
        minute, figure = int(tokens[-1].value), tokens[-1].figure
        is_whole = len(figure) == 2 if figure else (minute < 10) == (len(tokens) == 2)
        return minute if is_whole or "O" in match.match[0][:-1] else -1

    def _offset(self, match: Match) -> int | None:
        if half := match.value("half"):
            return -30 if self.calendar.half_before and half == Fraction(1, 2) else None
        if not (tokens := match.all("offset")):
            return 0
        minutes = tokens[0].value * (60 if tokens[0].kind == "f" else 1)
        is_before, is_bare = bool(match.all("before")), tokens[-1].kind == "n"
        if is_before and is_bare and match.match[0][0:2] == "nB" and minutes not in (20, 25):
            return None  # "five to six" may be a range
        if minutes.denominator != 1 or not 0 < minutes < 60:
            return None
        return int(-minutes if is_before else minutes)

    def texts(self, value: str) -> list[str]:
        if not (found := ISO.fullmatch(value)):
            return []
        hour, formats = int(found[1]), self.calendar.time_formats
        own = formats[hour // 12 :][:1]
        marked = value.replace(":", self.calendar.time_mark)
        on_a_face = (form.format(hour=hour % 12 or 12, minute=marked[3:]) for form in own)
        return list(dict.fromkeys([*on_a_face, marked, value]))
