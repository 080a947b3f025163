import json

import pytest

import gsgdsl
from support.command import gsgc


def score_of(*answers):
    def outcome(confidence, right):
        parses = () if confidence is None else (gsgdsl.Parse("f", 0, confidence),)
        result = gsgdsl.ParseResult("s", parses)
        return gsgdsl.Outcome(gsgdsl.Example("s", "f"), result, "" if right else "x", "f")

    return gsgdsl.Score(tuple(outcome(*answer) for answer in answers))


def test_calibration_weighs_each_bin_by_its_answers():
    score = score_of((1.0, True), (0.9, False), (0.95, True), (0.25, True), (None, False))
    assert score.reliability == [(1, 0.25, 1), pytest.approx((3, 0.95, 2 / 3))]
    assert score.calibration_error == pytest.approx((0.75 + 3 * (0.95 - 2 / 3)) / 4)
    wanted = {"confident": 3, "confident_correct": 2, "confident_share": 60}
    wanted |= {"confident_precision": 66.67, "calibration_error": 0.4}
    assert wanted.items() <= score.as_dict().items()


@pytest.mark.parametrize("score", [score_of(), score_of((None, False))])
def test_no_answers_give_zeros(score):
    assert score.reliability == []
    assert score.calibration_error == score.confident_share == score.confident_precision == 0


def test_eval_reports_and_draws_calibration(demo, demo_model, tmp_path):
    demo_model.save(model := tmp_path / "model")
    figures = json.loads(gsgc("eval", model, demo / "test.tsv", "--json").stdout)
    said = gsgc("eval", model, demo / "test.tsv", "--curve", tmp_path / "curve.svg").stdout
    assert f"{figures['confident_correct']} of {figures['confident']} right" in said
    assert "calibration error 0." in said
    assert "calibration error" in (tmp_path / "curve.svg").read_text()
