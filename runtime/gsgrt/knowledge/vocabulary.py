"""The words and symbols that a model knows."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from gsgrt.forms.terms import APPLY, BAG, STRING, Term
from gsgrt.knowledge.gazetteer import Gazetteer, folded
from gsgrt.knowledge.given import Knowledge


def symbols_in(forms: Iterable[Term]) -> tuple[set[Term], set[tuple[Term, int]]]:
    """The atoms that are not heads, and the heads with their arities."""
    atoms: set[Term] = set()
    heads: set[tuple[Term, int]] = set()
    waiting = list(forms)
    for part in waiting:  # which grows
        kind, _, kids, _, _ = part
        if kind <= STRING:
            atoms.add(part)
        elif APPLY <= kind <= BAG:
            heads.add((kids[0], len(kids) - 1 if kind == APPLY else -1))
            waiting += kids[1:]
        else:
            waiting += kids
    return atoms, heads


@dataclass
class Vocabulary:
    """The words and symbols of the training data. A hole is filled with `fillers` or `heads`."""

    words: Counter[str]  # how often the sentences have each
    listed: set[str]  # the words of the lexicon and the rules
    atoms: list[Term]
    fillers: list[Term]  # the atoms of the training forms themselves
    heads: list[tuple[Term, int]]  # each with an arity that it has, or -1 as the head of a bag
    gazetteers: tuple[Gazetteer, ...] = ()  # whose words are listed too

    @staticmethod
    def of(forms: Iterable[Term], knowledge: Knowledge) -> Vocabulary:
        """It has no words yet."""
        fillers, heads = symbols_in(forms)
        atoms, believed_heads = symbols_in(knowledge.beliefs)
        atoms |= fillers
        heads |= believed_heads
        heads.update(
            (symbol, len(types) - 1) for symbol, types in knowledge.signatures if types[1:]
        )
        atoms.update(symbol for symbol, types in knowledge.signatures if not types[1:])
        atoms |= {entry.symbol for entry in knowledge.lexicon if entry.symbol.is_atom} - {
            head for head, _ in heads
        }
        symbols = sorted(atoms), sorted(fillers), sorted(heads)
        return Vocabulary(Counter(), set(), *symbols, knowledge.gazetteers)

    def is_listed(self, word: str) -> bool:
        """A gazetteer has so many words that it says nothing of one that training has."""
        if word in self.listed:
            return True
        is_new = self.gazetteers and word not in self.words
        return bool(is_new) and any(own.has_word(folded(word)) for own in self.gazetteers)

    def familiarity(self, word: str) -> float:
        return math.inf if self.is_listed(word) else self.words[word]

    @property
    def size(self) -> int:
        return len({*self.atoms, *(head for head, _ in self.heads)})

    @property
    def word_count(self) -> int:
        """One more word stands for all that training did not show."""
        return len(self.listed.union(self.words)) + 1
