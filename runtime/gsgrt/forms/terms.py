"""Terms: the one shape that forms, sets and patterns share, whatever their notation."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    """Up to REST, the same numbers as in csrc/forms/term.h, which describes each kind."""

    NAME = 1
    NUMBER = 2
    STRING = 3
    VARIABLE = 4
    LAMBDA = 5
    APPLY = 6
    BAG = 7
    LIST = 8
    INDEX = 9
    HOLE = 10
    REST = 11
    # Only in patterns: `$text[kids]` and `...$text[kids]`.
    META = 12
    SPLICE = 13


# The sorts of a hole.
NAMES, NUMBERS, STRINGS, COMPOUNDS, ONLY = 1, 2, 4, 8, 16
ATOMS = NAMES | NUMBERS | STRINGS
ANY = ATOMS | COMPOUNDS


class Term(NamedTuple):
    kind: Kind
    text: str = ""
    kids: tuple[Term, ...] = ()
    value: int = 0
    may: int = 0

    @property
    def is_atom(self) -> bool:
        return self.kind <= Kind.STRING

    def with_kids(self, kids: Iterable[Term]) -> Term:
        return self._replace(kids=tuple(kids))


def name(text: str) -> Term:
    return Term(Kind.NAME, text)


def variable(index: int) -> Term:
    return Term(Kind.VARIABLE, value=index)


def lambda_(body: Term) -> Term:
    return Term(Kind.LAMBDA, kids=(body,))


def apply(head: Term, *arguments: Term) -> Term:
    return Term(Kind.APPLY, kids=(head, *arguments))


def bag(head: Term, members: Iterable[Term]) -> Term:
    """Members are sorted, so that equal bags are equal tuples."""
    return Term(Kind.BAG, kids=(head, *sorted(members)))


def hole(sorts: int = ANY, may: int = 0, atoms: Iterable[Term] = ()) -> Term:
    return Term(Kind.HOLE, kids=tuple(sorted(atoms)), value=sorts, may=may)


UNIT = Term(Kind.LIST)
BRACES = name("{}")
BRACKETS = name("[]")
# Under a prior of weights, this stands for every atom: a form that has it is a set.
UNKNOWN = name("?")


def parts(term: Term) -> Iterator[Term]:
    """The term and everything in it, parents first."""
    stack = [term]
    while stack:
        yield (part := stack.pop())
        stack.extend(reversed(part.kids))


def rename(term: Term, new_index: Callable[[int], int], depth: int = 0) -> Term:
    """Renumbers the free variables. Members of bags stay in the order they have."""
    if term.kind == Kind.VARIABLE and term.value >= depth:
        return variable(new_index(term.value - depth) + depth)
    depth += term.kind == Kind.LAMBDA
    return term.with_kids(rename(kid, new_index, depth) for kid in term.kids) if term.kids else term


def canonical(term: Term) -> Term:
    kids = [canonical(kid) for kid in term.kids]
    return bag(kids[0], kids[1:]) if term.kind == Kind.BAG else term.with_kids(kids)


def atom_hash(atom: Term) -> int:
    """What C knows an atom by. It fixes the order of bags, on which saved priors depend."""
    data = bytes([atom.kind]) + atom.text.encode("utf-8", "surrogatepass")
    return int.from_bytes(hashlib.blake2b(data, digest_size=8).digest(), "little")


Row = tuple[int, str, list[int], int, int]


class TermTable:
    """Terms as JSON rows, each of which refers to earlier rows for its kids."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._numbers: dict[Term, int] = {}

    def add(self, term: Term) -> int:
        if (number := self._numbers.get(term)) is None:
            kids = [self.add(kid) for kid in term.kids]
            number = self._numbers[term] = len(self.rows)
            self.rows.append((int(term.kind), term.text, kids, term.value, term.may))
        return number

    @staticmethod
    def read(rows: Iterable[Row]) -> list[Term]:
        terms: list[Term] = []
        for kind, text, kids, value, may in rows:
            terms.append(Term(Kind(kind), text, tuple(terms[kid] for kid in kids), value, may))
        return terms
