"""Trains the network that turns vectors into span scores, by Adam, with dropout."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gsgrt.readings.sentence import Sentence
from gsgrt.vectors.head import INSIDE, Head, laid_out, widened
from gsgrt.vectors.tensors import Array

RATE, DROPOUT = 1.5e-3, 0.25
MOMENTUM, MEMORY, DAMPING = 0.9, 0.99, 0.01  # Adam's


def by_roles(rows: Array) -> Array:
    """`laid_out`, backwards."""
    first, last, inside = rows[:-1].reshape(3, -1, rows.shape[1])
    none = np.zeros_like(rows[:1])
    return np.hstack(
        [first, np.vstack([first[1:], none]), last, np.vstack([none, last[:-1]]), INSIDE * inside]
    )


class HeadTrainer:
    """`forward` and `backward` take turns, on one batch of sentences at a time."""

    def __init__(self, sentences: Sequence[Sentence], labels: int, seed: int) -> None:
        self.random, self.steps = np.random.RandomState(seed % 2**32), 0
        self.vectors = [sentence.vectors for sentence in sentences if sentence.vectors]
        self.head = head = Head.new(self.vectors, labels, self.random)
        self.weights = head.hidden, head.of_words, head.of_whole
        self.means, self.squares = (list(map(np.zeros_like, self.weights)) for _ in range(2))
        self.batch = min(max(len(sentences) // 100, 8), 24)
        # A small corpus has few steps in a pass, so it takes longer ones.
        self.rate = RATE * math.sqrt(max(40 * self.batch / len(self.vectors), 1))

    def thinned(self, x: Array) -> Array:
        kept = np.frombuffer(self.random.bytes(x.size), "u1").reshape(x.shape) >= 256 * DROPOUT
        thinned: Array = x * kept * (1 / (1 - DROPOUT))
        return thinned

    def forward(self, numbers: Sequence[int]) -> list[Array]:
        head, batch = self.head, [self.vectors[number] for number in numbers]
        self.words = self.thinned(head.standard(np.concatenate([v.words for v in batch])))
        self.units = self.thinned(np.maximum(self.words @ head.hidden, 0))
        self.wholes = self.thinned(widened(np.stack([v.whole for v in batch])))
        ends = np.cumsum([len(v.words) for v in batch])[:-1]
        by_sentence = np.split(self.units @ head.of_words, ends)
        return list(map(laid_out, by_sentence, self.wholes @ head.of_whole))

    def gradients(self, excesses: Sequence[Array]) -> tuple[Array, Array, Array]:
        """Of the loss for each array of weights, from those for the rows."""
        for rows in excesses:
            rows[:, 0] = 0
        at_words = np.concatenate(list(map(by_roles, excesses)))
        at_units = at_words @ self.head.of_words.T * (self.units > 0) * (1 / (1 - DROPOUT))
        at_wholes = np.stack([rows[-1] for rows in excesses])
        return self.words.T @ at_units, self.units.T @ at_words, self.wholes.T @ at_wholes

    def backward(self, excesses: Sequence[Array], pace: float) -> None:
        self.steps += 1
        size = self.rate * pace * math.sqrt((1 - MEMORY**self.steps) / (1 - MEMORY))
        size *= (1 - MOMENTUM) / (1 - MOMENTUM**self.steps)
        for weights, mean, square, gradient in zip(
            self.weights, self.means, self.squares, self.gradients(excesses), strict=True
        ):
            # In place, since this is most of the work. The tiny term keeps slow subnormals out.
            gradient += 1e-12
            mean *= MOMENTUM
            mean += gradient
            square *= MEMORY
            square += np.square(gradient, out=gradient)
            np.sqrt(square, out=gradient)
            gradient += DAMPING
            np.divide(mean, gradient, out=gradient)
            gradient *= size
            weights -= gradient

    def rounded(self) -> Head:
        """As a model file keeps it."""
        return Head(*(array.astype("f2").astype("f4") for array in self.head))
