import json

import numpy as np
import pytest
from hypothesis import given, strategies

import gsgdsl
from gsgdsl import Example, Outcome, Parse, ParseResult, Score
from gsgrt.training.fitting.scope import RIDGE, ridge
from support.command import gsgc

AUTO, QUICK = gsgdsl.compile("auto"), {"chains": 1, "iterations": 6}
NAMES = [first + last for first in ("Al", "Bo", "Cy", "Di", "Ed", "Jo") for last in "bcdgkmnr"]


def calls(wording, tool, names):
    return [Example(wording.format(n), {"name": tool, "arguments": {"who": n}}) for n in names]


TAUGHT = calls("ring {}", "phone", NAMES[:12]) + calls("write to {}", "mail", NAMES[12:24])
REAL = calls("phone {} now", "phone", NAMES[24:34]) + calls("email {}", "mail", NAMES[34:44])


@pytest.mark.parametrize(("real", "held_out"), [(REAL, 20), (REAL[:3], 27), ([], 24)])
def test_real_pairs_calibrate_if_they_are_enough(real, held_out, tmp_path):
    AUTO.train(real, taught=TAUGHT, **QUICK).save(tmp_path / "m")
    model = gsgdsl.load(tmp_path / "m")
    assert (model.examples, model._learned.calibration.held_out) == (real + TAUGHT, held_out)
    assert model.train([], **QUICK)._learned.calibration.held_out == held_out


def test_real_pairs_outweigh_as_many_taught_ones():
    def tool_of(real, taught):
        pairs = (calls("ping {}", *own) for own in ((real, NAMES[44:]), (taught, NAMES[24:28])))
        model = AUTO.train(next(pairs), taught=[*TAUGHT, *next(pairs)], **QUICK)
        return model.parse("ping Zed", min_confidence=0)[0].value()["name"]

    assert (tool_of("phone", "mail"), tool_of("mail", "phone")) == ("phone", "mail")


def test_folds_score_only_real_pairs_and_no_taught_one_gives_them_away():
    secret = calls("abracadabra {}", "fax", ["Zed"])
    score = AUTO.crossval(secret + REAL[8:13], 2, taught=TAUGHT + secret, min_confidence=0, **QUICK)
    assert [outcome.correct for outcome in score.outcomes] == [False] + [True] * 5


def test_near_misses_teach_it_to_decline_and_eval_says_what_stays_local(tmp_path):
    misses = [Example(f"you ring {name}", None) for name in NAMES[:8]]
    plain, wary = (AUTO.train([], taught=TAUGHT + own, **QUICK) for own in ([], misses))
    before, after = (
        [model.parse(s, min_confidence=0)[0].confidence for s in ("you ring Zed", "ring Zed")]
        for model in (plain, wary)
    )
    assert after[0] < before[0] / 2 and after[1] > 0.9 * before[1]
    wary.save(tmp_path / "m")
    rows = [
        ("ring Zed", {"name": "phone", "arguments": {"who": "Zed"}}),
        ("you ring Zed", None),
    ]
    lines = (json.dumps({"sentence": s, "logical_form": form}) + "\n" for s, form in rows)
    (tmp_path / "test.jsonl").write_text("".join(lines))
    printed = gsgc("eval", "m", "test.jsonl", "--error-rate", 0.03, "--json", cwd=tmp_path).stdout
    score = json.loads(printed)
    assert [score[key] for key in ("total", "correct", "handled", "local_share")] == [2, 1, 2, 50]
    assert score["local_threshold"] == pytest.approx(after[1], abs=0.001)


def test_leave_one_out_scores_are_those_of_fitting_without_each_row():
    rows, targets = (rng := np.random.RandomState(0)).randn(9, 14), rng.randn(9)
    for at, score in enumerate(ridge(rows, targets)[1]):
        x, y = np.delete(rows, at, 0), np.delete(targets, at)
        weights = np.linalg.solve(x.T @ x + RIDGE * np.eye(14), x.T @ y)
        assert score == pytest.approx(rows[at] @ weights)


@given(
    strategies.lists(
        strategies.tuples(strategies.integers(1, 8), strategies.booleans()), min_size=1
    ),
    strategies.sampled_from([0, 0.25, 0.5]),
)
def test_the_local_share_is_the_best_of_all_thresholds(answers, rate):
    results = ((ParseResult("", (Parse("f", 0, n / 8),)), right) for n, right in answers)
    score = Score(
        tuple(Outcome(REAL[0], own, "" if right else "wrong", "") for own, right in results)
    )
    kept = ([right for n, right in answers if n >= least] for least in range(10))
    most = max(len(own) for own in kept if own.count(False) <= rate * len(own))
    share, threshold = score.local(rate)
    assert share == pytest.approx(100 * most / len(answers))
    assert not most or sum(n / 8 >= threshold for n, _ in answers) == most
