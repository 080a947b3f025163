import itertools
import random

import numpy as np
import pytest

from gsgrt.ranking import blending, expectations
from gsgrt.ranking.expectations import Expectations, grams_of
from gsgrt.ranking.loglinear import choice_of, fit, objective
from gsgrt.ranking.ranker import EXPECTED

PAIRS = {
    "die kleinsten monde": ["smallest", "moon"],
    "der groesste mond": ["largest", "moon"],
    "der kleinste planet": ["smallest", "planet"],
    "die groessten planeten": ["largest", "planet"],
    "alle kometen": ["comet"],
}
SENTENCES, PARTS = [text.split() for text in PAIRS], list(PAIRS.values())


def test_a_compound_or_another_ending_shares_what_its_parts_learned():
    own = Expectations(SENTENCES, PARTS, None)
    distances = own.distances(own.of(["allerkleinstes", "zwergplanetchen"], None), PARTS)
    assert PARTS[np.argmin(distances)] == ["smallest", "planet"]


def test_vectors_tell_where_no_letters_are_shared():
    own = Expectations(SENTENCES, PARTS, vectors := np.eye(len(PARTS), dtype="f4"))
    for number, vector in enumerate(vectors):
        assert np.argmin(own.distances(own.of(["xyz"], vector), PARTS)) == number


def test_it_is_ridge_regression_with_the_variance_of_pairs_left_out():
    own = Expectations(SENTENCES, PARTS, None)

    def row(words):
        found = np.array([gram in grams_of(words) for gram in own.grams]) * own.rarity
        return found / np.linalg.norm(found)

    def fitted(x, y):
        return np.linalg.solve(x.T @ x + expectations.RIDGE * np.eye(x.shape[1]), x.T @ y)

    x = np.array(list(map(row, SENTENCES)))
    y = np.array([[part in parts for part in own.parts] for parts in PARTS]) - own.usual
    misses = [y[n] - x[n] @ fitted(np.delete(x, n, 0), np.delete(y, n, 0)) for n in range(len(x))]
    variance = np.mean([np.outer(miss, miss) for miss in misses], 0)
    variance += expectations.LEAST_VARIANCE * np.eye(len(variance))
    gaps = y - row(words := ["kleine", "kometen"]) @ fitted(x, y)
    slow = [gap @ np.linalg.solve(variance, gap) for gap in gaps]
    assert own.distances(own.of(words, None), PARTS) == pytest.approx(slow, abs=0.02)


def test_the_factors_are_the_best_on_a_grid():
    rng, weights = random.Random(0), {"other": 2.0}

    def parse(is_right):
        return {name: rng.gauss(is_right, 1) for name in ("other", EXPECTED)}, [{}]

    choices = [choice_of([parse(1), parse(0), parse(0)], [0, 1, 2], 0) for _ in range(40)]

    def merit(factors):
        own = blending.blended(weights, factors)
        total = sum(objective(c, np.array([own[name] for name in c.names]))[0] for c in choices)
        return total - blending.FIRMNESS / 2 * np.square(np.subtract(factors, blending.USUAL)).sum()

    best = max(itertools.product(np.arange(0.1, 1.3, 0.1), repeat=2), key=merit)
    assert blending.factors_for((c, weights) for c in choices) == pytest.approx(best, abs=0.1)
    assert EXPECTED not in fit(choices, 0)
