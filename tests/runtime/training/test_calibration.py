"""The off-topic lines are model-written."""

import numpy as np
import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgrt.training.loglinear import fit
from support.command import gsgc

START, PRECISION = (
    {"always": 0.5, "odds": 0.8, "skipped": -1.5},
    {"always": 2, "odds": 6, "skipped": 6},
)


def optimum(lists):
    """By a ternary search along each weight in turn, on the objective itself."""
    start, precision = np.array(list(START.values())), np.array(list(PRECISION.values()))
    tables = np.array(
        [[[f.get(name, 0) for name in START] for f, _ in choices] for choices in lists]
    )
    are_right = np.array([[is_right for _, is_right in choices] for choices in lists])

    def loss(weights):
        masses = np.exp(tables @ weights)
        shares = (masses * are_right).sum(1) / masses.sum(1)
        return -np.log(shares).sum() + precision @ (weights - start) ** 2 / 2

    weights = start
    for axis in list(np.eye(3)) * 15:
        low, high = -10.0, 10.0
        while high - low > 1e-5:
            a, b = (2 * low + high) / 3, (low + 2 * high) / 3
            low, high = (
                (low, b) if loss(weights + a * axis) < loss(weights + b * axis) else (a, high)
            )
        weights = weights + low * axis
    return weights


@pytest.mark.parametrize(
    ("count", "truth"),
    [(200, (-1, 2, -1)), (400, (50, 0, 0)), (400, (-50, 0, 0))],
    ids=["mixed", "all right", "all wrong"],
)
def test_the_weights_are_the_most_probable(count, truth):
    rng = np.random.default_rng(0)
    signs = np.c_[np.ones(count), rng.uniform(-4, 4, count), rng.random(count) < 0.2]
    right = rng.logistic(size=count) < signs @ truth
    lists = [
        [(dict(zip(START, row, strict=True)), is_right), ({}, not is_right), ({"odds": 1}, False)]
        for row, is_right in zip(signs, right, strict=True)
    ]
    assert list(fit(lists, START, PRECISION.get).values()) == pytest.approx(
        optimum(lists), abs=0.01
    )


def test_lists_with_no_right_choice_leave_the_weights_as_they_start():
    assert fit([[({"odds": 3}, False)], []], START, PRECISION.get) == START


def test_off_topic_lines_lower_the_confidence_of_their_like(write):
    folder, places = bundled("grammars") / "commands", [f"bus{n}" for n in range(100)]
    lines = write("".join(f"Could you stop the {place}\n\n" for place in places), "off.txt")
    files = [folder / "train.tsv", "--lexicon", folder / "lexicon.tsv", "--chains", 1]
    gsgc("train", "commands", *files, "--off-topic", lines, "-o", lines.with_name("m"))
    told, grammar = gsgdsl.load(lines.with_name("m")), gsgdsl.compile("commands")
    plain = grammar.train(told.examples, lexicon=folder / "lexicon.tsv", chains=1)

    def ratio(sentence):
        after, before = (one.parse(sentence, min_confidence=0)[0] for one in (told, plain))
        return after.confidence / before.confidence

    assert ratio("Could you stop the tide") < 0.5
    assert ratio("Set a timer for 9 minutes") > 0.95
