"""A small network that turns the vectors of words into rows of span scores.

It gives the rows that csrc/spans/features.c adds up: for each word as the left edge of a span, as
its right edge and as a word inside, and then one for the whole sentence.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gsgrt.vectors.tensors import Array

HIDDEN, INSIDE = 192, 0.3  # units, and the weight of each word inside a span
ROLES = 5  # the first word, the one before, the last word, the one after, and one inside


class Vectors(NamedTuple):
    words: Array
    whole: Array


class Head(NamedTuple):
    centre: Array  # these two make the vectors of words standard
    scale: Array
    hidden: Array
    of_words: Array
    of_whole: Array

    @staticmethod
    def new(sentences: Sequence[Vectors], labels: int, random: np.random.RandomState) -> Head:
        words = np.concatenate(
            [one.words for one in sentences[:: len(sentences) // 2000 + 1]], dtype="f4"
        )
        width = words.shape[1]
        return Head(
            words.mean(0),
            1 / (words.std(0) + 0.05),
            (random.standard_normal((width, HIDDEN)) / math.sqrt(width)).astype("f4"),
            np.zeros((HIDDEN, ROLES * labels), "f4"),
            np.zeros((len(sentences[0].whole), labels), "f4"),
        )

    def standard(self, words: Array) -> Array:
        found: Array = (words - self.centre) * self.scale
        return found

    def rows(self, vectors: Vectors) -> Array:
        units = np.maximum(self.standard(vectors.words) @ self.hidden, 0)
        return laid_out(units @ self.of_words, widened(vectors.whole) @ self.of_whole)


def widened(whole: Array) -> Array:
    """From length 1 to entries of about a half."""
    return whole * math.sqrt(whole.shape[-1]) / 2


def laid_out(by_role: Array, whole: Array) -> Array:
    first, before, last, after, inside = by_role.reshape(len(by_role), ROLES, -1).swapaxes(0, 1)
    rows = np.concatenate([first, last, INSIDE * inside, whole[None]], dtype="f4")
    rows[1 : len(first)] += before[:-1]
    rows[len(first) : 2 * len(first) - 1] += after[1:]
    rows[:, 0] = 0  # which is no label
    return rows
