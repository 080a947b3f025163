"""IBM Model 1 (Brown and others, 1993): each token comes from one of the sources beside it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The weight of "no symbol" against each symbol of a form: most words are not a symbol's own.
NO_SYMBOL = 3.0
Array = NDArray[Any]


def numbered(keys: Iterable[Hashable]) -> Array:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return np.array([numbers[key] for key in keys], int)


def total_by(groups: Array, values: Array) -> Array:
    """For each value, the sum of its group."""
    return np.asarray(np.bincount(groups, values)[groups])


def model_one(
    token: Array,
    kind: Array,
    weight: Array,
    chances: Callable[[Array], Array],
    rounds: int,
    start: Array | float = 1.0,
) -> tuple[Array, Array]:
    """Each link's posterior and its probability, by expectation maximisation.

    The arrays have an item for each link. The links of a `token` compete for it, each with a
    `weight` before any word is known. Links of a `kind` share a probability. From the posteriors,
    `chances` gives how often each link's source could have given that kind.
    """
    posterior = probability = np.ones(len(token)) * start
    for _ in range(rounds):
        share = weight * probability
        posterior = share / total_by(token, share)
        probability = total_by(kind, posterior) / chances(posterior)
    return posterior, probability
