"""Times as they are said: "Tuesday" is one day in each week, until `now` settles which.

Each function here builds a `Time`, or gives None if there can be none. A time has several readings
where people differ, each with its choices. The pairs teach which choices they make.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from gsgrt.inputs.times.clock import in_period
from gsgrt.values.intervals import (
    RANK,
    Choice,
    Interval,
    Occasion,
    added,
    floor,
    is_in_days,
    moved,
    said_by,
    whole,
)
from gsgrt.values.measures import Measure

Hours = tuple[int, int]  # from the first, and before the second
Finder = Callable[[datetime, Occasion], Iterable[Interval]]

PM, PAST = "pm", "past"  # the choices that a sentence's other words also bear on
MOST_CYCLES = 15  # a Friday the 13th comes within so many months, and a leap day within fewer years
HALF_A_DAY = timedelta(hours=12)


class Time(NamedTuple):
    cycle: str  # the unit in each of which it comes again, or "" if it comes once
    grain: str
    find: Finder  # its readings in the cycle that starts then, or else from that moment
    part: Hours | None = None  # the part of the day that it is,
    day: Time | None = None  # and of which day
    in_part: Callable[[Hours], Time | None] | None = None  # of clock times: itself in such a part
    otherwise: Finder | None = None  # more readings from now, if it stands alone


def nearest(
    what: Time, moment: datetime, step: int, occasion: Occasion, fits: Callable[[Interval], bool]
) -> list[Interval]:
    """The first that fits for each set of choices, in the first two cycles that could have one."""
    start, by_choices = floor(moment, what.cycle), dict[tuple[Choice, ...], Interval]()
    for count in range(MOST_CYCLES):
        for interval in filter(fits, what.find(moved(start, step * count, what.cycle), occasion)):
            by_choices.setdefault(interval.choices, interval)
        if by_choices and (count or what.cycle != "day"):
            break
    return sorted(by_choices.values(), key=lambda interval: interval.start)[::step]


@lru_cache(256)  # since each format asks again
def readings(what: Time, occasion: Occasion) -> tuple[Interval, ...]:
    return tuple(all_readings(what, occasion))


def all_readings(what: Time, occasion: Occasion) -> Iterator[Interval]:
    """One that comes again may be the present one, the next or the last."""
    now = occasion.now
    if what.otherwise:
        yield from what.otherwise(now, occasion)
    if not what.cycle:
        yield from what.find(now, occasion)
        return
    kind, this = f"{what.grain} of a {what.cycle}", whole(now, what.cycle)
    is_weekday = (what.grain, what.cycle) == ("day", "week")
    present = [i for i in what.find(this.start, occasion) if i.start <= now < i.end]
    coming = nearest(what, now, 1, occasion, lambda i: i.start >= now and i not in present)
    gone = nearest(what, now, -1, occasion, lambda i: i.end <= now and i.start < now)
    ways: list[tuple[list[Interval], tuple[Choice, ...]]] = [
        (present, ((f"{kind}: present", -1 if is_weekday else 3),)),
        (coming[:1], ((f"{kind}: soonest", 0.5),)),
        (coming[1:], ()),
        (gone, ((f"{kind}: past", 0), (PAST, -3))),
    ]
    for intervals, choices in ways:
        for interval in intervals:
            is_this = this.start <= interval.start < this.end
            # "Tuesday the 4th" is rather last week than in eight months.
            distance = abs(interval.start - now) / (this.end - this.start)
            is_far = [("far off", -min(distance, 6.0))] * (distance > 1.5)
            yield interval.choosing(*choices, *[(f"{kind}: in this one", 0.0)] * is_this, *is_far)


def mapped(
    what: Time, grain: str, change: Callable[[Interval, Occasion], Iterable[Interval]]
) -> Time:
    def find(start: datetime, occasion: Occasion) -> Iterator[Interval]:
        for interval in what.find(start, occasion):
            yield from map(interval.holding, change(interval._replace(choices=()), occasion))

    return Time(what.cycle, grain, find)


def now() -> Time:
    said = frozenset({"clock", "relative"})
    return Time("", "second", lambda moment, _: [Interval(moment, moment, "second", said)])


def shift(count: int, unit: str) -> Time:
    """The unit so many after the present one."""
    said = "relative", said_by(unit)
    return Time("", unit, lambda moment, _: [whole(moved(moment, count, unit), unit, *said)])


def year(number: int) -> Time:
    interval = whole(datetime(number, 1, 1), "year", "year")
    return Time("", "year", lambda *_: [interval])


def yearly(grain: str, start_in: Callable[[int], datetime], count: int = 1) -> Time:
    said = frozenset({"month", said_by(grain)})

    def find(cycle: datetime, _: Occasion) -> Iterator[Interval]:
        with suppress(ValueError):
            start = start_in(cycle.year)
            yield Interval(start, moved(start, count, grain), grain, said)

    return Time("year", grain, find)


def months(first: int, count: int = 1) -> Time | None:
    if not (1 <= first <= 12 and 1 <= count <= 12):
        return None
    return yearly("month", lambda number: datetime(number, first, 1), count)


def week(number: int) -> Time | None:
    """As ISO 8601 counts them."""
    return yearly("week", lambda y: datetime.fromisocalendar(y, number, 1)) if number < 54 else None


def easter_in(year: int) -> datetime:
    """The western one, by Gauss's rule: the Sunday after the spring's first full moon."""
    century, cycle = year // 100, year % 19
    skipped = (3 * century + 3) // 4  # leap days
    age = (19 * cycle + 15 + skipped - (8 * century + 13) // 25) % 30
    full_moon = datetime(year, 3, 21) + timedelta(days=age - (age + cycle // 11) // 29)
    return full_moon + timedelta(days=7 - full_moon.isoweekday() % 7)


def easter() -> Time:
    return yearly("day", easter_in)


def day(number: int) -> Time | None:
    def find(month: datetime, _: Occasion) -> Iterator[Interval]:
        with suppress(ValueError):
            yield whole(month.replace(day=number), "day", "day")

    return Time("month", "day", find) if 1 <= number <= 31 else None


def weekday(number: int, count: int = 1) -> Time:
    """Monday is 1."""

    def find(monday: datetime, _: Occasion) -> Iterator[Interval]:
        start = moved(monday, number - 1, "day")
        yield Interval(start, moved(start, count, "day"), "day", frozenset({"weekday"}))

    return Time("week", "day", find)


def part(first: int, end: int) -> Time:
    def find(midnight: datetime, _: Occasion) -> Iterator[Interval]:
        start, stop = (moved(midnight, hour, "hour") for hour in (first, end))
        yield Interval(start, stop, "part", frozenset({"part"}))

    return Time("day", "part", find, part=(first, end))


def clock(hour: int, seconds: int, is_open: bool, has_seconds: bool = False) -> Time:
    """`seconds` are past the hour, or before it. An open hour is one of a clock's face."""
    said = frozenset({"clock", *["second"] * has_seconds})
    ways: list[tuple[int, tuple[Choice, ...]]] = [(hour, ())]
    if is_open and 1 <= hour <= 12:
        likelihood = 3 if hour == 12 else 1.5 if hour <= 5 else -1.5
        ways = [(hour % 12, ()), (hour % 12 + 12, ((PM, 0), (f"{PM} at {hour}", likelihood)))]

    def find(midnight: datetime, _: Occasion) -> Iterator[Interval]:
        for own, choices in ways:
            past = own * 3600 + seconds
            moment = moved(midnight, past + 86_400 * (past < 0), "second")
            yield Interval(moment, moment, "minute", said, choices)

    def in_part(hours: Hours) -> Time | None:
        first, end = hours
        if hour > 12 or (hour and not is_open):
            is_clash = end - first == 12 and not first <= hour < end  # as in "15 am"
            return None if is_clash else clock(hour, seconds, False, has_seconds)
        own = hour % 12 + 12 * (first >= 12)
        if first < 12 < end:
            own = in_period(hour or 12, [first, end]) or 0
        elif own < (18 if first >= 20 else 13 if first >= 16 else 0):
            own += 12  # the small hours, which belong to the evening before
        return clock(own, seconds, False, has_seconds)

    return Time("day", "minute", find, in_part=in_part)


def within(outer: Interval, inner: Time, occasion: Occasion) -> list[Interval]:
    """What a day has may run on past its midnight."""
    if not inner.cycle:
        return [i for i in readings(inner, occasion) if outer.start <= i.start < outer.end]
    intervals, cycle = list[Interval](), floor(outer.start, inner.cycle)
    while cycle < outer.end and len(intervals) < 400:
        inside = inner.find(cycle, occasion)
        intervals += (
            i for i in inside if inner.cycle == "day" or outer.start <= i.start < outer.end
        )
        cycle = moved(cycle, 1, inner.cycle)
    return intervals


def both(first: Time, second: Time) -> Time | None:
    """The finer one, where the coarser one has it just once."""

    def coarseness(what: Time) -> tuple[int, int]:
        return RANK[what.grain], RANK.get(what.cycle, len(RANK))

    inner, outer = sorted((first, second), key=coarseness)
    if outer.part and inner.in_part:
        fixed = inner.in_part(outer.part)
        return both(outer.day, fixed) if outer.day and fixed else fixed

    def narrowed(interval: Interval, occasion: Occasion) -> list[Interval]:
        inside = within(interval, inner, occasion)
        return inside if len({i.choices for i in inside}) == len(inside) else []

    whole_time = mapped(outer, inner.grain, narrowed)
    return whole_time._replace(part=inner.part, day=outer) if inner.part else whole_time


def beside(what: Time, step: int) -> Time | None:
    """This one, the next or the last. People differ on which Friday is next Friday."""
    kind = f"{('this', 'next', 'last')[step]} {what.grain} of a {what.cycle}"
    by_cycle = 1 if what.cycle in ("week", "day") and step > 0 else -1 if step else 0.5

    def find(moment: datetime, occasion: Occasion) -> Iterator[Interval]:
        def fits(interval: Interval) -> bool:
            if step:
                return interval.start > moment if step > 0 else interval.end <= moment
            return interval.end > moment

        ahead = nearest(what, moment, step or 1, occasion, fits)
        cycle = moved(floor(moment, what.cycle), step, what.cycle)
        for interval in what.find(cycle, occasion):
            is_gone = not step and interval.end <= moment and what.cycle != "day"
            ahead.append(interval.choosing((f"{kind}: by the calendar", by_cycle - 2 * is_gone)))
        said = {"relative", *["day"] * (what.cycle == "day")}
        yield from (interval._replace(said=interval.said | said) for interval in ahead)

    day_of_part = shift(step, "day") if what.part else None
    return Time("", what.grain, find, what.part, day_of_part) if what.cycle else None


def offset(what: Time, length: Measure, sign: int) -> Time:
    """So long after it, or before."""
    in_days = is_in_days(length)
    is_day = in_days and (what.grain == "second" or RANK[what.grain] >= RANK["day"])

    def change(interval: Interval, occasion: Occasion) -> Iterator[Interval]:
        moment = added(interval.start, length, sign, occasion.zone)
        is_far = abs(moment - interval.start) >= 2 * HALF_A_DAY
        said = frozenset({"day"} if is_far else ())
        yield whole(moment, "day", "day") if is_day else Interval(moment, moment, "minute", said)

    base = shift(0, "day") if is_day and what.grain == "second" else what
    if what.cycle in ("week", "month"):  # "a week on Monday" counts from the coming one
        base = Time("", what.grain, lambda _, occasion: readings(what, occasion))
    return mapped(base, "day" if is_day else "minute", change)


def zoned(what: Time, name: str) -> Time:
    from zoneinfo import ZoneInfo

    zone = ZoneInfo(name)
    return mapped(what, what.grain, lambda interval, _: [interval._replace(zone=zone)])


def nth(number: int, what: Time | str, period: Time) -> Time | None:
    """Of a weekday or a unit in a period. From its end, the numbers are negative."""
    grain = what if isinstance(what, str) else what.grain

    def change(outer: Interval, occasion: Occasion) -> Iterator[Interval]:
        if not isinstance(what, str):
            inside = within(outer, what, occasion)
            yield from [inside[number - (number > 0)]] if abs(number) <= len(inside) else ()
            return
        # A week is in the period that has its Thursday, or else in any that has a day of it.
        ways: list[tuple[int, tuple[Choice, ...]]] = [(0, ())]
        if what == "week":
            ways = [(3, ()), (0, (("a part of a week counts", -1.0),))]
        for days, choices in ways:
            first, last = moved(outer.start, days, "day"), moved(outer.end, -1 - days, "day")
            anchor, count = (first, number - 1) if number > 0 else (last, number + 1)
            unit = whole(moved(floor(anchor, what), count, what), what, said_by(what))
            if unit.start < outer.end and outer.start < unit.end:
                yield unit.choosing(*choices)

    is_finer = RANK["day"] <= RANK[grain] <= RANK[period.grain]
    return mapped(period, grain, change) if number and is_finer else None


def edge(period: Time, is_end: bool) -> Time:
    """Its first or last day, or of a day its first or last second."""
    is_long = RANK[period.grain] > RANK["day"]

    def change(outer: Interval, _: Occasion) -> Iterator[Interval]:
        moment = moved(outer.end, -1, "second") if is_end else outer.start
        said = frozenset({"clock"})
        yield whole(moment, "day", "day") if is_long else Interval(moment, moment, "second", said)

    return mapped(period, "day" if is_long else "minute", change)
