import itertools
import json

import pytest

import gsgdsl
from gsgrt.base import deadlines
from support.command import gsgc

QUESTION = "Which moons orbit Mars?"
# Every string of a's has more forms than any search could list.
ENDLESS = """gsg 1
notation term
start S
S -> S:$a S:$b for f($a, $b)
  -> S:$a S:$b for g($a, $b)
  -> "a" for x
"""


@pytest.fixture(scope="module")
def endless(write):
    pairs = [gsgdsl.Example("a a", form) for form in ("f(x,x)", "g(x,x)")]
    return gsgdsl.compile(write(ENDLESS)).train(pairs, without=["all"])


def test_ample_time_changes_nothing(demo_model, demo):
    for example in demo_model.read_examples(demo / "test.tsv"):
        assert demo_model.parse(example.sentence, 3, timeout=600) == demo_model.parse(example.sentence, 3)  # fmt: skip


def test_an_endless_search_gives_the_best_so_far(endless):
    result = endless.parse("a " * 14, 100_000, max_steps=10**15, timeout=1)
    assert result and not result.exact
    assert result[0].logical_form.count("x") == 14
    assert endless.parse("a a").exact


def test_with_no_time_the_reason_names_the_limit(demo_model):
    for parser in (demo_model, gsgdsl.Committee([demo_model, demo_model])):
        result = parser.parse(QUESTION, timeout=1e-9)
        assert not (result or result.exact) and "--timeout" in result.reason
        assert parser.parse(QUESTION).exact


@pytest.mark.parametrize("sentence", [QUESTION, "Which moons moons orbit Mars?", "orbit orbit of"])
def test_wherever_time_ends_the_result_is_whole_or_marked(demo_model, sentence, monkeypatch):
    """Python's clock jumps a minute at each look, so C has time for any search that is started."""
    whole = demo_model.parse(sentence, 2, min_confidence=0)
    monkeypatch.setattr(deadlines, "monotonic", itertools.count(0, 60).__next__)
    results = [
        demo_model.parse(sentence, 2, min_confidence=0, timeout=60 * looks + 30)
        for looks in (*range(30), 10_000)
    ]
    assert all(result == whole or not result.exact for result in results)
    assert results[0] != whole == results[-1]


def test_a_search_that_is_stopped_anywhere_in_c_leaves_a_sound_engine(demo_model):
    sentence = "How heavy is the largest moon of the smallest planet that Juno did not visit?"
    whole = demo_model.parse(sentence, 2, min_confidence=0)
    for step in range(100):
        result = demo_model.parse(sentence, 2, min_confidence=0, timeout=2e-5 * 1.08**step)
        assert result == whole or not result.exact
    assert demo_model.parse(sentence, 2, min_confidence=0) == whole


@pytest.mark.parametrize("timeout", [0, -1, float("nan")])
def test_a_timeout_must_be_positive(demo_model, timeout):
    with pytest.raises(gsgdsl.GsgError, match="more than 0 seconds"):
        demo_model.parse(QUESTION, timeout=timeout)


def test_parse_and_eval_take_it(demo_model, demo, tmp_path):
    demo_model.save(model := tmp_path / "model")
    run = gsgc("parse", model, "--timeout", 1e-9, stdin=QUESTION)
    assert "raise it with --timeout" in run.stdout
    run = gsgc("eval", model, demo / "test.tsv", "--timeout", 1e-9, "--json")
    assert json.loads(run.stdout)["answered"] == 0
