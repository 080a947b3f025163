"""Stretches of the calendar. Their times are those of a wall clock, in the speaker's zone."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta, tzinfo
from fractions import Fraction
from itertools import count, islice
from math import ceil
from typing import NamedTuple

from gsgrt.values.measures import DAY, MONTHS, Measure

# The calendar's units, from the finest. A `part` is a part of the day, such as the evening.
GRAINS = ("second", "minute", "hour", "part", "day", "week", *MONTHS)
RANK = {grain: rank for rank, grain in enumerate(GRAINS)}
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": DAY, "week": 7 * DAY}
WORKDAY = "workday"  # Monday to Friday

# One way to settle what the words leave open: its name, and its score until the pairs say more.
Choice = tuple[str, float]


class Occasion(NamedTuple):
    """What a value is computed against."""

    now: datetime  # with no zone
    zone: tzinfo | None = None
    earlier: tuple[str, ...] = ()  # what the previous form has in the value's place


class Interval(NamedTuple):
    start: datetime
    end: datetime  # the first moment after it. A clock time ends where it starts.
    grain: str
    said: frozenset[str]  # of year, month, day, weekday, part, clock and second; and relative
    choices: tuple[Choice, ...] = ()
    last: datetime | None = None  # of a range: where its second end starts
    zone: tzinfo | None = None  # if one was said

    def choosing(self, *choices: Choice) -> Interval:
        return self._replace(choices=self.choices + choices)

    def holding(self, inner: Interval) -> Interval:
        """The inner one, with all that was said and chosen of both."""
        said, choices = self.said | inner.said, self.choices + inner.choices
        return inner._replace(said=said, choices=choices, zone=inner.zone or self.zone)


def floor(moment: datetime, unit: str) -> datetime:
    """The start of the unit that it is in. A week starts on Monday."""
    midnight = datetime(moment.year, moment.month, moment.day)
    if unit == "week":
        return midnight - timedelta(moment.weekday())
    if unit in MONTHS:
        months = moment.year * 12 + moment.month - 1
        year, month = divmod(months - months % MONTHS[unit], 12)
        return datetime(year, month + 1, 1)
    return moment - (moment - midnight) % timedelta(seconds=SECONDS[unit])


def moved(moment: datetime, number: int, unit: str) -> datetime:
    if unit in MONTHS:
        year, month = divmod(moment.year * 12 + moment.month - 1 + number * MONTHS[unit], 12)
        last = 31 if month == 11 else (datetime(year, month + 2, 1) - timedelta(days=1)).day
        return moment.replace(year, month + 1, min(moment.day, last))
    return moment + timedelta(seconds=number * SECONDS[unit])


def is_in_days(length: Measure) -> bool:
    amount, unit = length.terms[-1]
    return (not amount * unit.size % DAY and not unit.size % DAY) or unit.name in MONTHS


def added(moment: datetime, length: Measure, sign: int, zone: tzinfo | None) -> datetime:
    """Days go by the calendar. Hours go by a stopwatch, whatever daylight saving does meanwhile."""
    for amount, unit in length.terms:
        seconds = amount * unit.size
        if unit.name in MONTHS:
            months, rest = divmod(amount * MONTHS[unit.name], 1)
            moment, seconds = (
                moved(moment, sign * months, "month"),
                Fraction(round(rest * 30) * DAY),
            )
        step = timedelta(seconds=sign * float(seconds))
        if unit.name == WORKDAY and 0 < amount < 1000:
            days = (moment + timedelta(sign * n) for n in count(1))
            step = (
                next(islice((d for d in days if d.weekday() < 5), ceil(amount) - 1, None)) - moment
            )
        if zone and unit.size < DAY:
            elapsed = moment.replace(tzinfo=zone).astimezone(UTC) + step
            moment = elapsed.astimezone(zone).replace(tzinfo=None)
        else:
            moment += step
    return moment


def whole(moment: datetime, unit: str, *said: str) -> Interval:
    """The unit that the moment is in."""
    start = floor(moment, unit)
    return Interval(start, moved(start, 1, unit), unit, frozenset(said))


def said_by(grain: str) -> str:
    """What a format must have, to show a time of this grain."""
    if RANK[grain] < RANK["part"]:
        return "clock"
    return "day" if grain not in MONTHS else "month" if MONTHS[grain] < 12 else "calendar"
