"""How well a form's symbols account for a sentence's words, by IBM Model 1.

A derivation can pass over a telling word as filler, at a cost that the prior outweighs. This score
is a sum over single words, so it holds as well for a combination that training lacks.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from gsgrt.ranking.expectations import Array, table_of

STEM = 6  # letters by which words are told apart
ROUNDS, MOST_PAIRS = 10, 2000
FLOOR, NEGLIGIBLE = 1e-3, 1e-9  # probabilities
NO_SYMBOL = ""  # which every form has, to account for filler


def numbered(rows: Iterable[Iterable[str]]) -> dict[str, int]:
    return {text: n for n, text in enumerate(dict.fromkeys(itertools.chain(*rows)))}


def symbols_among(units: Collection[str]) -> list[str]:
    return [NO_SYMBOL, *(unit for unit in units if "\t" not in unit)]


class Translations:
    def __init__(
        self, sentences: Sequence[Sequence[str]], units: Sequence[Collection[str]]
    ) -> None:
        stems = [[word[:STEM] for word in words] for words in sentences]
        symbols = list(map(symbols_among, units))
        self.stems, self.symbols = numbered(stems), numbered(symbols)
        said, meant = table_of(stems, self.stems), table_of(symbols, self.symbols)
        self.chances: Array = np.ones((len(self.symbols), len(self.stems)), "f4")
        for _ in range(ROUNDS):
            self.chances *= meant.T @ (said / (meant @ self.chances + NEGLIGIBLE))
            self.chances /= self.chances.sum(1, keepdims=True) + NEGLIGIBLE
            self.chances[self.chances < NEGLIGIBLE] = 0  # subnormal numbers are slow

    def scores(self, words: Sequence[str], forms: Sequence[Collection[str]]) -> list[float]:
        """In log probability, of the words that training has."""
        known = [self.stems[word[:STEM]] for word in words if word[:STEM] in self.stems]
        meant = table_of(list(map(symbols_among, forms)), self.symbols)
        return list(np.log(meant @ self.chances[:, known] + FLOOR).sum(1).round(2).tolist())
