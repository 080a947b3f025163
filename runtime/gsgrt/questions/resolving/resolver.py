"""From a question's items to what each stands for in the database. `assembling.py` goes on."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    Query,
    aggregates_in,
    branch_of,
    column,
    node_of,
    number,
    paths_in,
    row,
    seen_from,
    walk,
)
from gsgrt.questions.reading.functions import Functions, Piece
from gsgrt.questions.reading.lexicon import literal
from gsgrt.questions.reading.words import Sense, Word, sense_name
from gsgrt.questions.resolving.binding import Bases, Binder
from gsgrt.questions.resolving.choices import Chooser, Option
from gsgrt.questions.resolving.conditions import clashes
from gsgrt.questions.resolving.items import (
    AGGREGATED,
    ALSO,
    AND,
    APART,
    CONDITIONS,
    DENIED,
    EITHER,
    GROUPINGS,
    HAS,
    MENTIONS,
    OUTPUTS,
    RANKS,
    Item,
    Question,
    is_vague,
    words_of,
)
from gsgrt.questions.resolving.nouns import Nouns, kind_of
from gsgrt.questions.resolving.pairing import Pairing, with_word
from gsgrt.questions.resolving.periods import Periods
from gsgrt.questions.schema.schema import (
    DATE,
    MOMENT,
    NUMBER,
    TIMES,
    TO_MANY,
    TO_ONE,
    YEAR,
    Path,
    between,
    fans_out,
)
from gsgrt.values.measures import Measure, Scale, converted, figure

NEEDLESS = -3.0  # for asking what the question has said


@dataclass
class Setting:
    """What all the queries of one question share."""

    functions: Functions
    chooser: Chooser
    periods: Periods


class Resolver:
    def __init__(self, setting: Setting, question: Question, root: str = "") -> None:
        """With a `root`, the question is a follow-up."""
        self.setting, self.chooser, self.functions = setting, setting.chooser, setting.functions
        self.schema, self.verbs = self.functions.schema, question.verbs
        pairing = Pairing(question, self.functions, self.chooser)
        self.items, self.flags = pairing.run(), pairing.flags
        self.lead = next(
            (i for i in self.items if i.kind in OUTPUTS and DENIED not in i.marks), None
        )
        self.subject = None if root else self.find_subject()
        self.keeps_zeros = False
        self.root = root or self.choose_root()
        self.binder = Binder(self.functions, self.chooser, self.root, self.verbs)
        self.nouns = Nouns(self.binder, self.date_bases)
        self.exprs: dict[Item, Expr] = {}
        self.nodes: dict[Item, Path] = {}

    @property
    def centre(self) -> Path:
        return self.binder.centre

    # The root: the table that the query is about.

    def find_subject(self) -> Item | None:
        if not self.lead or self.lead.kind in AGGREGATED:
            return None
        things = (i for i in self.items if i.kind == "thing" and not i.marks & {ALSO, DENIED})
        subject = next(things, None)
        if subject and subject is not self.lead:
            before = self.items[: self.items.index(subject)]
            is_counted = any(
                item.kind == "compare" or (item.kind in RANKS and HAS in item.marks)
                for item in before
            )
            if is_counted or subject.piece[1].is_vague:
                return None
        return subject

    def outlook(self, sense: Sense, anchor: Item) -> float:
        """How near the other words are to a table."""
        total, distance = 0.0, self.schema.distance
        for item in (item for item in self.items if item is not anchor):
            for word in (word for word in words_of(item.piece) if not word.is_vague):
                best = max(n - distance(sense.table, s.table) for s, n in word.senses.items())
                total += best * (1.5 if item.kind in MENTIONS else 1.0)
                if anchor.kind == "thing" and item.kind == "test" and anchor.piece[1].is_vague:
                    total += NEEDLESS * all(
                        self.picks_one(s.expr) and s.table == sense.table for s in word.senses
                    )
        return total

    def picks_one(self, test: Expr) -> bool:
        return test[0] == "=" and test[1][0] == "column" and self.schema.names_one(test[1][1])

    def choose_root(self) -> str:
        keys = [
            item for item in self.items if item.kind in GROUPINGS and item.piece[1][0] == "thing"
        ]
        anchor = self.subject or self.lead
        if keys and anchor and anchor.kind in AGGREGATED:
            self.keeps_zeros = self.chooser.whether(
                "zeros",
                5.0 if "zeros" in self.flags else -1.5,
                anchor.kind,
                f"filtered {any(i.kind in CONDITIONS for i in self.items)}",
            )
        if keys and (self.keeps_zeros or not anchor):
            anchor = keys[0]
        if not anchor or not anchor.word or (anchor.word.is_vague and anchor.kind != "thing"):
            named = [
                i for i in self.items if i.word and not i.word.is_vague and DENIED not in i.marks
            ]
            named.sort(key=lambda item: item.kind not in MENTIONS)
            if not (
                anchor
                and anchor.word
                and anchor.kind == "field"
                and anchor.word.key.startswith("date ")
            ):
                anchor = next(iter(named), anchor) if anchor else next(iter(named), None)
        if not anchor or not (word := anchor.word):
            raise Misfit("it names nothing that the database has")
        best: dict[str, Sense] = {}
        for sense, score in word.senses.items():
            if sense.table not in best or score > word.senses[best[sense.table]]:
                best[sense.table] = sense
        options, is_open = [], word.is_vague and anchor.kind == "thing"
        for table, sense in best.items():
            outlook = word.senses[sense] + (self.outlook(sense, anchor) if len(best) > 1 else 0.0)
            outlook += self.chooser.weights.get(f"{word.key} = {sense_name(sense)}", 0.0)
            features = (
                tuple(f"root {table} | {v}" for v in (word.key, *self.verbs)) if is_open else ()
            )
            options.append(Option(table, 0.0, features, outlook))
        root: str = self.chooser.choose(options)
        if "who" in self.verbs and anchor is self.lead and anchor.kind == "thing":
            self.chooser.charge(
                "no person", NEEDLESS * (not self.functions.is_like(best[root], "People"))
            )
        if len(best) > 1:
            narrowed = word.only(lambda sense: sense.table == root)
            assert narrowed
            self.swap(anchor, anchor.saying(*with_word(anchor.piece, word, narrowed)))
        return root

    def swap(self, old: Item, new: Item) -> None:
        self.items[self.items.index(old)] = new
        self.lead = new if self.lead is old else self.lead
        self.subject = new if self.subject is old else self.subject

    # Where each item is.

    def near(self, item: Item) -> Path:
        """The node of the noun that it is said of."""
        items, at = self.items, self.items.index(item)
        if item.kind not in MENTIONS:
            for later in items[at + 1 :]:
                is_of = item.kind in OUTPUTS and later.cues and later.cues[0][0] == "of"
                if later.kind == "owner" or (
                    later.kind == "thing" and (is_of or later.is_adjoined)
                ):
                    if later in self.nodes:
                        return self.nodes[later]
                if not (
                    later.is_adjoined
                    and item.kind not in OUTPUTS
                    and later.kind in ("test", "event")
                ):
                    break
        if item.kind in ("sort", *RANKS) or (item.kind in OUTPUTS and item.marks & {ALSO, AND}):
            return self.centre
        earlier = (e for e in reversed(items[:at]) if e in self.nodes and e.kind != "owner")
        return next((self.nodes[other] for other in earlier), self.centre)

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

        bases = {(): 0.0} if item is self.subject else self.binder.bases(self.near(item))
        expr, home = self.binder.bind(word, bases, item.cues, judge)
        is_undone = len(expr[2:]) < len(home)  # a role, seen from the table that has it
        node = home if is_undone else expr[2:]
        self.exprs[item] = row(self.schema.table_at(self.root, node), node)
        self.note(item, node)

    def note(self, item: Item, node: Path) -> None:
        self.nodes[item] = node
        self.binder.nodes += [node] if node not in self.binder.nodes else []

    def bind(self) -> None:
        """Things first, since the rest is said of them, and dates last."""
        if self.subject:
            self.bind_mention(self.subject)
            self.binder.centre = self.nodes[self.subject]

        def stage(item: Item) -> int:
            if item.kind == "during" or any(w.key[:5] == "date " for w in words_of(item.piece)):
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

            def strays(expr: Expr) -> float:
                """What is asked of the subject is not asked of another row of its table."""
                node = node_of(expr)
                is_alike = self.schema.table_at(self.root, node) == self.schema.table_at(
                    self.root, near
                )
                return 2 * NEEDLESS * (is_alike and node != near and expr[0] != "row")

            expr = self.exprs[item] = self.nouns.value(noun, near, item.cues, strays)
        if aggregates_in(expr) or expr[0] == "row":
            self.note(item, node_of(expr))

    def has_groups(self) -> bool:
        """Whether the question is about the values of a column, and not about rows."""
        if not self.lead or self.subject:
            return False
        if self.lead.kind == "count":
            return self.lead.piece[1][0] == "field"
        return self.lead.kind in ("field", "unit")

    def is_many(self, node: Path) -> bool:
        """Whether what the question is about has several rows there."""
        has_keys = any(item.kind in GROUPINGS for item in self.items) and not self.subject
        is_loose = self.root not in self.schema.keys and bool(node)
        return fans_out(between(self.centre, node)) or self.has_groups() or has_keys or is_loose

    def measure(self, noun: Piece, item: Item, near: Path, operand: Any = None) -> Expr:
        """What a ranking or a comparison is by. Rows are counted, and their numbers may be summed."""

        def judge(expr: Expr) -> float | None:
            if expr[0] == "row" and item.kind != "sort" and not self.is_many(expr[2:]):
                return None
            if type(operand) is tuple and operand[0] == "measure":
                return (
                    2.0 * is_vague(noun)
                    if self.conversion(expr, operand[2][0])
                    else self.unit_cost(expr, operand[2][0])
                )
            return self.returning(item, expr[2:]) if expr[0] == "row" else 0.0

        is_amount = noun[0] == "amount"
        if is_vague(noun) or is_amount:  # it may be what a verb has mentioned
            near = next(
                (
                    self.nodes[i]
                    for i in reversed(self.items[: self.items.index(item)])
                    if i.kind == "hint" and i in self.nodes
                ),
                near,
            )
        expr = self.nouns.value(noun, near, item.cues, judge)
        if expr[0] == "amount":
            expr, is_amount = expr[1], True
        if expr[0] == "row":
            return (
                self.nouns.count(expr)
                if (self.is_many(expr[2:]) and item.kind != "sort") or fans_out(expr[2:])
                else expr
            )
        kind, node = kind_of(self.schema, expr), node_of(expr)
        if aggregates_in(expr):
            if expr[0] == "count" and expr[1][0] == "row" and not self.is_many(node):
                raise Misfit("it counts a single row")
            return expr
        if kind not in (NUMBER, *TIMES) and item.kind != "sort":
            if item.kind == "compare" and noun[0] == "unit":
                return expr
            self.chooser.charge("counts values", -1.0)
            return ("count", ("unique", expr))
        is_several = fans_out(between(self.centre, node)) or self.has_groups()
        if kind == NUMBER and (
            is_several
            or (
                self.lead
                and self.lead.kind in ("field", "amount")
                and self.is_many(node)
                and not node
            )
        ):
            odds = 1.5 if is_amount else -0.7
            word = next(words_of(noun)).key
            way = self.chooser.among(
                "measure", {"plain": 0.0, "sum": odds, "avg": -2.5}, word, item.kind
            )
            return expr if way == "plain" else (way, expr)
        return expr

    # Conditions.

    def condition(self, item: Item) -> Expr:
        near = self.near(item)
        match item.piece:
            case ("test" | "versus", word):
                return self.nouns.word(word, near, item.cues, lambda test: self.fit(item, test))
            case ("event", word):
                self.chooser.charge("event with no date", -3.0 if word.is_vague else -0.7)
                dated = self.nouns.word(word, near, ())
                if dated[1] in self.schema.required:
                    return ("has", row(self.schema.table_at(self.root, dated[2:]), dated[2:]))
                return ("not null", dated)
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
                return self.comparison(left, bound[1][0], bound[2:])
        raise Misfit(f"{item.kind} is no condition")

    def fit(self, item: Item, test: Expr) -> float:
        score = self.returning(item, node_of(test))
        if not item.marks & {AND, APART, EITHER, DENIED}:
            score += NEEDLESS * any(
                clashes(test, other) for other in self.exprs.values() if other[0] in ("=", "in")
            )
        if self.lead and test[0] == "=" and DENIED not in item.marks:
            asked = self.exprs.get(self.lead, ("",))
            asked = asked[1] if asked[0] == "count" else asked
            is_told = asked == test[1] or (
                asked[0] == "row" and self.picks_one(test) and asked[2:] == test[1][2:]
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
        if kind_of(self.schema, dated) not in TIMES and self.schema.kinds.get(dated[1]) != YEAR:
            raise Misfit("that is no date")
        looks_ahead = self.functions.leans("Ahead", Sense("", dated), ())
        if relation in ("lately", "lasting"):
            if any(DENIED in item.marks for item in self.items):
                relation = "since"
            else:
                relation = (
                    "before" if relation == "lasting" else "ahead" if looks_ahead else "since"
                )
        return self.setting.periods.test(relation, time, dated, looks_ahead)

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

    def units_of(self, expr: Expr) -> list[Scale]:
        names = [part[1] for part in walk(expr) if part[0] == "column"]
        is_plain = len(names) == 1 and not any(part[0] == "number" for part in walk(expr))
        words = words_in(self.schema.spellings[names[0]].partition(".")[2]) if is_plain else []
        return [unit for word in words for unit in self.functions.language.units.get(word, ())]

    def conversion(self, expr: Expr, said: str) -> Fraction | None:
        """How many of the column's unit are in the one that was said."""
        unit = self.functions.language.chart.calculator.scales.get(said)
        amounts = (
            converted(Measure(((Fraction(1), unit),)), own) for own in self.units_of(expr) if unit
        )
        return next(filter(None, amounts), None)

    def unit_cost(self, expr: Expr, said: str) -> float:
        """Where it cannot be converted. Money is the one kind that columns seldom name."""
        unit = self.functions.language.chart.calculator.scales.get(said)
        return 0.0 if not unit or unit.base.isupper() else NEEDLESS if self.units_of(expr) else -1.0

    def operand(self, left: Expr, operand: Any) -> Expr:
        if isinstance(operand, Fraction):
            return number(figure(operand))
        if operand[0] == "measure":
            return number(figure(operand[1] * (self.conversion(left, operand[2][0]) or 1)))
        is_total = bool(aggregates_in(left))
        node = self.centre if is_total else node_of(left)
        if operand[0] == "field":
            return self.nouns.word(
                operand[1], node, (), lambda other: None if other == left else 0.0
            )
        own, table = seen_from(left, node), self.schema.table_at(self.root, node)
        if is_total and not branch_of(node_of(own)):
            raise Misfit("it totals a single row")
        own = ("each", own) if is_total else own
        if operand[0] == "average":
            return ("query", *Query(table, (("avg", own),)))
        test = seen_from(self.binder.bind(operand[1], {node: 0.0})[0], node)
        return ("query", *Query(table, (("max", own),), (test,)))
