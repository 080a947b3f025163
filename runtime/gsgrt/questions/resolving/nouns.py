"""The expression that a noun stands for: a column, a row, a unit of time or an aggregate."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gsgrt.forms.notations.sql.shapes import AGGREGATES
from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    Query,
    aggregates_in,
    branch_of,
    changed,
    column,
    kind_of,
    node_of,
    number,
    row,
)
from gsgrt.questions.reading.functions import Piece
from gsgrt.questions.reading.words import Sense, Word
from gsgrt.questions.resolving.binding import Bases, Binder, Judge
from gsgrt.questions.resolving.items import UNSAID, Cue
from gsgrt.questions.schema.schema import (
    DATE,
    MOMENT,
    NUMBER,
    TIMES,
    TO_ONE,
    YEAR,
    Path,
    between,
    fans_out,
)

# How each unit of time is written, as STRFTIME does it. The first is the usual one.
FORMATS = {"year": ["%Y"], "month": ["%Y-%m", "%m"], "week": ["%Y-%W", "%W"]}
FORMATS |= {"weekday": ["%w"], "hour": ["%H"]}
REAL = number("1.0")


def ratio(top: Expr, bottom: Expr) -> Expr:
    return ("/", ("*", REAL, top), ("nullif", bottom, number(0)))


class Nouns:
    def __init__(self, binder: Binder, date_bases: Callable[[Path], Bases]) -> None:
        self.binder, self.date_bases = binder, date_bases
        self.schema, self.chooser = binder.schema, binder.chooser
        self.implied: dict[Expr, tuple[Expr, ...]] = {}  # the conditions that a total brings

    def word(self, word: Word, near: Path, cues: Sequence[Cue], judge: Judge | None = None) -> Expr:
        is_date = word.is_some_date
        bases = self.date_bases(near) if is_date else self.binder.bases(near)

        def is_far(expr: Expr) -> float | None:
            """A date is seldom that of rows which nothing has mentioned, nor of when another
            thing began. An adjective is seldom about what its noun only belongs to."""
            if (score := judge(expr) if judge else 0.0) is None:
                return None
            node = node_of(expr)
            if is_date:
                is_start = node not in bases and self.binder.functions.leans(
                    "Began", Sense("", expr), ()
                )
                return (
                    score
                    - 1.5 * bool(branch_of(node, bases))
                    - 2.0 * (is_start and node[-1][0] == TO_ONE)
                )
            return score - 0.8 * (
                expr[0] == "column" and node not in bases and node[-1][0] == TO_ONE
            )

        expr = self.binder.bind(word, bases, cues, is_far if word.is_vague else judge)[0]
        if expr[0] == "where":
            self.implied[expr[1]] = expr[2:]
            return expr[1]  # type: ignore[no-any-return]
        return expr

    def value(
        self, noun: Piece, near: Path, cues: Sequence[Cue] = (), judge: Judge | None = None
    ) -> Expr:
        match noun:
            case ("thing" | "field" | "total", word):
                return self.word(word, near, cues, judge)
            case ("amount", inner):
                return self.value(inner, near, cues, judge)
            case ("unit", (grain,), word):
                return self.unit(grain, self.word(word, near, cues))
            case ("count" | "share", inner):
                rows = row(self.binder.root) if inner == UNSAID else self.value(inner, near, cues)
                is_number = kind_of(self.schema, rows) == NUMBER
                return (
                    self.total("sum", rows)
                    if is_number and noun[0] == "share"
                    else self.count(rows)
                )
            case ("sum" | "avg" | "min" | "max", inner):
                return self.total(noun[0], self.value(inner, near, cues), near)
            case ("per", inner, other):
                total = self.value(inner, near, cues)
                return self.per(total, self.value(other, node_of(total)))
        raise Misfit(f"{noun[0]} is no noun")

    def unit(self, grain: str, date: Expr) -> Expr:
        kind = self.schema.kinds.get(date[1])
        if (kind, grain) in ((YEAR, "year"), (DATE, "day")):
            return date
        if kind == YEAR or (kind, grain) == (DATE, "hour"):
            raise Misfit(f"{date[1]} has no {grain}")
        if grain == "day":
            return ("date", date)
        if grain == "quarter":
            month = ("cast", ("strftime", ("text", "%m"), date), ("name", "integer"))
            quarter = ("/", ("+", month, number(2)), number(3))
            if self.chooser.whether("quarter alone", -1.0):
                return quarter
            return ("||", ("||", ("strftime", ("text", "%Y"), date), ("text", "-Q")), quarter)
        usual, *others = FORMATS[grain]
        written = self.chooser.among(grain, {usual: 0.0, **dict.fromkeys(others, -3.0)})
        text = ("strftime", ("text", written), date)
        is_number = (
            len(written) == 2
            and grain != "weekday"
            and self.chooser.whether("dates as numbers", -3.0)
        )
        return ("cast", text, ("name", "integer")) if is_number else text

    def count(self, counted: Expr) -> Expr:
        if aggregates_in(counted):
            return counted
        if counted[0] == "row":
            table, label = counted[1], self.schema.labels[counted[1]]
            repeats = table not in self.schema.keys and label[0] not in self.schema.unique
            if repeats and self.chooser.whether("count names", -1.0, table):
                return ("count", ("unique", column(label[0], counted[2:])))
            return ("count", counted)
        if kind_of(self.schema, counted) == NUMBER:
            return ("amount", counted)
        if kind_of(self.schema, counted) in (DATE, MOMENT):
            self.chooser.charge("counts dates", -2.0)
        return ("count", ("unique", counted))

    def total(self, head: str, inner: Expr, near: Path = ()) -> Expr:
        inner = inner[1] if inner[0] == "amount" else inner
        if inner[0] == "row":
            if head != "sum":
                raise Misfit(f"rows have no {head}")
            self.chooser.charge("sum of rows", -0.7)
            return self.count(inner)
        totals = aggregates_in(inner)
        if head == "sum" and totals:
            return inner
        allowed = (NUMBER, YEAR) if head in ("sum", "avg") else (NUMBER, *TIMES)
        if kind_of(self.schema, inner) not in allowed:
            raise Misfit(f"only numbers have a {head}")
        # As in "average order value", where the values are those of an order's lines.
        has_owner = (
            head == "avg" and inner[0] != "count" and fans_out(between(near, node_of(inner)))
        )
        if has_owner and (self.chooser.whether("average of totals", 1.5 if totals else -1.0)):
            owner = row(self.schema.table_at(self.binder.root, near), near)
            return self.per(inner if totals else ("sum", inner), owner)
        if not totals:
            return (head, inner)
        if any(total[0] != "sum" for total in totals):
            raise Misfit(f"it does not say what the {head} is over")
        whole = changed(inner, lambda e: (head, e[1]) if e[0] in AGGREGATES else None)
        self.implied[whole] = self.implied.get(inner, ())
        return whole

    def per(self, amount: Expr, owner: Expr) -> Expr:
        """The average, over the owners, of what each has."""
        amount = amount[1] if amount[0] == "amount" else amount
        total = self.count(amount) if amount[0] == "row" else amount
        if not aggregates_in(total):
            if kind_of(self.schema, total) != NUMBER:
                raise Misfit("only numbers have an average")
            if owner[0] == "row" and owner[2:] == node_of(total):
                return ("avg", total)
            self.chooser.charge("average of sums", -2.0)
            total = ("sum", total)
        owners: Expr = ("count", owner if owner[0] == "row" else ("unique", owner))
        if owner[0] == "row" and self.chooser.whether("average over all", -1.0):
            owners = ("query", *Query(owner[1], (("count", row(owner[1])),)))
        whole = ratio(total, owners)
        self.implied[whole] = self.implied.get(total, ())
        return whole
