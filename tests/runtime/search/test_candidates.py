"""`exact` promises the k best distinct forms, or all that there are."""

import pytest

import gsgdsl

REPEATS = """gsg 1
notation sexpr
conjunction and
start S
S -> Goals:$g for f($g)
Goals -> Goal:$a for {$a}
  -> Goals:$a Goal:$b for {...$a, $b}
Goal -> "x" for a
  -> "x" for b
  -> "x" for c
"""


@pytest.fixture(scope="module")
def repeats(write):
    pairs = [gsgdsl.Example("x x", "(f (and a b))")] * 5 + [gsgdsl.Example("x x", "(f (and a c))")]
    return gsgdsl.compile(write(REPEATS)).train(pairs, chains=1)


def forms(result):
    return [parse.logical_form for parse in result]


@pytest.mark.parametrize("length", [3, 6, 9])
def test_an_exact_list_is_the_start_of_the_whole_one(repeats, length):
    whole = repeats.parse("x " * length, 100, min_confidence=0)
    assert whole.exact
    assert len(set(forms(whole))) == len(whole) == 7  # the subsets of a, b and c
    for k in range(1, 9):
        result = repeats.parse("x " * length, k, min_confidence=0)
        scores = [[parse.log_probability for parse in own] for own in (result, whole[:k])]
        assert not result.exact or scores[0] == pytest.approx(scores[1])


def test_more_steps_do_not_change_an_exact_result(demo, demo_model):
    exact = 0
    for example in demo_model.read_examples(demo / "test.tsv"):
        full = demo_model.parse(example.sentence, 2, min_confidence=0)
        for steps in range(200, 6000, 200):
            result = demo_model.parse(example.sentence, 2, min_confidence=0, max_steps=steps)
            exact += result.exact
            assert not result.exact or result == full
    assert exact
