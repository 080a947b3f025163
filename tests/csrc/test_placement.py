"""Wide bags, whose members are placed before the bag is divided."""

import random

import pytest

import gsgdsl
from gsgdsl import Example

HEADER = """gsg 1
notation term
unordered all
feature value: $v -> $v
preterminal Value given value up to 1 word
preterminal Filler up to 1 word
start S
Item -> Value:$v for item($v)
"""
GRAMMARS = {
    "repeated": "S -> Filler* Item:$xs+ separated by Filler* for all{...$xs}",
    "in shares": """S -> Filler* Two:...$xs+ separated by Filler* for all{...$xs}
Two -> Item:$a for {$a} -> Item:$a Item:$b for {$a, $b}""",
    "in halves": """S -> Filler? Items:$xs for all{...$xs}
Items -> Item:$a for {$a} -> Items:$a Filler? Items:$b for {...$a, ...$b}""",
}
WORDS = [a + b for a in ("ba", "ke", "mi", "so", "tu", "ly") for b in ("dan", "fel", "gir", "hox", "jub", "wam")]  # fmt: skip


def pair(rng, size, repeats=False):
    numbers = rng.choices(range(36), k=size) if repeats else rng.sample(range(36), size)
    words = [WORDS[n] + " and" * (rng.random() < 0.3) for n in numbers]
    sentence = "take " + " ".join(words).removesuffix(" and")
    return Example(sentence, f"all({', '.join(f'item(v{n})' for n in numbers)})")


@pytest.fixture(scope="module", params=GRAMMARS)
def model(request, write):
    rng, grammar = random.Random(0), gsgdsl.compile(write(HEADER + GRAMMARS[request.param]))
    examples = [pair(rng, size) for size in [1, 2, 3] * 70 + [16, 30]]
    return grammar.train(
        [*examples, pair(rng, 30, repeats=True)], chains=1, iterations=6, without="calibration"
    )


def test_a_wide_bag_has_a_derivation_in_training(model):
    assert model.underivable == []


@pytest.mark.parametrize("repeats", [False, True])
def test_a_bag_of_thirty_is_parsed_but_not_called_exact(model, repeats):
    (outcome,) = model.evaluate([pair(random.Random(1), 30, repeats)], min_confidence=0).outcomes
    assert outcome.correct
    assert not outcome.result.exact
    assert len(str(outcome.result[0].derivation).split("Value")) == 31


def test_the_steps_grow_as_a_low_power_of_the_members(model):
    searcher, rng = model._searcher, random.Random(2)
    texts = (model._tables.splitter.split(pair(rng, size).sentence) for size in (15, 30))
    small, large = (searcher.search(searcher.read(text), 1).steps for text in texts)
    assert large < 2**5 * small


def test_placing_keeps_the_best_derivation(write):
    """Each member adds its own words and one step, which the exact search of narrow bags gives."""
    rng, grammar = random.Random(0), gsgdsl.compile(write(HEADER + GRAMMARS["repeated"]))
    model = grammar.train(
        [pair(rng, size) for size in [1, 2] * 150],
        chains=1,
        iterations=6,
        without=["spans", "calibration"],
    )

    def score(*numbers):
        best = model.explain(" ".join(WORDS[n] for n in numbers)).best
        assert best.logical_form.count("item") == len(numbers)
        return best.log_probability - best.log_prior

    step, numbers = score(0, 1) - score(0) - score(1), rng.sample(range(36), 14)
    assert score(*numbers) == pytest.approx(sum(map(score, numbers)) + 13 * step)
