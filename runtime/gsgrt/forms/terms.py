"""Terms: the one shape that forms, sets and patterns share, whatever their notation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from gsgrt.base.digests import blake2b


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


# For hot loops, since looking up a member of an enum is slow.
NAME, NUMBER, STRING, VARIABLE, LAMBDA, APPLY, BAG = list(Kind)[: Kind.BAG]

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
        return self.kind <= STRING

    def with_kids(self, kids: Iterable[Term]) -> Term:
        return new_term((self.kind, self.text, tuple(kids), self.value, self.may))


# From all five fields. This is several times as fast as the class's own constructor.
new_term: Callable[[tuple[Kind, str, tuple[Term, ...], int, int]], Term]
new_term = partial(tuple.__new__, Term)


def name(text: str) -> Term:
    return new_term((NAME, text, (), 0, 0))


def variable(index: int) -> Term:
    return new_term((VARIABLE, "", (), index, 0))


def lambda_(body: Term) -> Term:
    return new_term((LAMBDA, "", (body,), 0, 0))


def apply(head: Term, *arguments: Term) -> Term:
    return new_term((APPLY, "", (head, *arguments), 0, 0))


def bag(head: Term, members: Iterable[Term]) -> Term:
    """Members are sorted, so that equal bags are equal tuples."""
    return new_term((BAG, "", (head, *sorted(members)), 0, 0))


def hole(sorts: int = ANY, may: int = 0, atoms: Iterable[Term] = ()) -> Term:
    return Term(Kind.HOLE, kids=tuple(sorted(atoms)), value=sorts, may=may)


DIGESTS = {kind: blake2b(bytes([kind]), digest_size=8) for kind in Kind}
UNIT = Term(Kind.LIST)
BRACES = name("{}")
BRACKETS = name("[]")
# Under a prior of weights, this stands for every atom: a form that has it is a set.
UNKNOWN = name("?")


def parts(term: Term) -> list[Term]:
    """The term and everything in it, parents first."""
    stack, found = [term], []
    while stack:
        found.append(part := stack.pop())
        if part.kids:
            stack += part.kids[::-1]
    return found


def rename(term: Term, new_index: Callable[[int], int], depth: int = 0) -> Term:
    """Renumbers the free variables. Members of bags stay in the order they have."""
    if term.kind == VARIABLE and term.value >= depth:
        return variable(new_index(term.value - depth) + depth)
    depth += term.kind == LAMBDA
    return term.with_kids(rename(kid, new_index, depth) for kid in term.kids) if term.kids else term


def canonical(term: Term) -> Term:
    kids = [canonical(kid) for kid in term.kids]
    return bag(kids[0], kids[1:]) if term.kind == Kind.BAG else term.with_kids(kids)


def atom_digests(atoms: Iterable[Term]) -> bytes:
    """Eight bytes for each."""
    found = []
    for kind, text, _, _, _ in atoms:
        (state := DIGESTS[kind].copy()).update(text.encode("utf-8", "surrogatepass"))
        found.append(state.digest())
    return b"".join(found)


def atom_hash(atom: Term) -> int:
    """What C knows an atom by. It fixes the order of bags, on which saved priors depend."""
    return int.from_bytes(atom_digests([atom]), "little")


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
