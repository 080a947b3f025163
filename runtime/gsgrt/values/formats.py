"""Writes a time in the formats that a form has. Those that would lose a part give nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from gsgrt.base.patterns import regex
from gsgrt.values.intervals import RANK, Choice, Interval, Occasion, floor, moved
from gsgrt.values.times import Time, readings

DIRECTIVE = regex(r"%([-:]?)(.)")
# The directives of `strftime` that show each thing that may be said.
SHOWN_BY = {
    "year": "Yys",
    "calendar": "Yys",
    "month": "mBbs",
    "day": "dAas",
    "weekday": "dAas",
    "part": "HIs",
    "clock": "HIs",
    "minute": "Ms",
    "second": "Ss",
}
DIRECTIVES = {*"".join(SHOWN_BY.values()), *"pz%"}


class Format(NamedTuple):
    text: str  # as for `strftime`, with %-d for no padding, %:z for +01:00 and %s for Unix time
    is_end: bool = False
    is_number: bool = False


class Option(NamedTuple):
    """One value that a phrase may have."""

    value: object
    choices: tuple[Choice, ...] = ()
    uses_now: bool = False


@lru_cache(256)
def shown_by(text: str) -> frozenset[str]:
    letters = {letter for _, letter in DIRECTIVE.findall(text)}
    shown = {said for said, showing in SHOWN_BY.items() if letters.intersection(showing)}
    return frozenset(shown | {"zone"} if letters & {"z", "s"} or text.endswith("Z") else shown)


def read_back(text: str, written: str) -> datetime | None:
    """The time that a format wrote. One with no year gets a leap year."""
    plain = DIRECTIVE.sub(r"%\2", text)
    with suppress(ValueError, OverflowError, OSError, re.error):
        if plain == "%s":
            return datetime.fromtimestamp(int(written), UTC).replace(tzinfo=None)
        if "year" not in shown_by(text):
            plain, written = f"%Y {plain}", f"2000 {written}"
        return datetime.strptime(written, plain).replace(tzinfo=None)
    return None


@lru_cache(4096)
def as_text(moment: datetime, _offset: timedelta | None, text: str) -> str:
    """The offset is for the cache, to which one instant is the same in all zones."""

    def directive(match: re.Match[str]) -> str:
        if match[2] == "s":
            return str(int(moment.timestamp()))
        own = f"{moment.year:04}" if match[2] == "Y" else moment.strftime(f"%{match[2]}")
        if match[1] == ":":
            return f"{own[:3]}:{own[3:]}"
        return own.lstrip("0") or "0" if match[1] else own

    return DIRECTIVE.sub(directive, text)


def written(moment: datetime, interval: Interval, form: Format, occasion: Occasion) -> object:
    """A time in another zone becomes the speaker's, unless the format can show its own."""
    zone = interval.zone or occasion.zone
    if "zone" in shown_by(form.text):
        is_universal = form.text.endswith("Z") or not zone
        moment = moment.replace(tzinfo=zone or UTC).astimezone(UTC)
        moment = moment if is_universal else moment.astimezone(zone)
    elif interval.zone and occasion.zone:
        moment = moment.replace(tzinfo=zone).astimezone(occasion.zone)
    text = as_text(moment, moment.utcoffset(), form.text)
    return Fraction(text) if form.is_number else text


def ends_of(interval: Interval, shown: frozenset[str]) -> Iterator[tuple[datetime, Choice]]:
    """An end may be the last moment inside, or the first outside, or where a range's end starts."""
    end, has_clock = interval.end, "clock" in shown
    unit = interval.grain if RANK[interval.grain] <= RANK["day"] else "week"
    kind = f"range of {unit}s" if interval.last else "period" if unit != "part" else unit
    if RANK[interval.grain] < RANK["day"]:
        is_midnight = interval.grain == "part" and end == floor(end, "day")
        yield end, (f"end of a {kind}: outside", 0)
        if is_midnight:
            yield moved(end, -1, "second"), (f"end of a {kind}: inside", 0.1)
        return
    yield moved(end, -1, "second" if has_clock else "day"), (f"end of a {kind}: inside", 1.5)
    yield end, (f"end of a {kind}: outside", 1.5 * has_clock)
    if interval.last and (has_clock or interval.grain != "day"):
        yield interval.last, (f"end of a {kind}: where its end starts", 0)


def completed(
    interval: Interval, shown: frozenset[str], earlier: datetime | None, now: datetime
) -> Iterator[Interval]:
    """With what the format has and the words lack. The previous value is the first source of it."""
    said, start = interval.said, interval.start
    has_day = not said.isdisjoint({"day", "weekday", "month", "year", "calendar", "relative"})
    for lacking in sorted((shown - said) & {"year", "day", "clock"}):
        added = f"adds the {lacking}"
        interval = interval.choosing((added, -0.5), (f"{added} to: {', '.join(sorted(said))}", 0))

    def shifted(moment: datetime, *choices: Choice) -> Interval:
        step = moment - start
        end, last = interval.end + step, interval.last and interval.last + step
        return interval._replace(start=moment, end=end, last=last).choosing(*choices)

    if earlier and "clock" in said and not has_day:
        moment = datetime.combine(earlier.date(), start.time())
        hours = abs((moment - earlier).total_seconds()) / 3600
        yield shifted(moment, ("near the previous value", 6.0 * (hours <= 6)))
    elif earlier and "clock" in shown and interval.grain == "day" and not interval.last:
        yield shifted(datetime.combine(start.date(), earlier.time()))
    else:
        yield interval
        if "clock" in shown and interval.grain == "day" and "relative" in said:
            yield shifted(datetime.combine(start.date(), now.time()), ("keeps the time of day", -1))


def write(what: Time, formats: Sequence[Format], occasion: Occasion) -> Iterator[Option]:
    """With several formats, each value is a tuple."""
    shown = frozenset[str]().union(*(shown_by(form.text) for form in formats))
    has_end = any(form.is_end for form in formats)
    known = (read_back(formats[0].text, text) for text in occasion.earlier)
    earlier = next(filter(None, known), None)
    for reading in readings(what, occasion):
        said = reading.said
        if not shown.issuperset(
            said - {"relative"} | ({"minute"} if reading.start.minute else set())
        ):
            continue
        adds_date = "zone" in shown or not said.issuperset(shown & {"year", "month", "day"})
        uses_now = "relative" in said or (adds_date and "year" not in said)
        for interval in completed(reading, shown, earlier, occasion.now):
            if has_end and interval.start == interval.end:
                continue
            ends = ends_of(interval, shown) if has_end else [(interval.end, ("", 0.0))]
            for end, choice in ends:
                moments = (end if form.is_end else interval.start for form in formats)
                pairs = zip(moments, formats, strict=True)
                values = tuple(written(at, interval, form, occasion) for at, form in pairs)
                choices = interval.choices + (choice,) * has_end
                yield Option(values if formats[1:] else values[0], choices, uses_now)
