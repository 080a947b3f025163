"""From what a question's items stand for to its query: what is shown, grouped and ranked."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.forms.notations.sql.shapes import AGGREGATES
from gsgrt.questions.queries.query import (
    TIES,
    Expr,
    Misfit,
    Query,
    aggregates_in,
    all_of,
    branch_of,
    changed,
    column,
    negated,
    node_of,
    number,
    paths_in,
    row,
    walk,
)
from gsgrt.questions.reading.words import Sense
from gsgrt.questions.resolving.choices import Option
from gsgrt.questions.resolving.conditions import Combiner, Condition, columns_of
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
from gsgrt.questions.resolving.nouns import kind_of, ratio
from gsgrt.questions.resolving.resolver import NEEDLESS, Resolver, Setting
from gsgrt.questions.resolving.scopes import inner_scope
from gsgrt.questions.schema.schema import NUMBER, TEXT, between, fans_out


def unique(exprs: list[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(exprs))


class Assembler(Resolver):
    def __init__(self, setting: Setting, question: Question, root: str = "") -> None:
        items, inner = question.items, None
        if not root and (scope := inner_scope(items, setting.chooser)):
            start, end, thing = scope
            first = replace(items[start], marks=frozenset(), cues=(), follows_verb=False)
            own = Question([first, *items[start + 1 : end]], {}, question.verbs)
            inner = Assembler(setting, own).query(is_inner=True)
            mention = replace(items[start], piece=items[thing].piece)
            question = replace(question, items=[*items[:start], mention, *items[end:]])
        super().__init__(setting, question, root)
        self.bind()
        self.conditions: list[Condition] = []
        self.outputs: list[Expr] = []
        self.keys: list[Expr] = []
        self.having: list[Expr] = []
        self.order: list[Expr] = []
        self.rank: Item | None = None
        self.limit, self.offset = "", ""
        self.inner = (mention, inner) if inner else None
        self.sort_items()

    def sort_items(self) -> None:
        """Gives each item its part in the query."""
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
        if self.inner and item is self.inner[0]:
            self.conditions.append(Condition(("in", expr, ("query", *self.inner[1])), marks))
        elif item is self.lead or (
            item.kind == "thing" and self.is_asked_for(item, expr, previous)
        ):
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
        if (
            item is self.lead
            or HAS not in item.marks
            or item.kind != "field"
            or expr[0] != "column"
        ):
            return False
        is_total = bool(self.lead and self.lead.kind in AGGREGATED)
        odds = (
            -3.0
            if expr[1] in self.schema.required
            else 1.0
            if is_total or THAT not in item.marks
            else -0.5
        )
        return self.chooser.whether("has a value", odds)

    # The shape of the query.

    def is_single(self, expr: Expr) -> bool:
        """Whether the conditions leave one row for it."""
        node = node_of(expr)
        if self.rank and self.limit in ("", "1") and not fans_out(between(self.centre, node)):
            return True
        tests = (
            c.expr for c in self.conditions if DENIED not in c.marks and self.picks_one(c.expr)
        )
        return any(not fans_out(between(test[1][2:], node)) for test in tests)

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
        has_total = any(map(aggregates_in, self.outputs))
        if not self.outputs:
            self.outputs = self.unsaid_outputs()
        elif subject and self.lead is self.subject and self.outputs[1:]:
            second = by_expr.get(self.outputs[1])
            is_added = not second or bool(second.marks & {ALSO, AND, HAS, COMMA})
            odds = 3.0 if is_added else -1.0 if has_total or self.is_single(subject) else 1.5
            if not (
                self.lead.piece[1].is_vague
                or self.chooser.whether("subject shown", odds, str(is_added))
            ):
                self.outputs.remove(subject)
        elif (
            subject and not has_total and not self.keys and all(e[0] != "row" for e in self.outputs)
        ):
            named = {column(name, subject[2:]) for name in self.schema.labels[subject[1]]}
            if not (self.is_single(subject) or named & set(self.outputs)):
                if self.chooser.whether(
                    "subject added", -2.0, kind_of(self.schema, self.outputs[0])
                ):
                    self.outputs.insert(0, subject)
        if (
            self.keys
            and not has_total
            and not self.rank
            and self.is_anonymous(self.keys[0])
            and self.outputs != [subject]
        ):
            if all(
                node_of(expr) == self.keys[0][2:] for expr in self.outputs
            ) and self.chooser.whether("number left out", 0.5):
                self.keys.pop(0)
        if (
            self.rank
            and self.outputs == [subject]
            and subject
            and self.is_anonymous(subject)
            and not (self.limit or self.keys)
        ):
            key = self.order[0][1]
            is_sum = key[0] == "column" and self.functions.leans("Sums", Sense("", key), ())
            if kind_of(self.schema, key) == NUMBER and self.chooser.whether(
                "figure alone", 0.5 if is_sum and "list" not in self.verbs else -2.0
            ):
                self.outputs = [key]
        if self.keys and self.outputs == [subject] and not (self.having or self.rank):
            is_each = any(item.kind == "each" for item in self.items)
            if self.chooser.whether("counted", -0.5 if is_each else 1.5, *self.verbs[:1]):
                self.outputs = [self.nouns.count(self.outputs[0])]

    def is_anonymous(self, expr: Expr) -> bool:
        """Whether it is a row that has only a number for its name."""
        return expr[0] == "row" and self.schema.kinds.get(self.schema.labels[expr[1]][0]) != TEXT

    def unsaid_outputs(self) -> list[Expr]:
        if self.keys and self.items[0].kind == "each":
            return [self.keys.pop(0)]
        if self.flags.get("figure", ())[1:] and self.order:
            return [self.order[0][1]]
        self.chooser.charge("nothing asked for", -1.0)
        return [("count", row(self.root)) if self.keys and not self.rank else row(self.root)]

    def settle_order(self) -> None:
        if direction := self.flags.get("direction") or (
            not self.order and self.flags.get("sorting")
        ):
            numbers = [e for e in self.outputs if kind_of(self.schema, e) == NUMBER]
            key = self.order.pop(0)[1] if self.order else (numbers or self.outputs)[0]
            self.order.insert(0, (direction[1][0], key))
        if self.rank and not self.limit:
            asked = (
                self.subject or self.lead or (self.rank if self.rank.kind == "ranking" else None)
            )
            words = [asked.word] if asked and asked.word else []
            is_plural = bool(words and words[0].is_plural)
            is_total = bool(aggregates_in(self.order[0]))
            priors = {TIES: 0.0 if not is_total else -2.0, "1": -2.0 if not is_total else 0.0}
            priors |= (
                {"5": -2.0 + 2.5 * is_total, "10": -3.0, "3": -3.0, "": -3.0} if is_plural else {}
            )
            self.limit = self.chooser.among("limit", priors, f"{is_total} {is_plural}")
        elif self.limit and not self.order:
            self.chooser.charge("limit with no order", -1.5)

    def query(self, is_inner: bool = False) -> Query:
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
        return query if is_inner else self.presented(query)

    def charge_needless(self, shown: list[Expr]) -> None:
        tests = [c.expr for c in self.conditions if DENIED not in c.marks and c.expr[0] == "="]
        for expr in shown[: max(len(self.keys), len(shown) == 1)]:
            expr = expr[1] if expr[0] == "count" else expr
            if any(
                t[1] == expr
                or (
                    expr[0] == "row"
                    and self.picks_one(t)
                    and t[1][2:] == expr[2:]
                    and expr[1] in self.schema.keys
                )
                for t in tests
            ):
                is_open = bool(self.subject and self.subject.piece[1].is_vague)
                self.chooser.charge("needless", NEEDLESS * (1.5 if is_open else 0.5))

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
            "having"
            if not self.order
            else "one"
            if self.limit in ("1", TIES)
            else "several"
            if self.limit
            else "all"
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

    # How it is shown.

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

    def presented(self, query: Query) -> Query:
        role = "alone" if len(query.shown) == 1 else "key" if query.keys else "listed"
        role = "name" if self.lead and self.lead.kind == "field" else role
        listings = {e: self.listing(e, role) for e in query.shown}
        shown = unique([self.rounded(own) for expr in query.shown for own in listings[expr]])
        keys = unique([own for key in query.keys for own in (key, *listings.get(key, ()))])
        order = tuple(
            (way, own)
            for way, key in query.order
            for own in (
                [column(name, key[2:]) for name in self.schema.labels[key[1]]]
                if key[0] == "row"
                else [key]
            )
        )
        tests = query.conditions
        if query.limit not in ("", TIES) and order and (key := order[0][1])[0] == "column":
            is_first = (order[0][0] == "asc") == (self.schema.dialect == "sqlite")  # where NULL is
            tests += (("not null", key),) if is_first and key[1] not in self.schema.required else ()
        for key in (
            key for key in keys if key[0] == "column" and not any(k[0] == "row" for k in keys)
        ):
            if key[1] not in self.schema.required and self.chooser.whether(
                "without null group", -2.0 + 2.5 * bool(query.limit)
            ):
                tests += (("not null", key),)
        if keys and not order and any(own[0] in ("strftime", "date", "||") for own in keys):
            order = tuple(("asc", key) for key in keys if key in shown)
        repeats = all(
            e[0] == "column"
            and self.schema.kinds.get(e[1]) == TEXT
            and e[1] not in self.schema.unique
            for e in shown
        )
        is_distinct = (repeats and self.lead is not self.subject) or "different" in self.flags
        is_distinct &= not (keys or any(map(aggregates_in, shown)) or query.limit.isdecimal())
        is_distinct &= all(key in shown for _, key in order)
        return query._replace(
            shown=shown, keys=keys, order=order, conditions=tests, distinct="distinct" * is_distinct
        )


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
