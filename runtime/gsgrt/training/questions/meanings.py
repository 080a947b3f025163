"""The parts of a query that a word could mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from datetime import date

from gsgrt.forms.notations.sql.shapes import MIRRORED
from gsgrt.questions.queries.query import (
    Expr,
    Query,
    aggregates_in,
    all_of,
    branch_of,
    changed,
    kind_of,
    node_of,
    paths_in,
    row,
    seen_from,
    walk,
)
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    DATE,
    EVENT,
    PROPERTY,
    QUANTITY,
    RANKING,
    RELATION,
    STORED,
    TABLE,
    TOTAL,
    Sense,
)
from gsgrt.questions.schema.schema import NUMBER, TIMES, TO_ONE, YEAR, Path, Schema

Meaning = tuple[str, Sense]  # with its category
ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
MOST_DAYS = 1100  # from the time of speaking, of a date that is taken to move with it


def atoms_of(expr: Expr) -> set[tuple[str, ...]]:
    """Its columns, values and operations, wherever they are."""
    atoms = set()
    for part in walk(expr):
        if part[0] == "query":
            atoms |= {atom for inner in Query(*part[1:]).expressions for atom in atoms_of(inner)}
        elif part[0] in ("column", "row"):
            atoms |= {part[:2], *(("link", step[1:]) for step in part[2:])}
        elif part[0] in ("text", "number") or part[0] in ("*", "-", "/", "+", "not", "sum", "null"):
            atoms.add(part[:2] if part[0] in ("text", "number") else part[:1])
    return atoms


class Meanings:
    """Of one query. What its question has `said`, such as a name, is no part of any."""

    def __init__(self, schema: Schema, query: Query, said: Collection[str], today: date) -> None:
        self.schema, self.query, self.said, self.today = schema, query, said, today

    def is_said(self, expr: Expr) -> bool:
        texts = [atom[1] for atom in atoms_of(expr) if atom[0] in ("text", "number")]
        is_dated = "date" in self.said and any(re.match(r"\d{4}(-|$)", text) for text in texts)
        return is_dated or any(text in self.said for text in texts)

    def sense(self, expr: Expr, node: Path) -> Sense:
        def relative(part: Expr) -> Expr | None:
            if part[0] == "text" and ISO_DAY.match(part[1]) and not part[1].endswith("-01-01"):
                try:
                    day, today = date.fromisoformat(part[1][:10]), self.today
                except ValueError:
                    return None
                if (day.month, day.day) == (today.month, today.day):
                    return "today", "0", str(day.year - today.year)
                days = (day - today).days
                return ("today", str(days), "0") if abs(days) < MOST_DAYS else None
            return None

        table = self.schema.table_at(self.query.table, node)
        return Sense(table, changed(seen_from(expr, node), relative))

    def tests(self) -> Iterator[Expr]:
        """Those inside subqueries too."""
        waiting = list(self.query.conditions)
        for test in waiting:  # which grows
            inner = test[1] if test[0] == "not" else test
            waiting += inner[2:] if inner[0] == "some" else inner[1:] if inner[0] == "or" else ()
            if test[0] != "has":
                yield test

    def __iter__(self) -> Iterator[Meaning]:
        """The likelier first."""
        query = self.query
        unsaid = [test for test in query.conditions if test[0] != "has" and not self.is_said(test)]
        compared = [
            side
            for test in (*self.tests(), *query.having)
            if test[0] in (*MIRRORED, "between")
            for side in test[1:]
        ]
        values = [*query.shown, *(key for _, key in query.order), *compared, *query.keys]
        values = [value[1] if value[0] == "round" else value for value in values]
        yield from self.properties(unsaid)
        for value in dict.fromkeys(values):
            if value[0] not in ("text", "number", "keyword", "query") and not self.is_said(value):
                yield from (
                    self.totals(value, unsaid) if aggregates_in(value) else self.fields(value)
                )
        yield from self.tables()
        for way, key in query.order[:1]:
            if not self.is_said(key):
                node = node_of(key) if not aggregates_in(key) else ()
                for tests in [unsaid, []] if unsaid and aggregates_in(key) else [[]]:
                    yield RANKING, self.sense((way, ("where", key, *tests) if tests else key), node)

    def properties(self, unsaid: list[Expr]) -> Iterator[Meaning]:
        for test in (test for test in self.tests() if not self.is_said(test)):
            is_value = test[0] == "=" and (test[1][0], test[2][0]) == ("column", "text")
            yield STORED if is_value else PROPERTY, self.sense(test, node_of(test))
            if test[0] in ("null", "not null") and kind_of(self.schema, test[1]) in TIMES:
                yield from self.fields(test[1])
        groups = [
            unsaid,
            *([a, b] for at, a in enumerate(unsaid) for b in unsaid[:at] if unsaid[2:]),
        ]
        for tests in (tests for tests in groups if tests[1:]):
            yield PROPERTY, self.sense(all_of(tests), node_of(all_of(tests)))
        for test in (test for test in self.query.having if not self.is_said(test)):
            if aggregates_in(test[1]) and (branch := branch_of(node_of(test[1]))):
                own = [other for other in unsaid if branch_of(node_of(other)) == branch]
                yield PROPERTY, self.sense((test[0], ("each", test[1], *own), *test[2:]), ())

    def totals(self, value: Expr, unsaid: list[Expr]) -> Iterator[Meaning]:
        node, inner = node_of(value), [total[1] for total in aggregates_in(value)]
        inner = [own[1] if own[0] == "unique" else own for own in inner]
        is_count = value[0] == "count" or inner == [row(self.query.table)]
        is_plain = value[0] in ("avg", "min", "max") or (is_count and not unsaid)
        if not is_plain:
            for tests in dict.fromkeys([tuple(unsaid), *((test,) for test in unsaid), ()]):
                if tests or value[0] != "sum" or value[1][0] != "column":
                    yield TOTAL, self.sense(("where", value, *tests) if tests else value, node)
        for own in (own for own in inner if own[0] != "row"):
            yield from self.fields(own)
        if value[0] in ("sum", "avg"):
            for tests in dict.fromkeys([tuple(unsaid), ()]):
                total = ("sum", value[1])
                yield TOTAL, self.sense(("where", total, *tests) if tests else total, node)
        if value[0] == "avg":
            yield TOTAL, self.sense(value, node)

    def fields(self, value: Expr) -> Iterator[Meaning]:
        if value[0] in ("strftime", "date", "to_char", "date_trunc", "extract"):
            value = next((part for part in walk(value) if part[0] == "column"), value)
        kind, sense = kind_of(self.schema, value), self.sense(value, node_of(value))
        if not paths_in(value) or value[0] == "row":
            return
        if kind in TIMES:
            yield from ((EVENT, sense), (DATE, sense))
        if kind in (NUMBER, YEAR) or kind not in TIMES:
            yield QUANTITY if kind in (NUMBER, YEAR) else ATTRIBUTE, sense

    def tables(self) -> Iterator[Meaning]:
        query, schema = self.query, self.schema
        placed = (p[2:] for e in query.expressions for p in walk(e) if p[0] in ("column", "row"))
        for node in dict.fromkeys(path[:n] for path in placed for n in range(len(path) + 1)):
            table = schema.table_at(query.table, node)
            senses = [Sense(table, row(table))]
            above = schema.table_at(query.table, node[:-1])
            if node and (above == table or len(schema.routes(above)[table]) > 1):
                child, parent = (above, table) if node[-1][0] == TO_ONE else (table, above)
                senses.append(Sense(child, row(parent, (TO_ONE + node[-1][1:],))))
                senses += [Sense(table, row(table, node[-1:]))] if above == table else []
            yield from ((category, sense) for sense in senses for category in (RELATION, TABLE))
