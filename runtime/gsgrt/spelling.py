"""Uses how words are spelled: a symbol's own name, and the stem of an unknown word."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from gsgrt.knowledge import Entry
from gsgrt.tables import Tables
from gsgrt.terms import Kind, Term

SHORTEST_STEM, LONGEST_ENDING = 4, 3


def spelled_entries(atoms: Iterable[Term], lexicon: list[Entry], tables: Tables) -> list[Entry]:
    """A lexicon entry for each symbol, by its own name, unless the lexicon has that phrase."""
    splitter, mark = tables.splitter, tables.notation_spec.sort_mark
    listed = {splitter.split(entry.phrase).words for entry in lexicon} | {()}
    entries = [
        Entry((atom.text.rsplit(mark, 1)[0] if mark else atom.text).replace("_", " "), atom)
        for atom in atoms
        if atom.kind != Kind.NUMBER
    ]
    return [entry for entry in entries if splitter.split(entry.phrase).words not in listed]


class Stems:
    def __init__(self, counts: Counter[str]) -> None:
        self.counts = counts
        self.by_start: dict[str, list[str]] = {}
        for word in counts:
            self.by_start.setdefault(word[:SHORTEST_STEM], []).append(word)

    def relative(self, word: str) -> str:
        """The known word that differs least from an unknown one in its ending, or that one."""
        if word in self.counts or not word.isalpha():
            return word
        ranked = []
        for other in self.by_start.get(word[:SHORTEST_STEM], ()):
            differing = (n for n, (a, b) in enumerate(zip(word, other, strict=False)) if a != b)
            shared = next(differing, min(len(word), len(other)))
            if max(len(word), len(other)) - shared <= LONGEST_ENDING:
                ranked.append((len(word) + len(other) - 2 * shared, -self.counts[other], other))
        return min(ranked)[2] if ranked else word
