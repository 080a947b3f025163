"""Tells in one pass that a query already has the scopes that `narrow_scopes` would give it.

It knows the usual shapes only, and is many times quicker than writing and reading. Each variable
is a bit, and one that is bound later has a higher bit.
"""

from __future__ import annotations

from collections.abc import Container

from gsgrt.forms.notations.operators import is_writable_atom
from gsgrt.forms.notations.scoping import NOT, is_exists
from gsgrt.forms.terms import APPLY, BAG, BRACES, BRACKETS, NAME, VARIABLE, Term


class Unusual(Exception):
    """Reading may change the form."""


def members_of(term: Term) -> tuple[Term, ...]:
    members = term.kids[1:]
    if term.kind != BAG or not members or term.kids[0] != BRACES:
        raise Unusual
    if len(members) > 1 and not all(map(tuple.__lt__, members, members[1:])):
        raise Unusual
    return members


class Checker:
    def __init__(self, special: Container[str]) -> None:
        self.special = special
        self.scope: list[int] = []
        self.neighbours: dict[int, int] = {}  # the variables that share a term with each

    def goal(self, term: Term, level: list[int]) -> tuple[int, int]:
        """The variables in it, and those that are arguments of its own goals.

        Adds to `level` those that it binds in this conjunction.
        """
        if term.kind != APPLY:
            raise Unusual
        if is_exists(term):
            return self.exists(term.kids[1].kids[0], level)
        head, *arguments = term.kids
        if head.kind != NAME or head.text in self.special or head == BRACKETS or not arguments:
            raise Unusual
        if head == NOT:
            if len(arguments) > 1:
                raise Unusual
            return self.conjunction(arguments[0]), 0
        inner, own = 0, []
        for argument in arguments:
            if argument.kind == VARIABLE and argument.value < len(self.scope):
                own.append(self.scope[-1 - argument.value])
            elif argument.kind == BAG:
                inner |= (used := self.conjunction(argument))
                if not used and len(argument.kids) == 2:
                    raise Unusual
            elif not is_writable_atom(argument) and (
                argument.kids[:1] == (NOT,) or self.goal(argument, [])[0]
            ):
                raise Unusual
        direct = sum(set(own))
        for bit in own:
            self.neighbours[bit] |= direct
        return inner | direct, direct

    def conjunction(self, term: Term) -> int:
        used = 0
        for member in members_of(term):
            used |= self.goal(member, [])[0]
        return used

    def exists(self, body: Term, level: list[int]) -> tuple[int, int]:
        """Every goal must use the variable, and no other may be as near to those outside."""
        outside, bit = sum(self.scope), 1 << len(self.neighbours)
        self.neighbours[bit] = used = direct = 0
        self.scope.append(bit)
        later: list[int] = []
        for member in members_of(body):
            own, own_direct = self.goal(member, later)
            if not own & bit:
                raise Unusual
            used, direct = used | own, direct | own_direct
        self.scope.pop()
        nearness = (self.neighbours[bit] & outside).bit_length()
        if not direct & bit or any(
            (self.neighbours[other] & outside).bit_length() >= nearness for other in later
        ):
            raise Unusual
        level += [bit, *later]
        return used, direct


def is_scoped(query: Term, special: Container[str]) -> bool:
    """False may only mean that it is unusual, as any query with a `special` head is."""
    try:
        Checker(special).goal(query, [])
    except Unusual:
        return False
    return True
