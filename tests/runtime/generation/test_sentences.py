import itertools
import math
import random
from collections import Counter

import pytest

import gsgdsl
from gsgrt.generation.forms import DeadEnd, FormSampler
from gsgrt.generation.sentences import Sayings
from support.oracle import Oracle
from support.random_grammars import WORDS, random_model

SHORT = [words for n in range(1, 5) for words in itertools.product(WORDS, repeat=n)]


@pytest.fixture(scope="module", params=[0, 1, 2, 3])
def setting(request, write):
    """A form that the model can say, and the score of each derivation of each short sentence."""
    spec, model, forms, _ = random_model(request.param, write, without=["all"])
    oracle, form = Oracle(spec, model), forms[int(model.examples[0].logical_form)]
    seen = {(family, c.dish) for family, hdp in model._learned.hdps.items() for c in hdp.counts}

    def scores(words):
        found = oracle.scores(
            words, form, lambda draw: not draw[2].kids or (draw[0], draw[2]) in seen
        )
        return [score - oracle.log_prior(form) for score in found]

    return Sayings(model._searcher, form), scores


def test_the_best_sentences_are_those_of_brute_force(setting):
    sayings, scores = setting
    best = {tuple(g.sentence.split()): g.log_probability for g in sayings.most_probable(8)}
    assert list(best.values()) == sorted(best.values(), reverse=True)
    for words, score in best.items():
        assert score == pytest.approx(max(scores(words)))
    floor = min(best.values()) + 1e-9 if len(best) == 8 else -math.inf
    assert (
        set() < {words for words in SHORT if max(scores(words), default=floor) > floor} <= set(best)
    )


def test_sampled_sentences_follow_their_probabilities(setting):
    sayings, scores = setting
    rng = random.Random(0)
    drawn = Counter(tuple(g.sentence.split()) for _ in range(20_000) if (g := sayings.sample(rng)))
    exact = {words: sum(map(math.exp, scores(words))) for words in SHORT}
    total, count = sum(exact.values()), sum(drawn[words] for words in SHORT)
    assert sum(abs(exact[words] / total - drawn[words] / count) for words in SHORT) / 2 < 0.04


def test_forms_are_drawn_as_often_as_the_prior_says(demo_model):
    searcher, drawn = demo_model._searcher, Counter()
    sampler = FormSampler(searcher.tables, searcher.learned.hdps, random.Random(0))
    for _ in range(8000):
        try:
            drawn[sampler.form()] += 1
        except DeadEnd:
            drawn[None] += 1
    for text, form in [
        ("List the planets", "planet(A)"),
        ("the largest planet", "largest(A,planet(A))"),
    ]:
        term = searcher.tables.notation.read(f"answer(A,{form})")
        prior = searcher.score(searcher.read(searcher.tables.splitter.split(text)), term).prior
        expected = 8000 * math.exp(prior)
        assert drawn[term] == pytest.approx(expected, abs=3 * math.sqrt(expected))


def test_generated_sentences_parse_back(demo_model):
    pairs = [
        gsgdsl.Example(demo_model.generate(e.logical_form)[0].sentence, e.logical_form)
        for e in demo_model.examples
    ]
    assert demo_model.evaluate(pairs).recall > 90


def test_sampled_pairs_are_seeded_and_can_be_trained_on(demo_model, demo):
    pairs = demo_model.sample_pairs(30, seed=1)
    assert pairs == demo_model.sample_pairs(30, seed=1) != demo_model.sample_pairs(30, seed=2)
    model = gsgdsl.compile("datalog").train(
        pairs, types=demo / "types.txt", chains=1, iterations=1, without="calibration"
    )
    assert model.underivable == model.ill_typed == []


def test_a_form_that_the_rules_cannot_say_gives_no_sentence(demo_model):
    assert demo_model.generate("moon(io)") == demo_model.sample("moon(io)") == []
