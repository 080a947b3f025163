"""The parts that a sentence's form should have, judging by the training sentences that are like it.

It is kernel ridge regression. Sentences are alike by their words, pairs of words and runs of
letters, so the forms of a word and the parts of a compound share what is learned. An encoder's
vectors add to that. A model file keeps none of it, since it all follows from the pairs.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gsgrt.readings.spelling import key_of

RUN, STEM = 4, 5  # letters
RIDGE, LEAST_VARIANCE = 0.3, 0.1
VECTORS, SHARPNESS = 0.5, 3.0  # their weight in the kernel, and how it falls with the cosine
MOST_PAIRS, MOST_PARTS = 2000, 800  # since fitting takes the cube of each

Array = NDArray[Any]


def grams_of(words: Sequence[str]) -> list[str]:
    grams = dict.fromkeys(f"\t{word}" for word in words)
    for key in (f" {key_of(word)} " for word in words):
        grams |= dict.fromkeys(key[at : at + RUN] for at in range(len(key) - RUN + 1))
    stems = ["", *(word[:STEM] for word in words), ""]
    return list(grams | dict.fromkeys(map("\n".join, itertools.pairwise(stems))))


def table_of(rows: Sequence[Collection[str]], columns: dict[str, int]) -> Array:
    table = np.zeros((len(rows), len(columns)), "f4")
    for row, names in zip(table, rows, strict=True):
        row[[columns[name] for name in names if name in columns]] = 1
    return table


class Expectations:
    def __init__(
        self,
        sentences: Sequence[Sequence[str]],
        parts: Sequence[Collection[str]],
        vectors: Array | None,
        stretch: float = 1.0,  # of the encoder's distances
    ) -> None:
        self.sharpness = SHARPNESS * stretch
        grams = list(map(grams_of, sentences))
        uses = Counter(itertools.chain(*grams))
        self.grams, self.vectors = {gram: n for n, gram in enumerate(uses)}, vectors
        counts = np.array(list(uses.values()), "f4")
        self.rarity = np.sqrt(np.log(len(grams) / counts)) + 0.3
        table = table_of(grams, self.grams) * self.rarity
        table /= np.linalg.norm(table, axis=1, keepdims=True)
        self.holders = np.ascontiguousarray(table.T)  # of each gram
        shared = self.holders[counts > 1]
        kernel = shared.T @ shared
        np.fill_diagonal(kernel, 1 + RIDGE)
        if vectors is not None:
            kernel += VECTORS * np.exp(self.sharpness * (vectors @ vectors.T - 1))
        commonest = Counter(itertools.chain(*parts)).most_common(MOST_PARTS)
        self.parts = {part: n for n, (part, _) in enumerate(commonest)}
        wanted = table_of(parts, self.parts)
        self.usual, inverse = wanted.mean(0), np.linalg.inv(kernel)
        self.pulls = inverse @ (wanted - self.usual)
        misses = self.pulls / np.diag(inverse)[:, None]  # of each pair, if it were left out
        variance = misses.T @ misses / len(misses) + LEAST_VARIANCE * np.eye(len(self.parts))
        self.precision = np.linalg.inv(variance)

    def of(self, words: Sequence[str], vector: Array | None) -> Array:
        """About 1 for a part that is expected, and about 0 for one that is not."""
        known = [self.grams[gram] for gram in grams_of(words) if gram in self.grams]
        rarity = self.rarity[known]
        kernel = rarity / (np.linalg.norm(rarity) or 1) @ self.holders[known]
        if self.vectors is not None and vector is not None:
            kernel += VECTORS * np.exp(self.sharpness * (self.vectors @ vector - 1))
        return np.asarray(kernel @ self.pulls + self.usual)

    def distances(self, expected: Array, forms: Sequence[Collection[str]]) -> list[float]:
        """Squared, and by Mahalanobis, so that parts which go together count once."""
        gaps = table_of(forms, self.parts) - expected
        return list((gaps @ self.precision * gaps).sum(1).round(2).tolist())
