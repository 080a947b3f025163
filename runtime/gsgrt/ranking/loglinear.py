"""Trains a log-linear model by stochastic gradient, with the derivation hidden.

The objective of a sentence is the log of the share of its right parses among all that are listed
(Liao, Zeng and Wang, equation 4).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gsgrt.ranking.features import Features
from gsgrt.ranking.paraphrases import PART
from gsgrt.ranking.queries import PRESUMED
from gsgrt.ranking.ranker import EXPECTED, START, Parse

PASSES = 6
RATE, DENSE_RATE = 0.1, 0.03  # the second is for log probabilities, which are large
CUE_RATE, CUE_SQUARES = 0.05, 1.0  # a sentence has a thousand of these weights, so they go slowly
DECAY = 0.02  # each step pulls the weights that it touches towards their start
LEAST_WEIGHT = 1e-3
Array = NDArray[Any]


class Choice(NamedTuple):
    """One sentence's derivations. Entry i says that derivation `rows[i]` has the feature
    `names[columns[i]]`. The features that they all share cancel, and are kept apart."""

    names: list[str]
    rows: Array
    columns: Array
    values: Array
    shared: Features
    forms: Array  # a number for the form of each derivation
    is_right: Array
    crossed: Array  # the columns that have one more weight for each cue. Those end the names.
    cues: int

    @property
    def width(self) -> int:
        return len(self.names) - len(self.crossed) * self.cues

    def scores(self, weights: Array) -> Array:
        own = weights[: self.width].copy()
        own[self.crossed] += weights[self.width :].reshape(len(self.crossed), self.cues).sum(1)
        return np.bincount(self.rows, self.values * own[self.columns], len(self.forms))

    def features(self, row: int) -> Features:
        columns, values = self.columns[self.rows == row], self.values[self.rows == row]
        return self.shared | {self.names[c]: float(v) for c, v in zip(columns, values, strict=True)}


def choice_of(
    parses: Sequence[Parse], forms: Sequence[int], right: int, cues: Sequence[str] = ()
) -> Choice:
    """`forms` numbers each parse's form, and `right` is the true one's number."""
    whole = [form | own for form, derivations in parses for own in derivations]
    numbers: dict[str, int] = defaultdict(count().__next__)
    columns = np.array([numbers[name] for features in whole for name in features], "i4")
    values = np.array([value for features in whole for value in features.values()], "f4")
    rows = np.repeat(np.arange(len(whole), dtype="i4"), list(map(len, whole)))
    first = np.zeros(len(numbers), "f4")
    first[: len(whole[0])] = values[: len(whole[0])]
    varies = np.bincount(columns, values == first[columns]) < len(whole)
    names, kept = np.array(list(numbers), object), varies[columns]
    shared = dict(zip(names[~varies], first[~varies].tolist(), strict=True))
    # In the order of their names, so that sums do not depend on how Python hashes strings.
    order = np.argsort(names[varies])
    columns = np.argsort(order).astype("i4")[(np.cumsum(varies) - 1)[columns[kept]]]
    entries = np.lexsort((columns, rows[kept]))
    by_row = np.repeat(forms, [len(derivations) for _, derivations in parses])
    table = rows[kept][entries], columns[entries], values[kept][entries]
    own = names[varies][order].tolist()
    crossed = [column for column, name in enumerate(own) if name.startswith(PART)]
    own += [f"{own[column]}\t{cue}" for column in crossed for cue in cues]
    return Choice(own, *table, shared, by_row, by_row == right, np.array(crossed, "i4"), len(cues))


def objective(choice: Choice, weights: Array) -> tuple[float, Array]:
    """With its gradient. `weights` are those of the choice's own features."""
    scores = choice.scores(weights)
    right = np.where(choice.is_right, scores, -np.inf)
    totals = np.logaddexp.reduce(right), np.logaddexp.reduce(scores)
    excess = np.exp(right - totals[0]) - np.exp(scores - totals[1])
    gradient = np.bincount(choice.columns, choice.values * excess[choice.rows], choice.width)
    by_cue = np.repeat(gradient[choice.crossed], choice.cues)
    return float(totals[0] - totals[1]), np.concatenate([gradient, by_cue])


def fit(choices: Sequence[Choice], seed: int, rate: float = RATE) -> Features:
    """By AdaGrad, and averaged over the later passes."""
    choices = [choice for choice in choices if choice.is_right.any() and not choice.is_right.all()]
    numbers = {name: number for number, name in enumerate(START)}
    used = [np.array([numbers.setdefault(n, len(numbers)) for n in c.names], int) for c in choices]
    start, rates = np.zeros(len(numbers)), np.full(len(numbers), rate)
    start[: len(START)], rates[: len(START)] = list(START.values()), DENSE_RATE
    for name in PRESUMED.keys() & numbers.keys():
        start[numbers[name]] = PRESUMED[name]
    if EXPECTED in numbers:  # it is weighed afterwards
        rates[numbers[EXPECTED]] = 0
    weights, squares, total = start.copy(), np.full(len(numbers), 0.1), np.zeros(len(numbers))
    for choice, own in zip(choices, used, strict=True):
        rates[own[choice.width :]], squares[own[choice.width :]] = CUE_RATE, CUE_SQUARES
    random = np.random.RandomState(seed % 2**32)
    for done in range(PASSES):
        for index in random.permutation(len(choices)):
            own = used[index]
            gradient = objective(choices[index], weights[own])[1]
            gradient -= DECAY * np.abs(gradient) * (weights[own] - start[own])
            squares[own] += gradient**2
            weights[own] += rates[own] * gradient / np.sqrt(squares[own])
        total += weights * (done >= PASSES // 2)
    means = (total / (PASSES - PASSES // 2)).round(5).tolist()
    return {n: w for n, w in zip(numbers, means, strict=True) if abs(w) >= LEAST_WEIGHT}
