"""Turns a form of the `prolog` notation into a query.

The goals of a conjunction are joined, and each variable stands for the first column that has it.
An operator makes its goal a subquery, which shares with the rest only the variables that it binds.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgrt.databases.mapping import OPERATORS, Mapping, Operator, relations_of
from gsgrt.databases.statements import Binder, Statement
from gsgrt.forms.notations import FormError
from gsgrt.forms.notations.sql.printing import identifier, literal
from gsgrt.forms.terms import BRACES, Kind, Term, name

ANYTHING = name("_")


class Bound(NamedTuple):
    text: str
    is_number: bool = False


class Goal(NamedTuple):
    term: Term
    variables: tuple[int, ...]  # a number for each that is in scope, innermost last

    @property
    def head(self) -> str:
        return self.term.kids[0].text

    @property
    def arguments(self) -> list[Goal]:
        return [Goal(kid, self.variables) for kid in self.term.kids[1:]]

    @property
    def variable(self) -> int | None:
        return self.variables[-1 - self.term.value] if self.term.kind == Kind.VARIABLE else None


@dataclass
class Join:
    bound: dict[int, Bound] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)

    def select(self, columns: Sequence[str]) -> str:
        listed = ", ".join(f"{text} AS c{place}" for place, text in enumerate(columns, 1))
        return (
            f"SELECT DISTINCT {listed}"
            + f" FROM {', '.join(self.sources)}" * bool(self.sources)
            + f" WHERE {' AND '.join(self.conditions)}" * bool(self.conditions)
        )

    def value(self, argument: Goal) -> Bound:
        if argument.variable not in self.bound:
            raise FormError("no goal gives one of its variables a value")
        return self.bound[argument.variable or 0]


class Translator:
    def __init__(self, mapping: Mapping, bind: Callable[[Term], str]) -> None:
        self.mapping, self.bind, self.numbers = mapping, bind, itertools.count(1)

    def goals(self, goal: Goal) -> Iterator[Goal]:
        term = goal.term
        if term.kind == Kind.BAG and term.kids[0] == BRACES:
            for member in goal.arguments:
                yield from self.goals(member)
        elif len(term.kids) == 2 and term.kids[1].kind == Kind.LAMBDA:
            yield from self.goals(Goal(term.kids[1].kids[0], (*goal.variables, next(self.numbers))))
        elif term.kids:
            yield goal
        else:
            raise FormError(f"{term.text or 'a variable'} is no goal")

    def operator(self, goal: Goal) -> Operator | None:
        """An operator's own name needs no line in the mapping."""
        own = self.mapping.get(goal.head, [Operator(goal.head)] * (goal.head in OPERATORS))
        return next((one for one in own if isinstance(one, Operator)), None)

    def constant(self, term: Term) -> Bound:
        """A name may be wrapped, as in `planetid(mars)`, and only its first part counts."""
        while term.kids[1:]:
            term = term.kids[1]
        if not term.is_atom:
            raise FormError("expected a name or a number")
        return Bound(self.bind(term), term.kind == Kind.NUMBER)

    def unify(self, join: Join, argument: Goal, value: Bound) -> None:
        if argument.variable is None:
            if argument.term != ANYTHING:
                join.conditions.append(f"{value.text} = {self.constant(argument.term).text}")
        elif (first := join.bound.setdefault(argument.variable, value)) != value:
            join.conditions.append(f"{first.text} = {value.text}")

    def add(self, join: Join, query: str, columns: Sequence[tuple[Goal, bool]]) -> None:
        alias = f"t{next(self.numbers)}"
        join.sources.append(f"({query}) AS {alias}")
        for place, (argument, is_number) in enumerate(columns, 1):
            if argument.variable is not None:
                join.conditions.append(f"{alias}.c{place} IS NOT NULL")
            self.unify(join, argument, Bound(f"{alias}.c{place}", is_number))

    def relation(self, predicate: str, arity: int) -> tuple[str, tuple[bool, ...]]:
        if not (own := relations_of(self.mapping, predicate, arity)):
            raise FormError(f"the mapping has no line for {predicate} with {arity} arguments")
        each = (f"SELECT * FROM ({one.query}) AS one" for one in own)
        return " UNION ".join(each) if own[1:] else own[0].query, own[0].numeric

    def join(self, goals: Sequence[Goal], outer: dict[int, Bound] | None = None) -> Join:
        join, later = Join(dict(outer or {})), []
        for goal in goals:
            operator = self.operator(goal)
            if goal.head in ("not", ";") or (operator and operator.kind == "same"):
                later.append(goal)
            elif operator:
                self.operate(join, operator, goal)
            else:
                query, numeric = self.relation(goal.head, len(goal.arguments))
                self.add(join, query, list(zip(goal.arguments, numeric, strict=True)))
        for goal in sorted(later, key=lambda own: own.head in ("not", ";")):
            if goal.head in ("not", ";"):
                inner = (self.join(list(self.goals(own)), join.bound) for own in goal.arguments)
                tests = " OR ".join(f"EXISTS ({own.select(['1'])})" for own in inner)
                join.conditions.append("NOT " * (goal.head == "not") + f"({tests})")
                continue
            a, b = sorted(goal.arguments, key=lambda own: own.variable in join.bound, reverse=True)
            a, b = (a, b) if a.variable in join.bound or a.variable is None else (b, a)
            self.unify(join, b, self.constant(a.term) if a.variable is None else join.value(a))
        return join

    def operate(self, join: Join, operator: Operator, goal: Goal) -> None:
        first, *rest = goal.arguments
        goals = [own for argument in rest if argument.term.kids for own in self.goals(argument)]
        inner = self.join(goals)
        subject = inner.value(first)
        if operator.kind in ("count", "sum"):
            others = [own.text for own in inner.bound.values() if operator.kind == "sum"]
            rows = inner.select([subject.text, *others])
            total = f"SELECT {operator.kind.upper()}(c1) AS c1 FROM ({rows}) AS own"
            self.add(join, total, [(rest[-1], True)])
        elif operator.kind in ("most", "fewest"):
            rows = inner.select([subject.text, inner.value(rest[0]).text])
            counts = f"SELECT c1, COUNT(*) AS c2 FROM ({rows}) AS own GROUP BY c1"
            best = self.best(counts, 2, "MAX" if operator.kind == "most" else "MIN")
            self.add(join, best, [(first, subject.is_number)])
        else:
            self.extreme(join, inner, operator, first)

    def extreme(self, join: Join, inner: Join, operator: Operator, subject: Goal) -> None:
        """All the goal's variables come out, as they are in its best rows."""
        if operator.measure and not inner.value(subject).is_number:
            thing, subject = subject, Goal(Term(Kind.VARIABLE), (next(self.numbers),))
            query, _ = self.relation(operator.measure, 2)
            self.add(inner, query, [(thing, False), (subject, True)])
        shared = list(inner.bound.items())
        rows = inner.select([*(own.text for _, own in shared), inner.value(subject).text])
        columns = [(Goal(Term(Kind.VARIABLE), (number,)), own.is_number) for number, own in shared]
        self.add(join, self.best(rows, len(shared) + 1, operator.kind.upper()), columns)

    @staticmethod
    def best(rows: str, place: int, function: str) -> str:
        beside = f"SELECT *, {function}(c{place}) OVER () AS best FROM ({rows}) AS own"
        return f"SELECT * FROM ({beside}) AS own WHERE c{place} = best"

    def query(self, form: Term) -> str:
        """The form's last argument is its goal, and the others are what is asked for."""
        whole = list(self.goals(Goal(form, ())))
        if len(whole) != 1 or len(whole[0].arguments) < 2:
            raise FormError("expected variables and then a goal, as in answer(A, moon(A))")
        *asked, goal = whole[0].arguments
        join = self.join(list(self.goals(goal)))
        rows = join.select([join.value(own).text for own in asked])
        titles = [whole[0].head + f"_{n}" * (n > 1) for n in range(1, len(asked) + 1)]
        listed = (f"c{n} AS {identifier(title)}" for n, title in enumerate(titles, 1))
        return f"SELECT {', '.join(listed)} FROM ({rows}) AS own ORDER BY 1"


def goal_statement(mapping: Mapping, form: Term) -> Statement:
    bind = Binder()
    try:
        text, shown = (Translator(mapping, own).query(form) for own in (bind, literal))
    except FormError:
        raise
    except (IndexError, ValueError):
        raise FormError("an operator has the wrong number of arguments") from None
    return Statement(text, tuple(bind.numbers), shown)
