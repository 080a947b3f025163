"""Fits a log-linear model to lists of choices, with a Gaussian prior around a start.

The objective of a list is the log of the share of its right choices among all (Liao, Zeng and Wang,
equation 4). The ranker's choices are forms. The judge's are to trust a form, and not to.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from gsgrt.engine.parameters import Features

Array = NDArray[np.float64]
Choices = Sequence[tuple[Features, bool]]  # each with whether it is right


def minimise(loss: Callable[[Array], tuple[float, Array]], point: Array, steps: int = 100) -> Array:
    """By L-BFGS with a backtracking line search (Nocedal and Wright, algorithms 7.4 and 3.1)."""
    history: list[tuple[Array, Array]] = []  # each step, with its change of the gradient
    value, gradient = loss(point)
    for _ in range(steps):
        direction, factors = gradient.copy(), []
        for step, change in reversed(history):
            factors.append(factor := step @ direction / (step @ change))
            direction -= factor * change
        step, change = history[-1] if history else (gradient, gradient * np.hypot.reduce(gradient))
        direction *= step @ change / (change @ change or 1)
        for (step, change), factor in zip(history, reversed(factors), strict=True):
            direction += step * (factor - change @ direction / (step @ change))
        for size in 0.5 ** np.arange(20):
            new_value, new_gradient = loss(point - size * direction)
            if new_value <= value - 1e-4 * size * (gradient @ direction):
                break
        point = point - size * direction
        if direction @ (gradient - new_gradient) > 0:
            history = [*history[-7:], (-size * direction, new_gradient - gradient)]
        if value - new_value < 1e-5:
            break
        value, gradient = new_value, new_gradient
    return point


def fit(lists: Sequence[Choices], start: Features, precision: Callable[[str], float]) -> Features:
    """The most probable weights. A list with no right choice says nothing about them."""
    lists = [choices for choices in lists if any(is_right for _, is_right in choices)]
    numbers: Mapping[str, int] = defaultdict(count(len(start)).__next__, zip(start, count()))
    table = [features for choices in lists for features, _ in choices]
    if not table:
        return dict(start)
    columns = np.array([numbers[name] for features in table for name in sorted(features)], int)
    values = np.array([features[name] for features in table for name in sorted(features)], float)
    rows = np.repeat(range(len(table)), list(map(len, table)))
    are_right = np.array([is_right for choices in lists for _, is_right in choices])
    owners = np.repeat(range(len(lists)), list(map(len, lists)))
    firsts = np.searchsorted(owners, range(len(lists)))
    means = np.array([start.get(name, 0.0) for name in numbers])
    precisions = np.array(list(map(precision, numbers)))
    # Log probabilities are far larger than counts, so the search goes by a scale for each weight.
    scales = (precisions + np.bincount(columns, values**2, len(means)) / 100) ** -0.5

    def loss(point: Array) -> tuple[float, Array]:
        shifts = point * scales
        scores = np.bincount(rows, values * (means + shifts)[columns], len(table))
        both = np.stack([scores, np.where(are_right, scores, -np.inf)])
        totals = np.logaddexp.reduceat(both, firsts, 1)
        shares, right_shares = np.exp(both - totals[:, owners])
        gradient = np.bincount(columns, values * (shares - right_shares)[rows], len(means))
        value = (totals[0] - totals[1]).sum() + precisions @ shifts**2 / 2
        return value, (gradient + precisions * shifts) * scales

    weights = (means + minimise(loss, np.zeros(len(means))) * scales).round(3).tolist()
    return {name: weight for name, weight in zip(numbers, weights, strict=True) if weight}
