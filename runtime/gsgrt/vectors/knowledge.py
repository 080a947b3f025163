"""What a model keeps of an encoder's vectors, and how it holds a sentence against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gsgrt.inputs.words import Words
from gsgrt.vectors.encoder import Encoder
from gsgrt.vectors.head import Head, Vectors
from gsgrt.vectors.roles import Roles
from gsgrt.vectors.tensors import Array

# Cosines are put on one scale, on which most unrelated texts are below this. See `stretch_of`.
UNRELATED, UNRELATED_SHARE = 0.35, 0.9
# The cosine at which a word may borrow a meaning. A value needs more than a head does, since
# its nearest words are its rivals: one state is very like another.
LEAST_FOR_HEAD, LEAST_FOR_VALUE, MOST_LOANS = 0.45, 0.72, 3
LEAST_COST, COST_SLOPE = 1.0, 5.0  # in log probability
LEAST_DISTANCE = 0.001  # that half-precision vectors can show

Phrase = tuple[str, ...]


class Loan(NamedTuple):
    at: int
    phrase: Phrase
    cost: float


def stretch_of(vectors: Array, arbitrary: Array) -> float:
    """What distances from these vectors are multiplied by, to be on the scale of the thresholds.

    One encoder gives unrelated words a cosine of 0.2, and another 0.8. A distance is 1 less the
    cosine. None is shrunk, since an encoder that spreads texts widely does no harm.
    """
    if not (len(vectors) and len(arbitrary)):
        return 1.0
    distance = 1 - float(np.quantile(vectors @ arbitrary.T, UNRELATED_SHARE))
    return round(max((1 - UNRELATED) / max(distance, LEAST_DISTANCE), 1.0), 2)


@dataclass
class Remembered:
    """All vectors have length 1."""

    phrases: list[Phrase]  # that have a meaning. Those of heads come first.
    heads: int
    meanings: Array
    numbers: list[int]  # of some of the training pairs,
    sentences: Array  # and their vectors
    head: Head | None = None
    phrase_stretch: float = 1.0  # from `stretch_of`
    sentence_stretch: float = 1.0
    roles: Roles | None = None

    def loans(self, at: int, word: Array) -> list[Loan]:
        cosines = 1 - self.phrase_stretch * (1 - self.meanings @ word)
        least = np.where(np.arange(len(cosines)) < self.heads, LEAST_FOR_HEAD, LEAST_FOR_VALUE)
        nearest = np.argsort(np.where(cosines >= least, -cosines, 0), kind="stable")[:MOST_LOANS]
        costs = ((n, LEAST_COST + COST_SLOPE * (1 - float(cosines[n]))) for n in nearest)
        return [
            Loan(at, self.phrases[n], round(cost, 3)) for n, cost in costs if cosines[n] >= least[n]
        ]


def read_vectors(
    encoder: Encoder, remembered: Remembered, text: Words, unknown: Sequence[int]
) -> tuple[Vectors, list[Loan]]:
    """The encoder runs once, for the sentence and for each unknown word alone."""
    unknown = unknown if remembered.phrases else ()
    whole, *words = encoder.encode([text.text, *(text.words[at] for at in unknown)])
    pairs = zip(unknown, words, strict=True)
    loans = [loan for at, word in pairs for loan in remembered.loans(at, word.whole)]
    return Vectors(whole.of_words(text), whole.whole), loans
