"""A follow-up edits the query before it: "only in France", "and by month", "the top 3"."""

from __future__ import annotations

from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    Query,
    aggregates_in,
    kind_of,
    paths_in,
    row,
    unique,
)
from gsgrt.questions.resolving.conditions import Combiner, columns_of
from gsgrt.questions.resolving.items import OUTPUTS, RANKS, UNSAID, Question, is_vague
from gsgrt.questions.resolving.parts import Parts
from gsgrt.questions.resolving.presenting import Presenter
from gsgrt.questions.resolving.resolver import Setting
from gsgrt.questions.schema.schema import NUMBER


def follow_up_odds(question: Question) -> float | None:
    """How much likelier it is to be one than to stand alone. None if it surely stands alone."""
    asked = [i for i in question.items if i.kind in OUTPUTS and i.piece[1:] != (UNSAID,)]
    if not asked:
        return 4.0
    if "follow" in question.flags:
        return 4.0 if len(asked) < 2 else 1.0
    return 1.0 if all(item.kind == "field" for item in question.items) else None


def without(tests: tuple[Expr, ...], columns: set[Expr]) -> list[Expr]:
    """A new condition on a column takes the place of the old."""
    kept = list[Expr]()
    for test in tests:
        if test[0] == "not" and test[1][0] == "some":
            kept.append(("not", (*test[1][:2], *without(test[1][2:], columns))))
        elif test[0] == "some":
            kept.append((*test[:2], *without(test[2:], columns)))
        elif not columns_of(test) & columns:
            kept.append(test)
    return kept


def merged(old: list[Expr], new: list[Expr]) -> tuple[Expr, ...]:
    """What is said of a branch goes into the subquery that it has."""
    for test in new:
        for at, other in enumerate(old):
            inner = other[1] if other[0] == "not" else other
            if test[0] == inner[0] == "some" and test[1] == inner[1]:
                whole = (*inner, *test[2:])
                old[at] = ("not", whole) if other[0] == "not" else whole
                break
        else:
            old.append(test)
    return unique(old)


class FollowUp(Parts):
    def __init__(self, setting: Setting, question: Question, previous: Query) -> None:
        self.previous, self.presenter = previous, Presenter(setting.functions, setting.chooser)
        self.totals = [e for e in previous.shown if aggregates_in(e)]
        self.totals += [key for _, key in previous.order if aggregates_in(key)]
        super().__init__(setting, question, previous.table)

    def bind(self) -> None:
        """The earlier query has mentioned its nodes, and its columns are the likeliest."""
        previous = self.previous
        self.binder.nodes += dict.fromkeys(p for e in previous.expressions for p in paths_in(e))
        self.binder.familiar = {c for e in previous.expressions for c in columns_of(e)}
        known = [*self.totals, *(key for _, key in previous.order)]
        for item in (item for item in self.items if item.kind in ("rank", "sort") and known):
            if is_vague(item.piece) and item.piece[2][0] == "amount":  # such as "the top 3"
                self.exprs[item] = (item.piece[1][0], known[0])
        super().bind()

    def has_groups(self) -> bool:
        return bool(self.previous.keys)

    def edited(self) -> Query:
        query = self.previous
        asked = [
            e
            for e in self.outputs
            if e[0] != "row" or (e != row(self.root) and not self.conditions)
        ]
        asked = [("sum", e[1]) if e[0] == "amount" else e for e in asked]
        if self.totals:
            asked = [
                ("sum", e) if kind_of(self.schema, e) == NUMBER and not aggregates_in(e) else e
                for e in asked
            ]
        if any(e[0] == "row" for e in asked) and not self.totals:
            raise Misfit("it is about something else")
        query = self.with_outputs(query, asked)
        if self.keys:
            query = self.with_keys(query)
        query = self.with_order(query)
        self.outputs = list(query.shown)
        self.add_implied(list(query.expressions))
        joined = [p for e in (*query.expressions, *self.having) for p in paths_in(e)]
        new = Combiner(self.binder, joined).combined(self.conditions)
        tested = {column for test in new for column in columns_of(test)}
        query = query._replace(conditions=merged(without(query.conditions, tested), new))
        if self.having:
            keys = query.keys or (row(self.root), *query.shown)
            query = query._replace(having=tuple(self.having), keys=keys)
        if query == self.previous:
            raise Misfit("it changes nothing")
        return query

    def with_outputs(self, query: Query, asked: list[Expr]) -> Query:
        totals = [expr for expr in asked if aggregates_in(expr)]
        plain = [
            own for e in asked if e not in totals for own in self.presenter.listing(e, "listed")
        ]
        if plain and self.totals and not query.keys:
            raise Misfit("a total has no such column")
        if plain:
            keys = unique([*query.keys, *plain]) if query.keys else ()
            query = query._replace(shown=unique([*query.shown, *plain]), keys=keys, distinct="")
        if not totals:
            return query
        if not self.totals and query.limit:
            raise Misfit("it cannot total the first rows")
        if query.having and not any(map(aggregates_in, query.shown)):
            groups = query._replace(shown=(row(self.root),))
            return Query(self.root, tuple(totals), (("in", row(self.root), ("query", *groups)),))
        kept = [expr for expr in query.shown if expr in query.keys]
        order = tuple((way, totals[0] if aggregates_in(key) else key) for way, key in query.order)
        return query._replace(shown=(*kept, *totals), order=order * bool(query.keys), distinct="")

    def with_keys(self, query: Query) -> Query:
        totals = [e for e in query.shown if aggregates_in(e)] or self.totals[:1]
        totals = totals or [("count", row(self.root))]
        old = [e for e in query.shown if e in query.keys]
        is_added = bool(old) and self.chooser.whether("a further key", -0.8)
        shown = [own for key in self.keys for own in self.presenter.listing(key, "key")]
        keys = unique([*(query.keys if is_added else ()), *self.keys, *shown])
        order = tuple(own for own in query.order if aggregates_in(own) and not query.limit)
        whole = (*(old if is_added else ()), *shown, *totals)
        return Query(
            self.root,
            whole,
            query.conditions,
            keys,
            order=order or tuple(("asc", k) for k in shown),
        )

    def with_order(self, query: Query) -> Query:
        if direction := self.flags.get("direction"):
            known = [*self.order, *query.order, *(("", total) for total in self.totals)]
            self.order = [(direction[1][0], known[0][1] if known else query.shown[0])]
        if self.order:
            is_ranked = any(item.kind in RANKS for item in self.items)
            limit = self.limit or (query.limit or "1" if is_ranked else "")
            query = query._replace(order=tuple(self.order), limit=limit, distinct="")
            if aggregates_in(self.order[0]) and not query.keys:
                if self.totals:
                    raise Misfit("it ranks a single number")
                query = query._replace(keys=(row(self.root), *query.shown))
        return query._replace(limit=self.limit) if self.limit else query
