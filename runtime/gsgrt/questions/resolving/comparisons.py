"""The other side of a comparison: a number in some unit, a column, an average or a named row."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    Query,
    aggregates_in,
    branch_of,
    kind_of,
    node_of,
    number,
    seen_from,
    walk,
)
from gsgrt.questions.reading.functions import Piece
from gsgrt.questions.resolving.binding import NEEDLESS
from gsgrt.questions.resolving.nouns import Nouns
from gsgrt.questions.schema.schema import (
    DATE,
    MOMENT,
)
from gsgrt.values.measures import Measure, Scale, converted, figure


class Comparer:
    def __init__(self, nouns: Nouns) -> None:
        self.nouns, self.binder, self.schema = nouns, nouns.binder, nouns.schema
        self.language = nouns.binder.functions.language

    def comparison(self, left: Expr, sign: str, operands: Piece) -> Expr:
        if sign == "among":
            return ("in", left, ("list", *(("text", digit) for digit in operands[0])))
        rights = [self.operand(left, operand) for operand in operands]
        kinds = [kind_of(self.schema, side) for side in (left, rights[0])]
        if (kinds[0] in (DATE, MOMENT)) != (kinds[1] in (DATE, MOMENT)) or left == rights[0]:
            raise Misfit("it compares unlike things")
        if set(kinds) == {DATE, MOMENT}:
            left, rights[0] = (
                ("date", s) if k == MOMENT else s
                for s, k in zip((left, rights[0]), kinds, strict=True)
            )
        return (sign, left, *rights)

    def operand(self, left: Expr, operand: Any) -> Expr:
        if isinstance(operand, Fraction):
            return number(figure(operand))
        if operand[0] == "measure":
            return number(figure(operand[1] * (self.conversion(left, operand[2][0]) or 1)))
        is_total = bool(aggregates_in(left))
        node = self.binder.centre if is_total else node_of(left)
        if operand[0] == "field":
            return self.nouns.word(
                operand[1], node, (), lambda other: None if other == left else 0.0
            )
        own, table = seen_from(left, node), self.schema.table_at(self.binder.root, node)
        if is_total and not branch_of(node_of(own)):
            raise Misfit("it totals a single row")
        own = ("each", own) if is_total else own
        if operand[0] == "average":
            return ("query", *Query(table, (("avg", own),)))
        test = seen_from(self.binder.bind(operand[1], {node: 0.0})[0], node)
        return ("query", *Query(table, (("max", own),), (test,)))

    def units_of(self, expr: Expr) -> list[Scale]:
        names = [part[1] for part in walk(expr) if part[0] == "column"]
        is_plain = len(names) == 1 and not any(part[0] == "number" for part in walk(expr))
        words = words_in(self.schema.spellings[names[0]].partition(".")[2]) if is_plain else []
        return [unit for word in words for unit in self.language.units.get(word, ())]

    def conversion(self, expr: Expr, said: str) -> Fraction | None:
        """How many of the column's unit are in the one that was said."""
        unit = self.language.chart.calculator.scales.get(said)
        amounts = (
            converted(Measure(((Fraction(1), unit),)), own) for own in self.units_of(expr) if unit
        )
        return next(filter(None, amounts), None)

    def suitability(self, expr: Expr, said: str, is_vague: bool) -> float:
        """Of a column, for a number in that unit. A column seldom names its currency."""
        if self.conversion(expr, said):
            return 2.0 * is_vague
        unit = self.language.chart.calculator.scales.get(said)
        if not unit or unit.base.isupper():
            return 0.0
        return NEEDLESS if self.units_of(expr) else -1.0
