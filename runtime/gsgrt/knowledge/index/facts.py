"""Reads a file of facts as rows of numbers, without a term for each of millions of lines."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import count

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.forms.notations import FormError, Notation, TermNotation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.rows import Row, read_each
from gsgrt.knowledge.beliefs import belief_rows, read_belief, read_relation
from gsgrt.knowledge.lexicon import read_symbol

SIMPLE = r" *(\w++|'[^'\\]*+') *"
PLAIN_FACT = re.compile(rf"{SIMPLE}\({SIMPLE}(?:,{SIMPLE})?\)")


def is_fact(form: Term) -> bool:
    is_short = form.kind == Kind.APPLY and 2 <= len(form.kids) <= 3
    return is_short and all(kid.is_atom for kid in form.kids)


def read_facts(notation: Notation, path: PathLike) -> tuple[list[Term], Sequence[Sequence[int]]]:
    """The symbols, and their numbers in the facts of one argument and in those of two."""
    symbols: dict[Term, int] = defaultdict(count().__next__)
    has_plain_facts = isinstance(notation, TermNotation)

    @cache
    def argument(text: str) -> int:
        if not (atom := notation.read(text)).is_atom:
            raise FormError(text)
        return symbols[atom]

    @cache
    def relation(text: str) -> int:
        if not is_fact(fact := notation.read(f"{text}(a)")):
            raise FormError(text)
        return symbols[fact.kids[0]]

    @cache
    def cell(text: str, is_relation: bool) -> int:
        return symbols[(read_relation if is_relation else read_symbol)(text, notation)]

    def read(row: Row) -> tuple[int, ...]:
        if row.cells[1:]:
            if not notation.spec.unordered:
                return (
                    cell(row.cells[1], True),
                    cell(row.cells[0], False),
                    cell(row.cells[2], False),
                )
        elif has_plain_facts and (plain := PLAIN_FACT.fullmatch(row.cells[0])):
            head, first, second = plain.groups()
            try:
                start = relation(head), argument(first)
                return (*start, argument(second)) if second else start
            except FormError:
                pass
        if not is_fact(fact := read_belief(notation, row)):
            message = "a belief must be a relation of one or two names, numbers or strings"
            raise error(message, row.place)
        return tuple(symbols[atom] for atom in fact.kids)

    rows = array("i"), array("i")
    for numbers in read_each(belief_rows(notation, path), read):
        rows[len(numbers) - 2].extend(numbers)
    return list(symbols), rows
