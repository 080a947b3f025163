"""Gives each variable of a Prolog query the narrowest scope, so that its parts are closed terms.

`p(A), q(A, B), r(B)` becomes `exists(\\a. {p(a), exists(\\b. {q(a, b), r(b)})})`. The result
depends on neither the order of the conjuncts nor the names of the variables.
"""

from __future__ import annotations

from collections import Counter

from gsgrt.forms.notations.base import check_depth
from gsgrt.forms.terms import (
    BRACES,
    BRACKETS,
    Kind,
    Term,
    apply,
    bag,
    lambda_,
    name,
    parts,
    variable,
)

AND, OR, NOT, EXISTS = name(","), name(";"), name("not"), name("exists")
# Equally near variables are each tried first, and the least result kept, this many times a form.
MAX_TRIALS = 2000


def is_exists(term: Term) -> bool:
    return len(term.kids) == 2 and term.kids[0] == EXISTS and term.kids[1].kind == Kind.LAMBDA


def operands(term: Term, operator: Term) -> list[Term]:
    if term.kind == Kind.APPLY and term.kids[0] == operator:
        return [part for kid in term.kids[1:] for part in operands(kid, operator)]
    return [term]


def variables_in(term: Term) -> set[str]:
    """As read, a variable has its name for text."""
    return {part.text for part in parts(term) if part.kind == Kind.VARIABLE}


def is_goal(term: Term) -> bool:
    if term.kind != Kind.APPLY or term.kids[0] == BRACKETS:
        return False
    return term.kids[0] in (AND, OR, NOT) or bool(variables_in(term))


def connected(goals: list[Term], bound: list[str]) -> list[list[Term]]:
    """Groups the goals that share an unbound variable, directly or through others."""
    groups: list[tuple[set[str], list[Term]]] = []
    for goal in goals:
        names, members = variables_in(goal).difference(bound), [goal]
        for other in [group for group in groups if group[0] & names]:
            groups.remove(other)
            names |= other[0]
            members += other[1]
        groups.append((names, members))
    return [members for _, members in groups]


def due_here(group: list[Term], bound: list[str]) -> set[str]:
    """The unbound variables that no single inner goal holds all the uses of."""
    uses: Counter[str] = Counter()
    for goal in group:
        is_or = goal.kind == Kind.APPLY and goal.kids[0] == OR
        for part in operands(goal, OR) if is_or else goal.kids[1:] or [goal]:
            uses.update(dict.fromkeys(variables_in(part), 1 if is_goal(part) else 2))
    return {text for text, count in uses.items() if count > 1}.difference(bound)


def distance(text: str, group: list[Term], bound: list[str]) -> int:
    """How many binders out the nearest variable is that shares a term with this one."""
    nearest = len(bound)
    for part in (part for goal in group for part in parts(goal)):
        together = {kid.text for kid in part.kids if kid.kind == Kind.VARIABLE}
        if text in together:
            nearest = min([nearest, *map(bound.index, together.intersection(bound))])
    return nearest


class Scoper:
    """In every method, `bound` lists the variables in scope, innermost first."""

    def __init__(self) -> None:
        self.trials = 0

    def conjunction(self, goals: list[Term], bound: list[str]) -> Term:
        check_depth(4 * len(bound))
        return bag(BRACES, [self.group(group, bound) for group in connected(goals, bound)])

    def group(self, group: list[Term], bound: list[str]) -> Term:
        distances = {text: distance(text, group, bound) for text in due_here(group, bound)}
        if not distances:
            return self.term(group[0], bound)
        nearest = sorted(text for text in distances if distances[text] == min(distances.values()))
        self.trials += len(nearest) - 1
        return min(
            apply(EXISTS, lambda_(self.conjunction(group, [text, *bound])))
            for text in (nearest if self.trials <= MAX_TRIALS else nearest[:1])
        )

    def scope(self, goal: Term, bound: list[str]) -> Term:
        return self.conjunction(list(dict.fromkeys(operands(goal, AND))), bound)

    def term(self, term: Term, bound: list[str]) -> Term:
        if term.kind == Kind.VARIABLE:
            return variable(bound.index(term.text))
        if not term.kids:
            return term
        head, *arguments = term.kids
        if head == OR:
            return bag(OR, {self.scope(branch, bound) for branch in operands(term, OR)})
        kids = [
            self.scope(part, bound) if head == NOT or is_goal(part) else self.term(part, bound)
            for part in arguments
        ]
        return bag(head, kids) if term.kind == Kind.BAG else apply(head, *kids)


def narrow_scopes(query: Term) -> Term:
    whole = Scoper().scope(query, [])
    return whole.kids[1] if len(whole.kids) == 2 else whole
