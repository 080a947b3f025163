"""Fits the weights of a question's choices, so that the readings with the true rows come first."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gsgrt.questions.parser import Reading

PASSES, RATE = 15, 0.5
PRECISION = 0.6  # of the Gaussian prior on each weight
SMALLEST = 0.01


class Rival(NamedTuple):
    prior: float
    features: list[tuple[str, int]]  # but for those that all its rivals have
    is_right: bool


def rivals_of(
    readings: Sequence[Reading], rights: Sequence[bool], weights: Mapping[str, float]
) -> list[Rival]:
    """The `weights` are those with which they were scored."""
    counts = [Counter(reading.all_features()) for reading in readings]
    shared = counts[0].copy()
    for own in counts[1:]:
        shared &= own
    return [
        Rival(
            r.score - sum(weights.get(f, 0.0) * n for f, n in own.items()),
            list((own - shared).items()),
            is_right,
        )
        for r, own, is_right in zip(readings, counts, rights, strict=True)
    ]


def gradient_of(rivals: Sequence[Rival], weights: Mapping[str, float]) -> dict[str, float]:
    """Of the log probability that the reading is one of the right ones."""
    scores = [r.prior + sum(weights.get(f, 0.0) * n for f, n in r.features) for r in rivals]
    top = max(scores)
    odds = [math.exp(max(score - top, -50)) for score in scores]
    whole, right = sum(odds), sum(own for own, r in zip(odds, rivals, strict=True) if r.is_right)
    gradient = defaultdict[str, float](float)
    for own, rival in zip(odds, rivals, strict=True):
        if abs(change := own * (rival.is_right / right - 1 / whole)) > 1e-4:
            for feature, count in rival.features:
                gradient[feature] += change * count
    return gradient


def fitted(lists: Sequence[Sequence[Rival]]) -> dict[str, float]:
    """By AdaGrad. Each list bears its share of the prior on each feature that it has."""
    features = [sorted({f for rival in rivals for f, _ in rival.features}) for rivals in lists]
    uses = Counter(feature for own in features for feature in own)
    weights, squares = dict[str, float](), defaultdict[str, float](lambda: 1.0)
    for _ in range(PASSES):
        for rivals, own in zip(lists, features, strict=True):
            gradient = gradient_of(rivals, weights)
            for feature in (f for f in own if f in gradient or f in weights):
                weight = weights.get(feature, 0.0)
                slope = gradient.get(feature, 0.0) - PRECISION * weight / uses[feature]
                squares[feature] += slope * slope
                weights[feature] = weight + RATE * slope / math.sqrt(squares[feature])
    return {f: round(w, 3) for f, w in sorted(weights.items()) if abs(w) >= SMALLEST}
