"""The days that a time stands for. A question is mostly about the past."""

from __future__ import annotations

from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from gsgrt.questions.queries.query import Expr, Misfit
from gsgrt.questions.reading.leaves import Moment
from gsgrt.questions.resolving.choices import Chooser, Option
from gsgrt.values.intervals import Occasion, moved
from gsgrt.values.times import PAST, readings

DAY = timedelta(1)
TOWARDS_PAST, TOWARDS_FUTURE = 4.2, 2.0  # added to the library's score of a time that has gone


class Periods:
    def __init__(self, occasion: Occasion, chooser: Chooser) -> None:
        self.occasion, self.chooser, self.today = occasion, chooser, occasion.now.date()
        self.uses_now = False

    def days(self, time: Any, column: str, looks_ahead: bool) -> tuple[date, date]:
        """Its first, and the one after its last."""
        if not isinstance(time, Moment):
            self.uses_now = True
            years = int(time[1]) if time[1:] else 0
            if not 0 <= years < 200:
                raise Misfit("that is no age")
            day = moved(self.occasion.now, -years, "year").date()
            return day, day + DAY
        options = []
        with suppress(ValueError, ArithmeticError):  # such as a year past 9999
            for interval in readings(time.time, self.occasion):
                names = tuple(name for name, _ in interval.choices)
                score = sum(score for _, score in interval.choices)
                if PAST in names:
                    score += TOWARDS_FUTURE if looks_ahead else TOWARDS_PAST
                    names += (f"{PAST} | {column}",)
                options.append(Option(interval, score, names))
        best = max((option.prior for option in options), default=0.0)
        interval = self.chooser.choose([o._replace(prior=3 * (o.prior - best)) for o in options])
        self.uses_now |= "year" not in interval.said or "relative" in interval.said
        start, end = interval.start.date(), interval.end.date()
        return start, max(end, start + DAY)

    def test(self, relation: str, time: Any, dated: Expr, looks_ahead: bool) -> Expr:
        start, end = self.days(time, dated[1], looks_ahead)
        edges: tuple[date | None, date | None]
        if relation == "within":
            edges = self.around_today(start, end, time)
        elif relation == "ahead":
            edges = self.today, self.today + (self.today - start) + DAY
        else:
            edges = {"before": (None, start), "beyond": (end, None), "since": (start, None)}.get(
                relation, (None, end)
            )
        return ("during", dated, *(("text", str(edge or "")) for edge in edges))

    def around_today(self, start: date, end: date, time: Any) -> tuple[date, date | None]:
        """A stretch up to now has today in it, and one from now has its last day."""
        is_stretch = isinstance(time, Moment) and time.form[0] == "stretch" and len(time.form) == 3
        is_relative = isinstance(time, Moment) and time.form[0] == "shift"  # such as "this year"
        if is_stretch and start == self.today:
            return start, end + DAY * self.chooser.whether("with the last day", 1.5)
        if is_stretch and end == self.today:
            return start, None if self.chooser.whether("open end", -1.5) else end + DAY
        if start < self.today < end - DAY and is_relative:
            ends = {"whole": end, "to date": self.today + DAY, "open": None}
            way = self.chooser.among(
                "present period", {"whole": 0.0, "to date": -3.0, "open": -3.0}
            )
            return start, ends[way]
        return start, end
