"""Sums of features. A form's come in parts, of which its rivals share most."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from operator import mul

from gsgrt.engine.parameters import Features


def dot(weights: Mapping[str, float], features: Features) -> float:
    return math.fsum(map(mul, map(weights.get, features, repeat(0)), features.values()))


def summed(parts: Iterable[Features]) -> Features:
    """Without those that are 0 in every part."""
    total: Features = {}
    for part in parts:
        for name, value in part.items():
            if value:
                total[name] = total.get(name, 0) + value
    return total


def dots(weights: Mapping[str, float], table: Sequence[Sequence[Features]]) -> list[float]:
    """For each row, that of the sum of its parts. A part that rows share is weighed once."""
    distinct = {id(part): part for parts in table for part in parts}
    scores = {key: dot(weights, part) for key, part in distinct.items()}
    return [math.fsum(map(scores.__getitem__, map(id, parts))) for parts in table]
