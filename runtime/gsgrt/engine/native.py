"""Starts one engine in the C library, and moves terms in and out of it."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from gsgrt.base.errors import error
from gsgrt.engine.library import interruption
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import BAG, NAME, STRING, Kind, Term, atom_digests, atom_hash, name, new_term

OUT_OF_MEMORY, TOO_DEEP, TOO_WIDE, TOO_HARD, INTERRUPTED = -1, -2, -3, -4, -5
FAILURES = {
    TOO_DEEP: "a form is nested too deeply, or a variable is used more than 31 binders down",
    TOO_WIDE: "an unordered collection has more than 62 members",
    TOO_HARD: "the search ran out of steps",
}
KINDS = {kind.value: kind for kind in Kind}
HOLE, LIST = Kind.HOLE, Kind.LIST


def checked(status: int) -> int:
    if status == OUT_OF_MEMORY:
        raise MemoryError("the parser ran out of memory")
    if status == INTERRUPTED:
        raise interruption()
    if status < 0:
        raise error(FAILURES[status])
    return status


class Native:
    """One C engine. It serves one thread at a time."""

    def __init__(self, tables: Tables) -> None:
        library = tables.library
        self.ffi, self.lib = library.ffi, library.lib
        self.tables = tables
        grammar = self.ffi.new("gsg_grammar *")
        self._arrays = []  # which C goes on reading
        for column, rows in tables.arrays.items():
            item = self.ffi.typeof(getattr(grammar, column)).item.cname
            self._arrays.append(self.ffi.new(f"{item}[]", rows))
            setattr(grammar, column, self._arrays[-1])
        grammar.symbol_count = len(tables.symbols)
        grammar.family_count = len(tables.families)
        grammar.step_count = len(tables.arrays["steps"])
        grammar.context_count = len(tables.arrays["contexts"])
        grammar.start, grammar.cases = tables.start, library.cases
        self.handle = self._owned(self.lib.gsg_open(grammar, library.poll))
        self._numbers: dict[Term, int] = {}
        self._terms: dict[int, Term] = {}  # every atom, and what has been read
        self._fields = self.ffi.new("uint32_t[4]")
        for constant in tables.constants:
            self.call("add_constant", self.intern(constant))

    def _owned(self, handle: Any) -> Any:
        if not handle:
            checked(OUT_OF_MEMORY)
        return self.ffi.gc(handle, self.lib.gsg_close)

    def close(self) -> None:
        """Frees the engine now. Any later call fails."""
        del self.handle

    def copy(self, shares_forests: bool = False) -> Self:
        """An engine for another thread, which can be given this one's terms by number."""
        other = copy.copy(self)
        other.handle = self._owned(self.lib.gsg_copy_engine(self.handle, shares_forests))
        other._numbers, other._terms = {}, self._terms.copy()
        other._fields = self.ffi.new("uint32_t[4]")
        return other

    def call(self, function: str, *arguments: object) -> int:
        """Calls a function of api.h that gives a status or nothing."""
        return checked(getattr(self.lib, "gsg_" + function)(self.handle, *arguments) or 0)

    def intern(self, term: Term) -> int:
        if (number := self._numbers.get(term)) is not None:
            return number
        if term.is_atom:
            number = self.call("new_atom", term.kind, atom_hash(term), self._sort_of(term))
            self._terms[number] = term
        else:
            kids = [self.intern(kid) for kid in term.kids]
            number = self.call("new_term", term.kind, term.value, term.may, kids, len(kids))
        self._numbers[term] = number
        return number

    def intern_all(self, terms: Sequence[Term]) -> list[int]:
        """The strings go in one call, since each span of a sentence can be one."""
        strings = [term for term in terms if term.kind == STRING]
        found = self.ffi.new("uint32_t[]", len(strings))
        self.call("new_strings", atom_digests(strings), len(strings), found)
        numbers = self.ffi.unpack(found, len(strings))
        self._terms.update(zip(numbers, strings, strict=True))
        if len(strings) == len(terms):
            return list(numbers)
        made = iter(numbers)
        return [next(made) if term.kind == STRING else self.intern(term) for term in terms]

    def _sort_of(self, atom: Term) -> int:
        mark = self.tables.notation_spec.sort_mark
        position = atom.text.rfind(mark) if mark and atom.kind == NAME else 0
        return self.intern(Term(Kind.NAME, atom.text[position:])) if position > 0 else 0

    def intern_phrase(self, words: Sequence[str]) -> int:
        return self.intern(new_term((LIST, "", tuple(map(name, words)), 0, 0)))

    def term(self, number: int) -> Term:
        known = self._terms.get
        if term := known(number):
            return term
        pointer = self.lib.gsg_read_term(self.handle, number, self._fields)
        kind, value, may, count = self.ffi.unpack(self._fields, 4)
        kids = [known(kid) or self.term(kid) for kid in self.ffi.unpack(pointer, count)]
        if kind == BAG:
            kids[1:] = sorted(kids[1:])
        elif kind == HOLE:
            kids.sort()
        term = new_term((KINDS[kind], "", tuple(kids), value, may if kind >= HOLE else 0))
        self._terms[number] = term
        return term

    @contextmanager
    def scratch(self) -> Iterator[None]:
        """Forgets, on leaving, every term made inside."""
        mark, numbers, terms = self.call("mark"), len(self._numbers), len(self._terms)
        try:
            yield
        finally:
            while len(self._numbers) > numbers:
                self._numbers.popitem()
            while len(self._terms) > terms:
                self._terms.popitem()
            self.call("rewind", mark)
