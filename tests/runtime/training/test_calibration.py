"""The off-topic lines are model-written."""

import numpy as np
import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgrt.training.calibration import FIRMNESS, FIRST_FIRMNESS, Case, fit_logistic
from support.command import gsgc

START = {"always": 0.5, "odds": 0.8, "skipped": -1.5}


def optimum(signs, right):
    """By a ternary search along each weight in turn, on the objective itself."""
    usual, firmness = np.array(list(START.values())), np.array([FIRST_FIRMNESS, FIRMNESS, FIRMNESS])

    def loss(weights):
        odds = signs @ weights * np.where(right, 1, -1)
        return np.logaddexp(0, -odds).sum() + firmness @ (weights - usual) ** 2 / 2

    weights = usual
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
    [(0, (0, 0, 0)), (200, (-1, 2, -1)), (400, (50, 0, 0)), (400, (-50, 0, 0))],
    ids=["no cases", "mixed", "all right", "all wrong"],
)
def test_the_weights_are_the_most_probable(count, truth):
    rng = np.random.default_rng(0)
    signs = np.c_[np.ones(count), rng.uniform(-4, 4, count), rng.random(count) < 0.2]
    right = rng.logistic(size=count) < signs @ truth
    cases = [
        Case(dict(zip(START, s, strict=True)), r, 0) for s, r in zip(signs, right, strict=True)
    ]
    assert list(fit_logistic(cases, START).values()) == pytest.approx(
        optimum(signs, right), abs=0.01
    )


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
