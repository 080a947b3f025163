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
from gsgrt.inputs.corpus import read_form
from gsgrt.inputs.rows import Row, read_table
from gsgrt.knowledge.beliefs import belief_layout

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

    def read(row: Row) -> tuple[int, ...]:
        if has_plain_facts and (plain := PLAIN_FACT.fullmatch(row.cells[0])):
            head, first, second = plain.groups()
            try:
                start = relation(head), argument(first)
                return (*start, argument(second)) if second else start
            except FormError:
                pass
        if not is_fact(fact := read_form(notation, row.cells[0], row.place)):
            message = "a belief must be a relation of one or two names, numbers or strings"
            raise error(message, row.place)
        return tuple(symbols[atom] for atom in fact.kids)

    rows = array("i"), array("i")
    for numbers in read_table(path, belief_layout(notation), read):
        rows[len(numbers) - 2].extend(numbers)
    return list(symbols), rows
