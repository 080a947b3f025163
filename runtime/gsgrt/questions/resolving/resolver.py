"""Finds what each item of a question stands for in the database, and by which path."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    aggregates_in,
    column,
    kind_of,
    node_of,
    number,
    paths_in,
    picks_one,
    row,
)
from gsgrt.questions.reading.functions import Functions, Piece
from gsgrt.questions.reading.lexicon import literal
from gsgrt.questions.reading.words import Sense, Word
from gsgrt.questions.resolving.binding import NEEDLESS, Bases, Binder
from gsgrt.questions.resolving.choices import Chooser
from gsgrt.questions.resolving.comparisons import Comparer
from gsgrt.questions.resolving.conditions import clashes
from gsgrt.questions.resolving.items import (
    ALSO,
    AND,
    APART,
    CONDITIONS,
    DENIED,
    EITHER,
    GROUPINGS,
    MENTIONS,
    OUTPUTS,
    RANKS,
    Item,
    Question,
    is_vague,
    words_of,
)
from gsgrt.questions.resolving.nouns import Nouns
from gsgrt.questions.resolving.outline import Outline
from gsgrt.questions.resolving.periods import Periods
from gsgrt.questions.schema.schema import (
    NUMBER,
    TIMES,
    TO_MANY,
    TO_ONE,
    Path,
    between,
    fans_out,
)


@dataclass
class Setting:
    """What all the queries of one question share."""

    functions: Functions
    chooser: Chooser
    periods: Periods


class Resolver(Outline):
    def __init__(self, setting: Setting, question: Question, root: str = "") -> None:
        super().__init__(question, setting.functions, setting.chooser, root)
        self.periods = setting.periods
        self.binder = Binder(self.functions, self.chooser, self.root, self.verbs)
        self.nouns = Nouns(self.binder, self.date_bases)
        self.comparer = Comparer(self.nouns)
        self.exprs: dict[Item, Expr] = {}
        self.nodes: dict[Item, Path] = {}  # of the items that others may be said of

    @property
    def centre(self) -> Path:
        return self.binder.centre

    def bind(self) -> None:
        """Things first, since the rest is said of them, and dates last."""
        if self.subject:
            self.bind_mention(self.subject)
            self.binder.centre = self.nodes[self.subject]

        def stage(item: Item) -> int:
            if item.kind == "during" or any(word.is_some_date for word in words_of(item.piece)):
                return 3
            if item.kind in MENTIONS or (item is self.lead and item.kind == "count"):
                return 0
            return 2 if item.kind in ("test", "versus", "like", "present", "event") else 1

        for item in sorted((i for i in self.items if i not in self.exprs), key=stage):
            if item.kind in MENTIONS:
                self.bind_mention(item)
            elif item.kind in CONDITIONS:
                self.exprs[item] = self.condition(item)
            elif item.kind not in ("limit", "place"):
                self.bind_noun(item)

    def near(self, item: Item) -> Path:
        """The node of the noun that it is said of."""
        at, is_output = self.items.index(item), item.kind in OUTPUTS
        for later in self.items[at + 1 :] if item.kind not in (*MENTIONS, "among") else ():
            is_of = is_output and bool(later.cues) and later.cues[0][0] == "of"
            is_its = later.kind == "thing" and (is_of or later.is_adjoined)
            if (is_its or later.kind == "owner") and later in self.nodes:
                return self.node_for(item, later)
            if is_output or not later.is_adjoined or later.kind not in ("test", "event"):
                break
        if item.kind in ("sort", *RANKS) or (is_output and item.marks & {ALSO, AND}):
            return self.centre
        earlier = (e for e in reversed(self.items[:at]) if e in self.nodes and e.kind != "owner")
        return next((self.node_for(item, other) for other in earlier), self.centre)

    def node_for(self, item: Item, noun: Item) -> Path:
        """In "the manager of Ann", Ann is not the manager, but the one who has a manager."""
        is_role = noun.kind == "thing" and all(sense.expr[2:] for sense in noun.piece[1].senses)
        is_owner = item.kind in ("test", "thing") and any(cue[0] == "of" for cue in item.cues)
        return self.nodes[noun][:-1] if is_role and is_owner else self.nodes[noun]

    def date_bases(self, near: Path) -> Bases:
        """A date is that of what is counted or has happened, sooner than that of whom it is by."""
        paths = [*self.binder.nodes, *(p for e in self.exprs.values() for p in paths_in(e))]
        events = {p[:n] for p in paths for n in range(1, len(p) + 1) if p[n - 1][0] == TO_MANY}
        bases = {(): 1.5 * bool(events), **dict.fromkeys(sorted(events), 0.3)}
        if not events and near and near == self.centre:
            bases[near] = 0.3
        return bases | ({near: 0.0} if near in events else {})

    def returning(self, item: Item, node: Path) -> float:
        """A verb between two things of one table relates different rows."""
        at = self.items.index(item)
        verb = (
            self.nodes.get(self.items[at - 1], ())
            if at and self.items[at - 1].kind == "hint"
            else ()
        )
        if not verb or verb[-1][0] != TO_MANY or node != verb[:-1]:
            return 0.0
        steps = self.schema.steps[self.schema.table_at(self.root, verb)]
        parents = [self.schema.target(step) for step in steps if step[0] == TO_ONE]
        return NEEDLESS * (parents.count(self.schema.table_at(self.root, node)) > 1)

    def bind_mention(self, item: Item) -> None:
        word: Word = item.piece[1]

        def judge(expr: Expr) -> float | None:
            if word.is_vague and item is not self.subject and expr[2:] == self.centre:
                return None
            return self.returning(item, expr[2:])

        bases: Bases = {(): 0.0} if item is self.subject else self.binder.bases(self.near(item))
        expr, home = self.binder.bind(word, bases, item.cues, judge)
        is_undone = len(expr[2:]) < len(home)  # a role, seen from the table that has it
        node = home if is_undone else expr[2:]
        self.exprs[item] = row(self.schema.table_at(self.root, node), node)
        self.note(item, node)

    def note(self, item: Item, node: Path) -> None:
        self.nodes[item] = node
        self.binder.nodes += [node] if node not in self.binder.nodes else []

    def bind_noun(self, item: Item) -> None:
        near = self.near(item)
        if item.kind == "ranking":
            way, expr = self.nouns.word(item.piece[1], near, ())
            if expr[0] == "where":
                self.nouns.implied[expr[1]], expr = expr[2:], expr[1]
            self.exprs[item] = (way, expr)
        elif item.kind in ("sort", *RANKS):
            expr = self.measure(item.piece[2], item, near)
            self.exprs[item] = (item.piece[1][0], expr)
        else:
            noun = item.piece[1] if item.kind in GROUPINGS else item.piece

            table, word = self.schema.table_at(self.root, near), item.word
            is_own = (
                word
                and item is self.lead
                and any(s.table == table and n > -1 for s, n in word.senses.items())
            )

            def strays(expr: Expr) -> float:
                """What a noun has of its own is not asked of some other row."""
                node = node_of(expr)
                is_alike = self.schema.table_at(self.root, node) == table and expr[0] != "row"
                is_asked = is_own and self.subject and word and not word.is_vague
                return 2 * NEEDLESS * bool(node != near and (is_alike or is_asked))

            expr = self.exprs[item] = self.nouns.value(noun, near, item.cues, strays)
        if aggregates_in(expr) or expr[0] == "row":
            self.note(item, node_of(expr))

    def has_groups(self) -> bool:
        """Whether the question is about the values of a column, and not about rows."""
        if not self.lead or self.subject:
            return False
        if self.lead.kind == "count":
            return bool(self.lead.piece[1][0] == "field")
        return self.lead.kind in ("field", "unit")

    def is_many(self, node: Path) -> bool:
        """Whether what the question is about has several rows there."""
        has_keys = any(item.kind in GROUPINGS for item in self.items) and not self.subject
        is_loose = self.root not in self.schema.keys and bool(node)
        return fans_out(between(self.centre, node)) or self.has_groups() or has_keys or is_loose

    def measure(self, noun: Piece, item: Item, near: Path, operand: Any = None) -> Expr:
        """What a ranking or a comparison is by. Rows are counted."""

        def judge(expr: Expr) -> float | None:
            if expr[0] == "row" and item.kind != "sort" and not self.is_many(expr[2:]):
                return None
            if type(operand) is tuple and operand[0] == "measure":
                return self.comparer.suitability(expr, operand[2][0], is_vague(noun))
            if expr[0] == "row":
                return self.returning(item, expr[2:])
            return NEEDLESS * bool(aggregates_in(expr) and not self.is_many(node_of(expr)))

        if is_vague(noun) or noun[0] == "amount":  # it may be what a verb has mentioned
            verbs = (i for i in self.items[: self.items.index(item)] if i.kind == "hint")
            near = [near, *(self.nodes[verb] for verb in verbs if verb in self.nodes)][-1]
        expr = self.nouns.value(noun, near, item.cues, judge)
        is_amount, expr = "amount" in (noun[0], expr[0]), expr[1] if expr[0] == "amount" else expr
        if expr[0] == "row":
            is_counted = item.kind != "sort" or fans_out(expr[2:])
            return self.nouns.count(expr) if is_counted else expr
        if aggregates_in(expr):
            if expr[0] == "count" and expr[1][0] == "row" and not self.is_many(node_of(expr)):
                raise Misfit("it counts a single row")
            return expr
        kind = kind_of(self.schema, expr)
        if kind == NUMBER:
            return self.totalled(expr, is_amount, next(words_of(noun)).key, item.kind)
        if kind in TIMES or item.kind == "sort" or (item.kind, noun[0]) == ("compare", "unit"):
            return expr
        self.chooser.charge("counts values", -1.0)
        return ("count", ("unique", expr))

    def totalled(self, expr: Expr, is_amount: bool, *contexts: str) -> Expr:
        """A number that several rows have may be meant as their sum."""
        node, is_asked = node_of(expr), bool(self.lead and self.lead.kind in ("field", "amount"))
        is_several = fans_out(between(self.centre, node)) or self.has_groups()
        if not (is_several or (is_asked and not node and self.is_many(node))):
            return expr
        priors = {"plain": 0.0, "sum": 1.5 if is_amount else -0.7, "avg": -2.5}
        way = self.chooser.among("measure", priors, *contexts)
        return expr if way == "plain" else (way, expr)

    def condition(self, item: Item) -> Expr:
        near = self.near(item)
        match item.piece:
            case ("test" | "versus", word):
                return self.nouns.word(word, near, item.cues, lambda test: self.fit(item, test))
            case ("event", word):
                if word.is_vague:
                    raise Misfit("it does not say when")
                self.chooser.charge("event with no date", -0.7)
                dated = self.nouns.word(word, near, ())
                if dated[1] in self.schema.required:
                    return ("has", row(self.schema.table_at(self.root, dated[2:]), dated[2:]))
                return ("not null", dated)
            case ("among", query):
                if self.schema.table_at(self.root, near) != query.shown[0][1]:
                    raise Misfit("its parts do not fit the tables")
                return ("in", row(query.shown[0][1], near), ("query", *query))
            case ("present", noun):
                return self.presence(self.nouns.value(noun, near), DENIED in item.marks)
            case ("like", noun, (_, *pattern)):
                texts = self.nouns.value(noun, near)
                names = self.schema.labels[texts[1]] if texts[0] == "row" else None
                columns = [column(name, texts[2:]) for name in names] if names else [texts]
                columns = columns if all(pattern) else [columns[-1 if pattern[0] else 0]]
                tests = [("ilike", own, ("text", "".join(pattern))) for own in columns]
                return ("or", *tests) if tests[1:] else tests[0]
            case ("during", (relation,), time, word):
                return self.during(relation, time, self.nouns.word(word, near, ()))
            case ("compare", noun, bound):
                left = self.measure(noun, item, near, bound[-1])
                if aggregates_in(left):
                    self.note(item, node_of(left))
                return self.comparer.comparison(left, bound[1][0], bound[2:])
        raise Misfit(f"{item.kind} is no condition")

    def fit(self, item: Item, test: Expr) -> float:
        score = self.returning(item, node_of(test))
        if not item.marks & {AND, APART, EITHER, DENIED}:
            score += NEEDLESS * any(
                clashes(test, other) for other in self.exprs.values() if other[0] in ("=", "in")
            )
        if self.lead and test[0] in ("=", "and") and DENIED not in item.marks:
            asked = self.exprs.get(self.lead, ("",))
            asked = asked[1] if asked[0] == "count" else asked
            is_told = asked == test[1] or (
                asked[0] == "row" and picks_one(self.schema, test) and asked[2:] == node_of(test)
            )
            score += NEEDLESS / 2 * is_told
        return score

    def presence(self, expr: Expr, is_denied: bool) -> Expr:
        if expr[0] == "row" or aggregates_in(expr):
            node = node_of(expr)
            return ("has", row(self.schema.table_at(self.root, node), node))
        if flag := self.schema.flags.get(expr[1]):
            return ("=", expr, literal(flag[0]))
        is_required = expr[1] in self.schema.required
        if kind_of(self.schema, expr) == NUMBER:
            if self.chooser.whether("none is zero", 3.0 if is_required else -1.0, str(expr[1])):
                return (">", expr, number(0))
        elif is_required:
            self.chooser.charge("never missing", -2.0)
        return ("not null", expr)

    def during(self, relation: str, time: Any, dated: Expr) -> Expr:
        if kind_of(self.schema, dated) not in TIMES:
            raise Misfit("that is no date")
        looks_ahead = self.functions.leans("Ahead", Sense("", dated), ())
        if relation in ("lately", "lasting") and any(DENIED in i.marks for i in self.items):
            relation = "since"  # as in "has not ordered for a year"
        plainer = {"lasting": "before", "lately": "ahead" if looks_ahead else "since"}
        return self.periods.test(plainer.get(relation, relation), time, dated, looks_ahead)
