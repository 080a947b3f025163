"""Puts a question's parts together as a query, with what its words leave unsaid."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.forms.notations.sql.shapes import AGGREGATES
from gsgrt.questions.queries.query import (
    TIES,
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
    paths_in,
    picks_one,
    row,
    unique,
)
from gsgrt.questions.reading.words import Sense
from gsgrt.questions.resolving.binding import NEEDLESS
from gsgrt.questions.resolving.conditions import Combiner
from gsgrt.questions.resolving.items import (
    ALSO,
    AND,
    COMMA,
    DENIED,
    HAS,
    OUTPUTS,
    Item,
    Question,
)
from gsgrt.questions.resolving.nouns import ratio
from gsgrt.questions.resolving.parts import Parts, only_where
from gsgrt.questions.resolving.presenting import Presenter
from gsgrt.questions.resolving.resolver import Setting
from gsgrt.questions.resolving.scopes import inner_scope
from gsgrt.questions.schema.schema import (
    NUMBER,
    TEXT,
    between,
    fans_out,
)


def assembled(setting: Setting, question: Question, is_inner: bool = False) -> Query:
    """A phrase that has a query of its own becomes its thing, and a condition on that."""
    items = question.items
    if scope := inner_scope(items, setting.chooser):
        start, end, thing = scope
        own = [Item(items[start].piece), *items[start + 1 : end]]
        inner = assembled(setting, Question(own, {}, question.verbs), is_inner=True)
        phrase = [items[start].saying(*items[thing].piece), Item(("among", inner))]
        question = replace(question, items=[*items[:start], *phrase, *items[end:]])
    return Assembler(setting, question).query(is_inner)


class Assembler(Parts):
    def query(self, is_inner: bool) -> Query:
        self.settle_outputs()
        self.settle_order()
        results = [*self.outputs, *self.having, *self.order]
        totals = [total for expr in results for total in aggregates_in(expr)]
        plain = [expr for expr in self.outputs if not aggregates_in(expr)]
        within = self.keys if self.rank and plain and self.keys else []
        if is_inner:
            self.outputs = plain = [self.exprs[self.subject]] if self.subject else plain[:1]
        keys = [*self.keys, *plain] if totals else []
        if totals and self.subject and self.lead is not self.subject and plain:
            is_plural = self.subject.piece[1].is_plural
            if self.chooser.whether("of each subject", 0.0 if is_plural and self.rank else 3.0):
                keys.append(self.exprs[self.subject])
        self.charge_needless([*self.keys, *self.outputs])
        self.add_implied(results)
        joined = [path for expr in (*results, *self.keys) for path in paths_in(expr)]
        conditions = Combiner(self.binder, joined).combined(self.conditions)
        shown = [*self.keys, *self.outputs, *([] if is_inner else self.figures())]
        query = Query(self.root, unique(shown), tuple(conditions), unique(keys), tuple(self.having))
        query = query._replace(order=tuple(self.order), limit=self.limit, offset=self.offset)
        if self.lead and self.lead.kind == "share":
            query = self.as_share(query)
        if within:
            if self.limit not in ("1", TIES):
                raise Misfit("it cannot give several for each group")
            query = query._replace(within=tuple(within), limit=TIES)
        query = self.ungrouped(query) if totals else query
        if is_inner:
            return query
        asks_values = bool(self.lead and self.lead.kind == "field")
        presenter = Presenter(self.functions, self.chooser)
        return presenter.presented(query, asks_values, "different" in self.flags)

    def is_single(self, expr: Expr) -> bool:
        """Whether the conditions leave one row for it."""
        node = node_of(expr)
        if self.rank and self.limit in ("", "1") and not fans_out(between(self.centre, node)):
            return True
        tests = (
            c.expr
            for c in self.conditions
            if DENIED not in c.marks and picks_one(self.schema, c.expr)
        )
        return any(not fans_out(between(node_of(test), node)) for test in tests)

    def is_anonymous(self, expr: Expr) -> bool:
        """Whether it is a row that has only a number for its name."""
        return expr[0] == "row" and self.schema.kinds.get(self.schema.labels[expr[1]][0]) != TEXT

    def summed(self, item: Item, expr: Expr) -> Expr:
        """A number that is asked for may be that of each row, or their sum."""
        is_amount = item.kind == "amount" or expr[0] == "amount"
        expr = expr[1] if expr[0] == "amount" else expr
        if aggregates_in(expr) or kind_of(self.schema, expr) != NUMBER or not item.word:
            return expr
        node, subject = node_of(expr), self.exprs[self.subject] if self.subject else None
        if self.is_single(expr) or any(
            k[0] == "row" and not fans_out(between(k[2:], node)) for k in self.keys
        ):
            return expr
        if self.lead is self.subject and subject and not self.keys:
            if not fans_out(between(subject[2:], node)):
                return expr
            case, odds = "of each", 0.7
        elif is_amount or self.keys:
            case, odds = "amount", 2.0
        elif any(kind_of(self.schema, e) != NUMBER for e in self.outputs if e[0] != "amount"):
            case, odds = "listed", -3.0
        else:
            is_dated = any(condition.expr[0] == "during" for condition in self.conditions)
            case, odds = ("bare", -1.0) if subject else ("alone", 0.7 if is_dated else -0.3)
        way = self.chooser.among(
            "number", {"plain": 0.0, "sum": odds, "avg": odds - 3}, case, item.word.key
        )
        return expr if way == "plain" else (way, expr)

    def settle_outputs(self) -> None:
        by_expr = {self.exprs[i]: i for i in reversed(self.items) if i.kind in OUTPUTS}
        self.outputs = [self.summed(by_expr[expr], expr) for expr in self.outputs]
        subject = self.exprs[self.subject] if self.subject else None
        if not self.outputs:
            self.outputs = self.unsaid_outputs()
        elif subject and self.outputs == [subject]:
            self.outputs = [self.in_place_of(subject)]
        elif subject and self.lead is self.subject:
            if not self.is_subject_shown(subject, by_expr.get(self.outputs[1])):
                self.outputs.remove(subject)
        elif subject and self.is_subject_added(subject):
            self.outputs.insert(0, subject)
        if self.keys and not self.rank and self.is_anonymous(key := self.keys[0]):
            are_its = all(e[0] == "column" and e[2:] == key[2:] for e in self.outputs)
            self.keys = self.keys[are_its and self.chooser.whether("number left out", 0.5) :]

    def in_place_of(self, subject: Expr) -> Expr:
        """ "Orders by city" counts them, and "the largest payment" is a sum of money."""
        if self.keys and not (self.having or self.rank):
            odds = -0.5 if any(item.kind == "each" for item in self.items) else 1.5
            if self.chooser.whether("counted", odds, *self.verbs[:1]):
                return self.nouns.count(subject)
        if self.rank and self.is_anonymous(subject) and not (self.limit or self.keys):
            key: Expr = self.order[0][1]
            is_sum = key[0] == "column" and self.functions.leans("Sums", Sense("", key), ())
            odds = 0.5 if is_sum and "list" not in self.verbs else -2.0
            if kind_of(self.schema, key) == NUMBER and self.chooser.whether("figure alone", odds):
                return key
        return subject

    def is_subject_shown(self, subject: Expr, second: Item | None) -> bool:
        """It is in "customers and their phones", but not in "order 7 status"."""
        if self.subject and self.subject.piece[1].is_vague:
            return True
        is_added = not second or bool(second.marks & {ALSO, AND, HAS, COMMA})
        is_one = any(map(aggregates_in, self.outputs)) or self.is_single(subject)
        odds = 3.0 if is_added else -1.0 if is_one else 1.5
        return self.chooser.whether("subject shown", odds, str(is_added))

    def is_subject_added(self, subject: Expr) -> bool:
        """Whether "the prices of our products" shows their names too."""
        names = {column(name, subject[2:]) for name in self.schema.labels[subject[1]]}
        is_told = any(e in names or e[0] == "row" or aggregates_in(e) for e in self.outputs)
        if is_told or self.keys or self.is_single(subject):
            return False
        return self.chooser.whether("subject added", -2.0, kind_of(self.schema, self.outputs[0]))

    def unsaid_outputs(self) -> list[Expr]:
        if self.keys and self.items[0].kind == "each":
            return [self.keys.pop(0)]
        if self.flags.get("figure", ())[1:] and self.order:
            return [self.order[0][1]]
        first = self.items[0]
        if first.kind == "compare" and first.piece[1][0] == "field" and first.piece[1][1].is_plural:
            return [self.exprs[first][1]]  # as in "salaries over 50,000"
        self.chooser.charge("nothing asked for", -1.0)
        return [("count", row(self.root)) if self.keys and not self.rank else row(self.root)]

    def settle_order(self) -> None:
        sorting = None if self.order else self.flags.get("sorting")
        if direction := self.flags.get("direction", sorting):
            numbers = [expr for expr in self.outputs if kind_of(self.schema, expr) == NUMBER]
            key = self.order.pop(0)[1] if self.order else (numbers or self.outputs)[0]
            self.order.insert(0, (direction[1][0], key))
        if self.rank and not self.limit:
            asked = self.subject or self.lead or (self.rank.kind == "ranking" and self.rank)
            is_plural = bool(asked and asked.word and asked.word.is_plural)
            is_total = bool(aggregates_in(self.order[0]))
            priors = {TIES: -2.0, "1": 0.0} if is_total else {TIES: 0.0, "1": -2.0}
            if is_plural:
                priors |= {"5": 0.5 if is_total else -2.0, "10": -3.0, "3": -3.0, "": -3.0}
            self.limit = self.chooser.among("limit", priors, f"{is_total} {is_plural}")
        elif self.limit and not self.order:
            self.chooser.charge("limit with no order", -1.5)

    def charge_needless(self, shown: list[Expr]) -> None:
        """For grouping by, or showing alone, what a condition has fixed."""
        tests = [
            c.expr for c in self.conditions if DENIED not in c.marks and c.expr[0] in ("=", "and")
        ]
        named = [node_of(test) for test in tests if picks_one(self.schema, test)]
        is_open = not self.lead or bool(self.subject and self.subject.piece[1].is_vague)
        for whole in shown[: max(len(self.keys), len(shown) == 1)]:
            expr = whole[1] if whole[0] == "count" else whole
            is_named = expr[0] == "row" and expr[2:] in named and expr[1] in self.schema.keys
            if is_named or any(test[1] == expr for test in tests):
                self.chooser.charge("needless", NEEDLESS * (1.5 if is_open else 0.5))

    def figures(self) -> list[Expr]:
        """What the rows are ranked or chosen by, if that is to be shown too."""
        measures = [expr[1] for expr in (*self.order[:1], *self.having[:1])]
        measures = [m for m in measures if m not in self.outputs and m[0] != "row"]
        if "figure" in self.flags:
            if not (self.order or self.having):
                raise Misfit("it has no figure to show")
            return measures[:1]
        if not measures or any(map(aggregates_in, self.outputs)):
            return []
        case = (
            {"": "all", "1": "one", TIES: "one"}.get(self.limit, "several")
            if self.order
            else "having"
        )
        case += " total" * bool(aggregates_in(measures[0]))
        odds = 0.5 if case == "all total" else -1.5
        return (
            measures[:1]
            if self.chooser.whether("figure shown", odds, case, *{"by"} & self.flags.keys())
            else []
        )

    def as_share(self, query: Query) -> Query:
        """Of the rows, those of which the last condition holds. A date only says which rows."""
        tests = [test for test in query.conditions if test[0] != "during"] or query.conditions
        totals = [expr for expr in query.shown if aggregates_in(expr)]
        if not tests or len(totals) != 1:
            raise Misfit("it does not say of what it is a share")
        part = only_where(totals[0], tests[-1])
        scale = self.chooser.among("share", {"100.0": 0.0, "1.0": -2.5})
        share = ("/", ("*", number(scale), part), ratio(part, totals[0])[2])
        shown = tuple(share if expr == totals[0] else expr for expr in query.shown)
        return query._replace(
            shown=shown, conditions=tuple(c for c in query.conditions if c != tests[-1])
        )

    def ungrouped(self, query: Query) -> Query:
        """With a subquery for each total, a row that has nothing to count is not left out."""
        own = row(self.root)
        if not query.keys:
            if query.order:
                raise Misfit("it ranks a single number")
            if query.having and query.shown[0][0] == "count" and query.shown[0][1][0] == "unique":
                key = query.shown[0][1][1]
                groups = query._replace(shown=(key,), keys=(key,))
                return Query(self.root, query.shown, (("in", key, ("query", *groups)),))
            return self.by_subqueries(query, query.shown) if query.having else query
        totals = [total for expr in query.expressions for total in aggregates_in(expr)]
        is_possible = own in query.keys and all(branch_of(node_of(total)) for total in totals)
        if not is_possible or any(fans_out(node_of(key)) for key in query.keys):
            if query.within or self.keeps_zeros:
                raise Misfit("it cannot total that for each row")
            return query
        is_low = any(test[0] in ("<", "<=") or test[2:] == (number(0),) for test in query.having)
        is_low |= bool(self.rank and query.order[0][0] == "asc")
        is_count = all(total[0] == "count" for total in totals)
        if self.keeps_zeros or query.within or "zeros" in self.flags:
            return self.by_subqueries(query, ())
        if self.subject and (is_low or any(map(aggregates_in, self.outputs))):
            odds = (0.7 if is_count else -0.7) if is_low else -1.0
            if self.chooser.whether("zeros", odds, f"{is_low} {is_count}"):
                return self.by_subqueries(query, ())
        return query

    def by_subqueries(self, query: Query, kept: tuple[Expr, ...]) -> Query:
        branches = set()

        def alone(expr: Expr) -> Expr | None:
            if expr[0] not in AGGREGATES:
                return None
            if not (branch := branch_of(node_of(expr))):
                raise Misfit("it totals a single row")
            branches.add(branch)
            return ("each", expr, *(c for c in query.conditions if branch_of(node_of(c)) == branch))

        shown, having, order = (
            tuple(expr if expr in kept else changed(expr, alone) for expr in part)
            for part in (query.shown, query.having, query.order)
        )
        rest = (test for test in query.conditions if branch_of(node_of(test)) not in branches)
        return query._replace(
            shown=shown, conditions=(*rest, *having), keys=(), having=(), order=order
        )
