"""Where the atoms of a wide bag are said, so that csrc/forest/placement.c can place its members."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from gsgrt.engine.copies import Copy
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNIT, Kind, Term, parts
from gsgrt.training.sampling.alignment import FLOOR, Pair, word_table
from gsgrt.training.sampling.spelled_names import spelled_entries

WIDEST_UNPLACED = 10
NO_PRETERMINAL = -1


class Hints:
    def __init__(self, tables: Tables, pairs: Callable[[], Sequence[Pair]]) -> None:
        self.tables, self.pairs = tables, pairs

    @cached_property
    def table(self) -> dict[tuple[Term, str], float]:
        return word_table(self.pairs())

    def for_pair(self, words: tuple[str, ...], form: Term) -> list[Copy]:
        """By IBM Model 1, and above that by a symbol's own name. Other forms need none."""
        if all(p.kind != Kind.BAG or len(p.kids) <= WIDEST_UNPLACED + 1 for p in parts(form)):
            return []
        atoms, found = sorted({part for part in parts(form) if part.is_atom}), list[Copy]()
        for at, word in enumerate(words):
            chances = [self.table.get((atom, word), 0) + FLOOR for atom in (UNIT, *atoms)]
            total = sum(chances)
            for atom, chance in zip(atoms, chances[1:], strict=True):
                found.append((NO_PRETERMINAL, at, at + 1, atom, math.log(chance**2 / total)))
        for entry in spelled_entries(atoms, [], self.tables):
            own = self.tables.splitter.split(entry.phrase).words
            starts = (at for at in range(len(words)) if words[at : at + len(own)] == own)
            found += [(NO_PRETERMINAL, at, at + len(own), entry.symbol, len(own)) for at in starts]
        return found
