"""Prolog queries: terms whose goals share variables."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from gsgrt.forms.notations.base import Operator
from gsgrt.forms.notations.operators import COMMA, TermNotation
from gsgrt.forms.notations.scoped import is_scoped
from gsgrt.forms.notations.scoping import AND, NOT, OR, is_exists, narrow_scopes
from gsgrt.forms.terms import BRACES, VARIABLE, Kind, Term, apply, name, new_term

NEGATION = "\\+"


def variable_names() -> Iterator[str]:
    for round_ in itertools.count():
        yield from (letter + str(round_ or "") for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ")


def joined(operator: Term, goals: list[Term], none: str) -> Term:
    if len(goals) < 2:
        return goals[0] if goals else name(none)
    return Term(Kind.BAG, kids=(operator, *goals))


class PrologNotation(TermNotation):
    BUILT_IN = (
        Operator(";", 1100, "right"),
        Operator(",", COMMA, "right"),
        Operator(NEGATION, 900, "prefix"),
    )
    PLAIN = re.compile(r"_|[a-z][a-zA-Z0-9_]*")

    def word(self, text: str) -> Term:
        """`_` stays an atom: it shares nothing, so it needs no binder."""
        is_variable = text[0].isupper() or (text[0] == "_" and len(text) > 1)
        return Term(Kind.VARIABLE, text) if is_variable else name(text)

    def compound(self, head: str, arguments: list[Term]) -> Term:
        if head in (NEGATION, NOT.text) and arguments:
            return apply(NOT, arguments[0] if len(arguments) == 1 else apply(AND, *arguments))
        return super().compound(head, arguments)

    def read(self, text: str) -> Term:
        return narrow_scopes(super().read(text.rstrip().removesuffix(".")))

    def write(self, form: Term) -> str:
        return super().write(self.flatten(form, [], variable_names()))

    def surely_reads_back(self, form: Term) -> bool:
        return is_scoped(form, self.special)

    def only_groups(self, term: Term) -> bool:
        """The text does not show where a variable is bound."""
        is_conjunction = term.kind == Kind.BAG and term.kids[0] == BRACES
        return is_conjunction or term.kind == Kind.LAMBDA or is_exists(term)

    def goals(self, term: Term, bound: list[str], fresh: Iterator[str]) -> list[Term]:
        if is_exists(term):
            return self.goals(term.kids[1].kids[0], [next(fresh), *bound], fresh)
        if term.kind != Kind.BAG or term.kids[0] != BRACES:
            return [self.flatten(term, bound, fresh)]
        members = sorted(term.kids[1:], key=lambda member: (is_exists(member), -reach(member)))
        return [goal for member in members for goal in self.goals(member, bound, fresh)]

    def flatten(self, term: Term, bound: list[str], fresh: Iterator[str]) -> Term:
        if term.kind == VARIABLE:
            return new_term((VARIABLE, bound[term.value], (), 0, 0))
        if not term.kids:
            return term
        if term.kind == Kind.LAMBDA:
            inner = [next(fresh), *bound]
            body = self.flatten(term.kids[0], inner, fresh)
            return apply(name("^"), Term(Kind.VARIABLE, inner[0]), body)
        if is_exists(term) or (term.kind == Kind.BAG and term.kids[0] == BRACES):
            return joined(AND, self.goals(term, bound, fresh), "true")
        kids = [self.flatten(kid, bound, fresh) for kid in term.kids]
        if term.kind == Kind.BAG and kids[0] == OR:
            # `(a ; a)` has one branch once it is read, and `a` alone would be another form.
            again = [self.flatten(term.kids[1], bound, fresh)] if len(kids) == 2 else []
            return joined(OR, kids[1:] + again, "false")
        if kids[:1] == [NOT] and len(kids) == 2:
            return apply(name(NEGATION), kids[1])
        return term.with_kids(kids)


def reach(goal: Term) -> int:
    """Goals print outermost variable first, and those with an inner goal last."""
    if any(kid.kind == Kind.BAG for kid in goal.kids):
        return -1
    return max((kid.value for kid in goal.kids if kid.kind == Kind.VARIABLE), default=0)
