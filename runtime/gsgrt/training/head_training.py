"""Trains the network that turns vectors into span scores, by Adam, with dropout."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gsgrt.search.reading import Sentence
from gsgrt.vectors.bert import Array
from gsgrt.vectors.head import INSIDE, Head, Vectors, laid_out, widened

RATE, DROPOUT = 1.5e-3, 0.25
MOMENTUM, MEMORY, DAMPING, TINY = 0.9, 0.99, 0.01, 1e-12
SMALLEST_BATCH, LARGEST_BATCH, BATCHES, FEW_BATCHES = 8, 24, 100, 40  # the last two are in a pass


def by_roles(rows: Array) -> Array:
    """`laid_out`, backwards."""
    first, last, inside = rows[:-1].reshape(3, -1, rows.shape[1])
    none = np.zeros_like(rows[:1])
    return np.hstack(
        [first, np.vstack([first[1:], none]), last, np.vstack([none, last[:-1]]), INSIDE * inside]
    )


class Learner:
    """`forward` and `backward` take turns, on one batch of sentences at a time."""

    def __init__(self, head: Head, random: np.random.RandomState) -> None:
        self.head, self.random, self.steps = head, random, 0
        self.weights = head.hidden, head.of_words, head.of_whole
        self.means = [np.zeros_like(own) for own in self.weights]
        self.squares = [np.zeros_like(own) for own in self.weights]

    def thinned(self, x: Array) -> Array:
        kept = np.frombuffer(self.random.bytes(x.size), "u1").reshape(x.shape) >= 256 * DROPOUT
        found: Array = x * kept * (1 / (1 - DROPOUT))
        return found

    def forward(self, batch: Sequence[Vectors]) -> list[Array]:
        head = self.head
        self.words = self.thinned(head.standard(np.concatenate([one.words for one in batch])))
        self.units = self.thinned(np.maximum(self.words @ head.hidden, 0))
        self.wholes = self.thinned(widened(np.stack([one.whole for one in batch])))
        own = np.split(
            self.units @ head.of_words, np.cumsum([len(one.words) for one in batch])[:-1]
        )
        return list(map(laid_out, own, self.wholes @ head.of_whole))

    def backward(self, excesses: Sequence[Array], rate: float) -> None:
        """The excesses are the gradients of the loss for the rows."""
        for rows in excesses:
            rows[:, 0] = 0
        at_words = np.concatenate(list(map(by_roles, excesses)))
        at_units = at_words @ self.head.of_words.T * (self.units > 0) * (1 / (1 - DROPOUT))
        at_wholes = np.stack([rows[-1] for rows in excesses])
        gradients = self.words.T @ at_units, self.units.T @ at_words, self.wholes.T @ at_wholes
        self.steps += 1
        size = RATE * rate * math.sqrt((1 - MEMORY**self.steps) / (1 - MEMORY))
        size *= (1 - MOMENTUM) / (1 - MOMENTUM**self.steps)
        for weights, mean, square, gradient in zip(
            self.weights, self.means, self.squares, gradients, strict=True
        ):
            # In place, since this is most of the work. TINY keeps slow subnormal numbers out.
            gradient += TINY
            mean *= MOMENTUM
            mean += gradient
            square *= MEMORY
            square += np.square(gradient, out=gradient)
            np.sqrt(square, out=gradient)
            gradient += DAMPING
            np.divide(mean, gradient, out=gradient)
            gradient *= size
            weights -= gradient


class Tutor:
    def __init__(self, sentences: Sequence[Sentence], labels: int, seed: int) -> None:
        random = np.random.RandomState(seed % 2**32)
        self.vectors = [sentence.vectors for sentence in sentences if sentence.vectors]
        self.learner = Learner(Head.new(self.vectors, labels, random), random)
        self.batch = min(max(len(sentences) // BATCHES, SMALLEST_BATCH), LARGEST_BATCH)

    def learn(self, excesses: Sequence[Array], pace: float) -> None:
        """A small corpus has few steps, so it takes longer ones."""
        batches = len(self.vectors) / self.batch
        self.learner.backward(excesses, pace * math.sqrt(max(FEW_BATCHES / batches, 1)))

    def rows(self, numbers: Sequence[int]) -> list[Array]:
        return self.learner.forward([self.vectors[number] for number in numbers])

    def head(self) -> Head:
        """Rounded as a model file keeps it."""
        return Head(*(own.astype("f2").astype("f4") for own in self.learner.head))
