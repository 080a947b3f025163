"""Reads the derivations of a parse out of the engine, as flat lists for their features."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from gsgrt.engine.native import Native
from gsgrt.forms.terms import Kind

DRAWS = 2  # derivations of each form that are drawn at random, besides its best


class Node(NamedTuple):
    category: int
    start: int
    end: int
    depth: int
    label: str  # the symbol at the top of its form
    rule: int  # or -1 at a preterminal
    log_probability: float


Nodes = tuple[Node, ...]  # a derivation, parents first


class NodeReader:
    """Serves one search, since the numbers of its terms are then used again."""

    def __init__(self, engine: Native) -> None:
        self.engine, self.fields = engine, engine.ffi.new("uint32_t[4]")
        self.label = cache(self._label)

    def _label(self, term: int) -> str:
        """Looks through binders, and through a bag with one member."""
        kids = self.engine.lib.gsg_read_term(self.engine.handle, term, self.fields)
        kind, count = self.fields[0], self.fields[3]
        if kind <= Kind.STRING:
            return self.engine.term(term).text
        if kind not in (Kind.LAMBDA, Kind.APPLY, Kind.BAG):
            return ""
        return self.label(kids[kind == Kind.BAG and count == 2])

    def derivations(self, form: int) -> tuple[Nodes, ...]:
        rows = self.engine.ffi.new("gsg_trace **")
        count = self.engine.call("trace_parse", form, DRAWS, rows)
        families = self.engine.tables.families
        found: list[list[Node]] = []
        for row in rows[0][0:count]:
            if not row.depth:
                found.append([])
            place = self.engine.tables.symbols[row.symbol].family, row.start, row.end, row.depth
            rule = row.dish if families[row.symbol].rules else -1
            found[-1].append(Node(*place, self.label(row.form), rule, row.log_probability))
        return tuple(dict.fromkeys(map(tuple, found)))
