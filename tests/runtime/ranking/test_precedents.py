"""The quick ways of the frames' providers, against slow and obvious ones."""

import math
import random

import numpy as np
import pytest

import gsgdsl
from gsgrt.ranking.features import dot, summed
from gsgrt.ranking.likeness import UNLIKE, nearest
from gsgrt.ranking.providers import start_of
from gsgrt.ranking.traits import Table
from gsgrt.training.spans.roles import RIDGE, regression
from support import assistant


def test_a_ratio_is_that_of_two_smoothed_distributions():
    table = Table({"origin": {"from": 4, "leaving": 1}, "destination": {"to": 5}})
    usual = (4 + 0.5) / (10 + 3 / 2 + 1)
    own = (4 + 3 * usual) / (5 + 3)
    assert table.ratio("origin", "from") == pytest.approx(math.log(own / usual))
    assert table.ratio("origin", "to") < 0 == table.ratio("unseen", "to")


def test_the_nearest_in_each_group():
    rng = np.random.RandomState(0)
    cosines, groups = rng.rand(3, 7).astype("f4"), np.array([0, 0, 2, 2, 2, 3, 5])
    slow = [[max(row[groups == n], default=UNLIKE) for n in range(7)] for row in cosines]
    assert nearest(cosines, groups, 7) == pytest.approx(np.array(slow))


def test_the_regression_of_equal_classes_is_plain_ridge():
    rows, classes = np.random.RandomState(0).randn(12, 4).astype("f4"), [0, 1, 2] * 4
    padded = np.vstack([rows, math.sqrt(RIDGE) * np.eye(4)])
    slow = np.linalg.lstsq(padded, np.vstack([np.eye(3)[classes], np.zeros((4, 3))]), None)[0]
    assert regression(rows, classes, 3) == pytest.approx(slow, abs=1e-5)


def test_rivals_that_share_leaves_have_the_features_that_each_has_alone():
    pairs = assistant.pairs(assistant.tool_call, 45, 0)
    model = gsgdsl.compile("auto").train(pairs[:30], chains=1, without=["calibration"])
    parser, compared = model._parser, 0
    weights = model._learned.feature_weights
    assert weights == start_of(parser.plan)
    for pair in pairs[30:]:
        words = pair.sentence.split()
        heard = parser.hear(" ".join(random.Random(0).sample(words, len(words))), {}, 4, 10**5)
        for entry in heard.ranked[1:]:
            (alone,) = parser.ranker.parts(heard.sentence, [entry.candidate])
            assert entry.features | {"lead": 0} == summed(alone) | {"lead": 0}
            gap = dot(weights, entry.features) - dot(weights, heard.ranked[0].features)
            assert entry.log_probability - heard.ranked[0].log_probability == pytest.approx(gap)
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("name", ["precedents", "all"])
def test_without_precedents_the_search_decides(name):
    pairs = assistant.pairs(assistant.tool_call, 12, 0)
    model = gsgdsl.compile("auto").train(pairs, chains=1, without=[name])
    assert model.parse(pairs[0].sentence, min_confidence=0).best_of is None
