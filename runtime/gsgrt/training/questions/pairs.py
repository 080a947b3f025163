"""A training pair, and which readings of its question give its rows."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from gsgrt.databases.cells import RowSet
from gsgrt.databases.database import Database
from gsgrt.databases.driver import Budget
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.dialects import cast, string
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    CALENDAR,
    SHOWS,
    SOURCES,
    head_of,
    is_column,
    is_select,
    mapped,
    members_with,
    plain,
)
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.context import SOME_DAY, moment_of
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.questions.parser import Effort, QuestionParser, Reading
from gsgrt.questions.queries.lifting import lifted
from gsgrt.questions.queries.query import Misfit, Query
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.values.finder import occasion_of
from gsgrt.values.intervals import Occasion

STEPS = 25_000_000  # for each query: about half a second


def at_time(form: Term, occasion: Occasion, dialect: str) -> Term:
    """With the time of the pair in place of the clock's."""
    if form.kind == Kind.NAME and form.text in ("current_date", "current_timestamp"):
        type_ = form.text.removeprefix("current_")
        now = string(str(occasion.now.date() if type_ == "date" else occasion.now))
        return now if dialect == "sqlite" else cast(now, type_)
    if head_of(form) in CALENDAR and string("now") in form.kids:
        return mapped(form, lambda kid: string(str(occasion.now)) if kid.text == "now" else kid)
    return mapped(form, lambda kid: at_time(kid, occasion, dialect))


def width_of(form: Term) -> int:
    """Of its rows, or 0 if that is not plain to see."""
    shown = members_with(form, SHOWS)[0].kids[1:] if is_select(form) else ()
    return len(shown) * all(not item.text.endswith("*") for item in shown)


class Runner:
    """Runs each query once."""

    def __init__(self, database: Database, notation: SqlNotation) -> None:
        self.database, self.notation = database, notation
        self.rows: dict[Term, RowSet | None] = {}

    def __call__(self, form: Term) -> RowSet | None:
        if form not in self.rows:
            rows = self.database._result(self.notation, form, Budget(STEPS))
            is_large = rows is not None and len(rows) > 100
            self.rows[form] = frozenset({(hash(rows),)}) if is_large else rows
        return self.rows[form]


class Pair:
    def __init__(self, example: Example, parser: QuestionParser, run: Runner) -> None:
        self.example, self.parser, self.run = example, parser, run
        context = example.context or {}
        self.occasion = occasion_of(moment_of(context["now"]) if "now" in context else SOME_DAY)
        self.as_given = run.notation.folder.unfold(form_of(example, run.notation))
        self.form = at_time(self.as_given, self.occasion, run.notation.dialect)
        self.query = self.lifted(self.form)
        self.previous = None
        if "previous" in context:
            self.previous = self.lifted(run.notation.unfolded(context["previous"]).form)

    def lifted(self, form: Term) -> Query | None:
        with suppress(Misfit):
            return lifted(self.parser.schema, form)
        return None

    @property
    def sentence(self) -> Sentence:
        """By the lexicon as it is now."""
        return Sentence(self.parser.lexicon, self.example.sentence)

    def readings(self, effort: Effort) -> list[Reading]:
        return self.parser.read(self.example.sentence, self.occasion, self.previous, effort).best

    def tested(self, form: Term) -> set[str]:
        """The columns that its conditions have, but for keys."""
        selects = filter(is_select, parts(form))
        tests = (
            m for s in selects for m in s.kids[1:] if head_of(m) not in (*SHOWS, *SOURCES, ARRANGE)
        )
        columns = {plain(part) for test in tests for part in parts(test) if is_column(part)}
        return columns - self.parser.schema.identifiers

    @cached_property
    def traits(self) -> tuple[int, set[str], set[str]]:
        texts = {p.text for p in parts(self.form) if p.kind == Kind.STRING and p.text[:1].isalpha()}
        return width_of(self.form), self.tested(self.form), texts

    def is_right(self, reading: Reading) -> bool:
        """The same rows prove little if there are none, or if a word was passed over."""
        width, columns, texts = self.traits
        if reading.form in (self.form, self.as_given):
            return True
        if width and width != width_of(reading.form):
            return False
        if (rows := self.run(self.form)) is None:
            return False
        if reading.unknown or rows <= {(None,), (0,)}:
            atoms = parts(reading.form)
            if not columns <= {plain(part) for part in atoms if is_column(part)}:
                return False
            if not rows and not texts <= {part.text for part in atoms}:
                return False
        return self.run(reading.form) == rows

    def best_right(self, readings: list[Reading]) -> Reading | None:
        return next(filter(self.is_right, readings), None)
