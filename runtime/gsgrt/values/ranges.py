"""Times with two ends, which share what only one of them says."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta

from gsgrt.values.intervals import (
    RANK,
    Interval,
    Occasion,
    added,
    floor,
    is_in_days,
    moved,
    said_by,
    whole,
)
from gsgrt.values.measures import MONTHS, Measure
from gsgrt.values.times import HALF_A_DAY, Hours, Time, mapped, nearest, readings


def spanning(first: Interval, last: Interval) -> Interval:
    return first.holding(last._replace(start=first.start, last=last.start))


def next_after(start: Interval, last: Time, occasion: Occasion) -> list[Interval]:
    ends = nearest(last, start.start, 1, occasion, lambda end: end.start > start.start)
    return [end._replace(choices=()) for end in ends[:1]]


def clock_range(first: Time, last: Time) -> Time:
    """An end with no part of the day takes the one that makes the range short."""

    def find(midnight: datetime, occasion: Occasion) -> Iterator[Interval]:
        starts, ends = (list(end.find(midnight, occasion)) for end in (first, last))
        for start, end in ((s, e) for s in starts for e in next_after(s, last, occasion)):
            if len(starts) > len(ends) and end.start - start.start > HALF_A_DAY:
                continue
            is_overnight = end.start > moved(midnight, 1, "day")
            own = start if len(ends) > 1 else start._replace(choices=())
            yield spanning(own, end).choosing(*[("overnight", -2.0)] * is_overnight)

    def in_part(hours: Hours) -> Time | None:
        end = last.in_part and last.in_part(hours)
        return clock_range(first, end) if end else None

    return Time("day", last.grain, find, in_part=in_part)


def between(first: Time, last: Time) -> Time:
    """The end that says more settles the other, as June does in "the 1st to the 7th of June"."""
    if first.in_part and last.in_part:
        return clock_range(first, last)
    first_cycle, last_cycle = (RANK.get(end.cycle, len(RANK)) for end in (first, last))

    def onwards(start: Interval, occasion: Occasion) -> Iterator[Interval]:
        return (spanning(start, end) for end in next_after(start, last, occasion))

    def backwards(end: Interval, occasion: Occasion) -> Iterator[Interval]:
        starts = nearest(first, end.start, -1, occasion, lambda start: start.start < end.start)
        yield from (spanning(start._replace(choices=()), end) for start in starts[:1])

    def apart(_: datetime, occasion: Occasion) -> Iterator[Interval]:
        ends = list(readings(last, occasion))
        for start in readings(first, occasion):
            for end in ends:
                yield spanning(start, end).choosing(
                    *[("backwards", -4.0)] * (end.start < start.start)
                )

    is_shared = (first.grain == last.grain and first.cycle != "week") or first.cycle == "day"
    if last.cycle and last_cycle <= first_cycle:
        shared = mapped(first, last.grain, onwards)
    elif first.cycle and is_shared:
        shared = mapped(last, last.grain, backwards)
    else:
        return Time("", last.grain, apart)

    def alone(now: datetime, occasion: Occasion) -> Iterator[Interval]:
        return (own.choosing(("each end by itself", -6.0)) for own in apart(now, occasion))

    return shared._replace(otherwise=alone)


def lasting(start: Time, length: Measure) -> Time:
    def change(first: Interval, occasion: Occasion) -> Iterator[Interval]:
        grain = "day" if is_in_days(length) and RANK[first.grain] >= RANK["day"] else "minute"
        yield first._replace(end=added(first.start, length, 1, occasion.zone), grain=grain)

    return mapped(start, start.grain, change)


def at_edge(length: Measure, period: Time, is_end: bool) -> Time:
    """As "the first ten days of May"."""

    def change(outer: Interval, occasion: Occasion) -> Iterator[Interval]:
        if is_end:
            yield outer._replace(start=added(outer.end, length, -1, occasion.zone), grain="day")
        else:
            yield outer._replace(end=added(outer.start, length, 1, occasion.zone), grain="day")

    return mapped(period, "day", change)


def around_now(length: Measure, sign: int) -> Time:
    """The coming or the past stretch. One of days may have today or not, or go by whole units."""
    in_days, unit = is_in_days(length), length.finest.name
    grain, name = "day" if in_days else "minute", "coming" if sign > 0 else "past"

    def find(now: datetime, occasion: Occasion) -> Iterator[Interval]:
        today = floor(now, "day")
        ways = [(now, f"{name} hours", 0.0)]
        if in_days:
            ways = [(today, f"{name} days: from today's start", 0.5)]
            ways.append((moved(today, 1, "day"), f"{name} days: from today's end", 0))
        if unit == "week" or unit in MONTHS:
            start = moved(floor(now, unit), sign > 0, unit)
            ways.append((start, f"whole {unit}s", 1 if unit == "quarter" else -1))
        for edge, way, score in ways:
            start, end = sorted((edge, added(edge, length, sign, occasion.zone)))
            said = frozenset({"relative", said_by(grain)})
            yield Interval(start, end, grain, said, ((way, score),))

    return Time("", grain, find)


def around(unit: str, what: Time) -> Time:
    return mapped(what, unit, lambda interval, _: [whole(interval.start, unit)])


def third(number: int, period: Time) -> Time:
    """In whole months if it has them, and else in whole days."""
    unit = "month" if RANK[period.grain] > RANK["month"] else "day"

    def change(outer: Interval, _: Occasion) -> Iterator[Interval]:
        step, slack = (outer.end - outer.start) / 3, timedelta(5 if unit == "month" else 0)
        start, end = (floor(outer.start + n * step + slack, unit) for n in (number - 1, number))
        yield Interval(start, end, unit, frozenset())

    return mapped(period, unit, change)


def rest_of(period: Time) -> Time:
    def change(outer: Interval, occasion: Occasion) -> Iterator[Interval]:
        is_short = RANK[outer.grain] <= RANK["day"]
        start = occasion.now if is_short else floor(occasion.now, "day")
        said = frozenset({"relative", "clock" if is_short else "day"})
        if outer.start <= start < outer.end:
            yield Interval(start, outer.end, "part" if is_short else "day", said)

    return mapped(period, "day", change)
