"""Weighs the expectations against all the other features together.

Thousands of features can learn the training lists by heart, and leave nothing for one good feature
to explain. So it is weighed afterwards, against scores from weights that have not seen a list.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gsgrt.ranking.features import Features
from gsgrt.ranking.loglinear import Choice
from gsgrt.ranking.ranker import EXPECTED

USUAL, FIRMNESS = (0.8, 0.5), 10.0  # the factors given few lists, and their precision
LEAST_FACTOR, STEPS = 0.1, 30


def factors_for(tried: Iterable[tuple[Choice, Features]]) -> tuple[float, float]:
    """The likeliest factor for the weights, and weight for the expectations, by Newton's method."""
    lists = []
    for choice, weights in tried:
        if choice.is_right.any() and not choice.is_right.all():
            both = np.array([[weights.get(name, 0.0), name == EXPECTED] for name in choice.names])
            both = both.reshape(-1, 2)
            lists.append((np.stack(list(map(choice.scores, both.T)), 1), choice.is_right))
    factors = np.array(USUAL)
    if not lists:
        return USUAL
    rows, are_right = (np.concatenate(own) for own in zip(*lists, strict=True))
    sizes = [len(own) for own, _ in lists]
    starts, owners = np.cumsum([0, *sizes[:-1]]), np.repeat(range(len(lists)), sizes)
    for _ in range(STEPS):
        scores = np.stack([rows @ factors, np.where(are_right, rows @ factors, -np.inf)])
        shares, right = np.exp(scores - np.logaddexp.reduceat(scores, starts, 1)[:, owners])
        centred = rows - np.add.reduceat(shares[:, None] * rows, starts)[owners]
        curvature = centred.T * shares @ centred + FIRMNESS * np.eye(2)
        step = np.linalg.solve(curvature, right @ centred - FIRMNESS * (factors - USUAL))
        factors += step.clip(-0.2, 0.2)  # far from the best, a whole step can overshoot
    return max(float(factors[0]), LEAST_FACTOR), max(float(factors[1]), 0)


def blended(weights: Features, factors: tuple[float, float]) -> Features:
    scaled = {name: round(factors[0] * weight, 5) for name, weight in weights.items()}
    return scaled | {EXPECTED: round(float(factors[1]), 5)}
