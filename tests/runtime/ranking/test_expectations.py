import numpy as np
import pytest

from gsgrt.ranking import expectations
from gsgrt.ranking.expectations import Expectations, grams_of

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
