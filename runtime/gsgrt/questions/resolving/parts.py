"""Gives each item of a question its part in the query: shown, tested, grouped by or ranked by."""

from __future__ import annotations

from gsgrt.forms.notations.sql.shapes import AGGREGATES
from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    aggregates_in,
    all_of,
    changed,
    negated,
    node_of,
    number,
    walk,
)
from gsgrt.questions.resolving.conditions import Condition, columns_of
from gsgrt.questions.resolving.items import (
    AGGREGATED,
    ALSO,
    AND,
    COMMA,
    CONDITIONS,
    DENIED,
    EITHER,
    GROUPINGS,
    HAS,
    MENTIONS,
    OUTPUTS,
    RANKS,
    THAT,
    Item,
    Question,
)
from gsgrt.questions.resolving.resolver import Resolver, Setting
from gsgrt.questions.schema.schema import (
    fans_out,
)


class Parts(Resolver):
    def __init__(self, setting: Setting, question: Question, root: str = "") -> None:
        super().__init__(setting, question, root)
        self.bind()
        self.conditions: list[Condition] = []
        self.outputs: list[Expr] = []
        self.keys: list[Expr] = []
        self.having: list[Expr] = []
        self.order: list[Expr] = []
        self.rank: Item | None = None
        self.limit, self.offset = "", ""
        self.sort_items()

    def sort_items(self) -> None:
        tested = [e for i, e in self.exprs.items() if i.kind in (*CONDITIONS, *RANKS, *AGGREGATED)]
        used = {column for expr in tested for column in columns_of(expr)}
        carried, previous = frozenset[str](), None
        for item in self.items:
            expr, marks = self.exprs.get(item, ()), item.marks | carried
            carried = frozenset()
            if item.kind in ("limit", "place"):
                self.take_limit(item)
            elif item.kind in ("sort", *RANKS):
                self.take_order(item, expr)
            elif item.kind in GROUPINGS:
                self.keys.append(expr)
            elif item.kind in CONDITIONS:
                self.take_condition(item, expr, marks)
                marks = frozenset()
            elif item.kind in MENTIONS:
                self.take_mention(item, expr, marks, previous)
                marks = frozenset()
            elif self.is_spare(item, expr, used):
                carried, marks = marks & {DENIED, EITHER}, frozenset()
            elif DENIED in marks or EITHER in marks or self.is_presence(item, expr):
                self.conditions.append(Condition(self.presence(expr, DENIED in marks), marks))
                marks = frozenset()
            else:
                self.outputs.append(expr)
            if marks & {DENIED, EITHER} and item.kind not in GROUPINGS:
                raise Misfit("it does not say what is denied")
            previous = item
        if DENIED in carried:
            raise Misfit("it does not say what is denied")

    def take_limit(self, item: Item) -> None:
        amount, at = item.piece[1], self.items.index(item)
        following = self.items[at + 1] if self.items[at + 1 :] else None
        if amount.denominator != 1 or not 0 < amount < 1500 or self.limit:
            raise Misfit("that is no number of rows")
        if following and following.kind not in RANKS and following not in (self.lead, self.subject):
            raise Misfit("only what is listed has a number of rows")
        if item.kind == "place":
            self.limit, self.offset = "1", str(amount - 1) if amount > 1 else ""
        else:
            self.limit = str(amount)

    def take_order(self, item: Item, expr: Expr) -> None:
        if item.kind in RANKS:
            if self.rank:
                raise Misfit("it has two rankings")
            self.rank = item
        self.order.insert(0 if item.kind in RANKS else len(self.order), expr)

    def take_condition(self, item: Item, expr: Expr, marks: frozenset[str]) -> None:
        if not aggregates_in(expr):
            self.conditions.append(Condition(expr, marks))
            self.keys += [expr[1]] if item.kind == "versus" else []
        elif EITHER in marks:
            raise Misfit('it has "or" before a total')
        else:
            self.having.append(negated(expr) if DENIED in marks else expr)

    def take_mention(
        self, item: Item, expr: Expr, marks: frozenset[str], previous: Item | None
    ) -> None:
        if item is self.lead or (item.kind == "thing" and self.is_asked_for(item, expr, previous)):
            self.outputs.append(expr)
        elif item.piece[1].is_vague and item.kind == "thing":
            raise Misfit("it asks for two things")
        elif item.kind != "owner" or DENIED in marks:
            if item.kind == "thing" and self.subject and self.subject.piece[1].is_vague:
                self.chooser.charge("named after all", -2.0 * (expr[2:] == self.centre))
            self.conditions.append(Condition(("has", expr), marks))

    def is_asked_for(self, item: Item, expr: Expr, previous: Item | None) -> bool:
        """Whether a thing is to be shown, as in "orders and their customers"."""
        if DENIED in item.marks or item is self.subject or not self.lead or expr[2:] == self.centre:
            return False
        if ALSO in item.marks:
            return True
        is_listed = bool(previous and previous.kind in OUTPUTS | {"owner"})
        if item.marks & {AND, COMMA} and HAS not in item.marks:
            return self.chooser.whether(
                "a further thing", 1.5 if is_listed or item.piece[1].is_vague else -0.5
            )
        if (
            {THAT, HAS} <= item.marks
            and not fans_out(expr[2:])
            and self.lead.kind not in AGGREGATED
        ):
            tests = (e for i, e in self.exprs.items() if i.kind in CONDITIONS)
            if not any(node_of(test)[: len(expr) - 2] == expr[2:] for test in tests):
                return self.chooser.whether(
                    "with a thing", 2.0 if expr[-1][1:] in self.schema.required else 0.3
                )
        return False

    def is_spare(self, item: Item, expr: Expr, used: set[Expr]) -> bool:
        """Whether a column is only a word for what another item says, as a unit is."""
        if item.kind != "field" or item is self.lead or ALSO in item.marks or expr[0] == "row":
            return False
        is_listed, is_used = bool(item.marks & {AND, COMMA}), bool(columns_of(expr) & used)
        is_before = bool(self.subject and self.items.index(item) < self.items.index(self.subject))
        if DENIED in item.marks and not is_used:
            return False
        is_total = bool(self.lead and self.lead.kind in AGGREGATED)
        odds = -3.0 if is_listed or is_before else 1.5 if is_used else 0.0 if is_total else -1.5
        is_spare = self.chooser.whether("spare column", odds, item.piece[1].key, str(is_used))
        if not ((is_used and is_spare) or is_listed or is_before):
            self.chooser.charge("stray column", -1.5 if self.subject or is_total else -0.5)
        if is_spare and not is_used:
            self.chooser.doubts.append((0.7, ""))
        return is_spare

    def is_presence(self, item: Item, expr: Expr) -> bool:
        """Whether "with a phone" asks for the rows that have one, and not for the column."""
        if (
            item is self.lead
            or HAS not in item.marks
            or (item.kind, expr[0]) != ("field", "column")
        ):
            return False
        is_total = bool(self.lead and self.lead.kind in AGGREGATED)
        odds = 1.0 if is_total or THAT not in item.marks else -0.5
        return self.chooser.whether(
            "has a value", -3.0 if expr[1] in self.schema.required else odds
        )

    def add_implied(self, results: list[Expr]) -> None:
        """A total's own conditions hold of the whole query, unless it has other totals."""
        said = {column for c in self.conditions for column in columns_of(c.expr)}
        for whole, tests in self.nouns.implied.items():
            tests = tuple(test for test in tests if not columns_of(test) & said)
            if not tests or not any(whole in walk(expr) for expr in results):
                continue
            own = aggregates_in(whole)
            if (
                all(total in own for expr in self.outputs for total in aggregates_in(expr))
                or whole not in self.outputs
            ):
                self.conditions += map(Condition, tests)
            else:
                self.outputs[self.outputs.index(whole)] = only_where(whole, all_of(tests))


def only_where(total: Expr, test: Expr) -> Expr:
    """The aggregates take only the rows of which it holds."""

    def narrowed(expr: Expr) -> Expr | None:
        if expr[0] not in AGGREGATES:
            return None
        if expr[1][0] in ("row", "unique"):
            counted = expr[1][1] if expr[1][0] == "unique" else expr[1]
            return ("count", ("unique", ("case", test, counted)))
        return (expr[0], ("case", test, expr[1], *[number(0)] * (expr[0] == "sum")))

    return changed(total, narrowed)
