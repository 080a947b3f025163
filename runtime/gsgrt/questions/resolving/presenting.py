"""How a query is shown: the columns that stand for a row, rounding, and what comes first."""

from __future__ import annotations

from gsgrt.questions.queries.query import (
    TIES,
    Expr,
    Query,
    aggregates_in,
    column,
    kind_of,
    number,
    unique,
    walk,
)
from gsgrt.questions.reading.functions import Functions
from gsgrt.questions.resolving.choices import Chooser, Option
from gsgrt.questions.schema.schema import (
    TEXT,
)


class Presenter:
    def __init__(self, functions: Functions, chooser: Chooser) -> None:
        self.functions, self.schema, self.chooser = functions, functions.schema, chooser

    def listing(self, expr: Expr, role: str) -> list[Expr]:
        if expr[0] != "row":
            return [expr]
        table, learned = expr[1], self.functions.lexicon.listings.get(expr[1], ())
        usual = tuple(self.schema.labels[table])
        priors = dict.fromkeys((tuple(own[1] for own in listed[1:]) for listed in learned), -0.5)
        options = [
            Option(names, prior, (f"listing {names}", f"listing {names} | {role}"))
            for names, prior in ({**priors, usual: 0.0}.items())
        ]
        return [column(name, expr[2:]) for name in self.chooser.choose(options)]

    def rounded(self, expr: Expr) -> Expr:
        heads = {part[0] for part in walk(expr)}
        if not aggregates_in(expr) or "round" in heads or not heads & {"avg", "sum", "/"}:
            return expr
        kind = "avg" if heads & {"avg", "/"} else "sum"
        places = self.chooser.among("places", {"": 0.0, "2": -3.0, "1": -4.0}, kind)
        return ("round", expr, number(places)) if places else expr

    def labelled(self, expr: Expr) -> list[Expr]:
        is_row = expr[0] == "row"
        return (
            [column(name, expr[2:]) for name in self.schema.labels[expr[1]]] if is_row else [expr]
        )

    def may_be_null(self, expr: Expr) -> bool:
        return expr[0] == "column" and expr[1] not in self.schema.required

    def not_null(self, query: Query) -> list[Expr]:
        """A missing value is not the lowest, and seldom a group that anyone wants to see first."""
        tests = []
        if query.limit not in ("", TIES) and query.order:
            way, key = query.order[0]
            is_first = (way == "asc") == (self.schema.dialect == "sqlite")
            tests += [("not null", key)] if is_first and self.may_be_null(key) else []
        if all(key[0] != "row" for key in query.keys):
            odds = 0.5 if query.limit else -2.0
            nullable = filter(self.may_be_null, query.keys)
            tests += (
                ("not null", k) for k in nullable if self.chooser.whether("no null group", odds)
            )
        return tests

    def is_distinct(self, query: Query, asks_values: bool, asks_different: bool) -> bool:
        """ "Which cities" wants each city once."""
        if query.keys or query.limit.isdecimal() or any(map(aggregates_in, query.shown)):
            return False
        texts = [expr for expr in query.shown if kind_of(self.schema, expr) == TEXT]
        repeats = len(texts) == len(query.shown) and all(
            e[1] not in self.schema.unique for e in texts
        )
        is_possible = all(key in query.shown for _, key in query.order)
        return is_possible and (asks_different or (asks_values and repeats))

    def presented(self, query: Query, asks_values: bool, asks_different: bool) -> Query:
        role = "alone" if len(query.shown) == 1 else "key" if query.keys else "listed"
        listings = {e: self.listing(e, "name" if asks_values else role) for e in query.shown}
        shown = unique(self.rounded(own) for expr in query.shown for own in listings[expr])
        keys = unique(own for key in query.keys for own in (key, *listings.get(key, ())))
        order = tuple((way, own) for way, key in query.order for own in self.labelled(key))
        if not order and any(key[0] in ("strftime", "date", "||") for key in keys):
            order = tuple(("asc", key) for key in keys if key in shown)
        query = query._replace(shown=shown, keys=keys, order=order)
        distinct = "distinct" * self.is_distinct(query, asks_values, asks_different)
        return query._replace(
            conditions=(*query.conditions, *self.not_null(query)), distinct=distinct
        )
