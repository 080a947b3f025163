"""Which phrases are not of a preterminal's word class.

Nothing in the pairs keeps a preposition from being learned as a noun, and a chain often settles
there, since that derivation is shorter. The word then fails in every construction that training
lacks. A preterminal that inflects has a paradigm, which knows better.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from gsgrt.engine.copies import Copy
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNIT

STRAY_COST = 8.0  # in log probability, at each use


class WordClasses:
    def __init__(self, tables: Tables) -> None:
        self.tables, self.paradigms = tables, tables.agreement.paradigms
        closed = (paradigm for paradigm in self.paradigms.values() if len(paradigm.columns) == 1)
        self.uninflected = {word for paradigm in closed for word in paradigm.listed}
        self.inflecting = [n for n, family in enumerate(tables.families) if family.paradigm]
        self.longest = max((tables.symbols[n].max_words for n in self.inflecting), default=0)
        self.fits, self.refusing = cache(self._fits), cache(self._refusing)

    def _is_foreign(self, paradigm: str, word: str) -> bool:
        return word in self.uninflected and word not in self.paradigms[paradigm].listed

    def _fits(self, paradigm: str, word: str) -> bool:
        return any(self.paradigms[paradigm].analyses(word))

    def has(self, preterminal: int, words: Sequence[str]) -> bool:
        """Not if the inflected word fits no row, or any word is of another closed class."""
        family = self.tables.families[preterminal]
        if not (paradigm := family.paradigm):
            return True
        is_mixed = any(self._is_foreign(paradigm, word) for word in words)
        return not is_mixed and self.fits(paradigm, words[0 if family.inflects_first else -1])

    def _refusing(self, words: tuple[str, ...]) -> list[int]:
        """The preterminals that are long enough for the phrase, and do not have it."""
        symbols = self.tables.symbols
        fitting = (n for n in self.inflecting if len(words) <= symbols[n].max_words)
        return [number for number in fitting if not self.has(number, words)]

    def strays(self, words: Sequence[str]) -> list[Copy]:
        return [
            (number, start, end, UNIT, -STRAY_COST)
            for start in range(len(words))
            for end in range(start + 1, min(start + self.longest, len(words)) + 1)
            for number in self.refusing(tuple(words[start:end]))
        ]
