import itertools
import math
from collections import Counter
from dataclasses import replace

import pytest

from gsgdsl.language.validate import Link, endless_cycle
from gsgrt.inputs.words import Splitter
from support.oracle import Oracle, obeys
from support.random_grammars import RICH, random_model

SEEDS = [*range(18), *range(RICH, RICH + 9)]
K = 12


@pytest.fixture(scope="module")
def models(write):
    """Odd seeds have the paper's model, in which any word can mean anything."""
    without = (["calibration", "corrections", "guards", "spans"], ["all"])
    return {seed: random_model(seed, write, without=without[seed % 2]) for seed in SEEDS}


def weights_of(model, words):
    guessable = model._searcher.read(Splitter().split(" ".join(words))).guessable
    free = {(word,) for word, may in zip(words, guessable, strict=False) if may}
    seen = {(f, *c[:2]) for f, hdp in model._learned.hdps.items() for c in hdp.counts}
    met = {(family, path) for family, path, _ in seen}

    def weight(draw):
        family, path, dish, _ = draw
        if not guessable or not dish.kids or (family, path, dish) in seen:
            return 1
        if tuple(word.text for word in dish.kids) not in free:
            return 0
        return 0.05 * ((family, path) in met) if path else 1

    return weight


@pytest.mark.parametrize("seed", SEEDS)
def test_the_k_best_are_those_of_brute_force(models, seed):
    spec, model, forms, sentences = models[seed]
    oracle = Oracle(spec, model)
    compared, forms = 0, [form for form in forms if obeys(spec, form)]
    for words in sentences:
        weight = weights_of(model, words)
        search = model._searcher.search(model._searcher.read(Splitter().split(" ".join(words))), K)
        # With too few parses, a cycle can grow a set for ever, and only the step limit ends it.
        assert search.exact or len(search.candidates) < K
        for found in search.candidates:
            assert obeys(spec, found.form)
            scores = oracle.scores(words, found.form, weight)
            assert found.best == pytest.approx(max(scores), abs=1e-9)
            assert found.total == pytest.approx(math.log(sum(map(math.exp, scores))), abs=1e-9)
        ranked = [found.best for found in search.candidates]
        assert ranked == pytest.approx(sorted(ranked, reverse=True), abs=1e-9)
        listed = {found.form for found in search.candidates}
        assert len(listed) == len(ranked)
        floor = ranked[-1] + 1e-9 if len(ranked) == K else -math.inf
        better = {f for f in forms if max(oracle.scores(words, f, weight), default=floor) > floor}
        assert better <= listed
        compared += len(better)
    assert compared


@pytest.mark.parametrize("seed", SEEDS)
def test_priorities_never_rise(models, seed):
    _, model, _, sentences = models[seed]
    for words in sentences:
        assert (
            model._searcher.search(
                model._searcher.read(Splitter().split(" ".join(words))), 30
            ).worst_rise
            < 1e-9
        )


def test_a_beam_admits_to_any_form_that_it_may_have_dropped(models, monkeypatch):
    outcomes = Counter()
    for _, model, _, sentences in models.values():
        searcher = model._searcher
        for words, beam, k in itertools.product(sentences[:4], (1, 3), (1, 4)):
            sentence = searcher.read(Splitter().split(" ".join(words)))
            truth = searcher.search(sentence, k, 20_000)
            with monkeypatch.context() as patch:
                patch.setattr(searcher, "plan", replace(searcher.plan, beam=beam, exact_steps=0))
                search = searcher.search(sentence, k, 20_000)
            if truth.exact and search.exact:
                scores = ([found.best for found in own.candidates] for own in (search, truth))
                outcomes[search.has_gaps, next(scores) == pytest.approx(next(scores))] += 1
    assert not outcomes[False, False]
    assert outcomes[False, True] > 20
    assert outcomes[True, False] > 20


def test_priorities_never_rise_on_real_questions(demo_model, demo):
    for example in demo_model.read_examples(demo / "test.tsv"):
        search = demo_model._searcher.search(
            demo_model._searcher.read(demo_model._tables.splitter.split(example.sentence)), 5
        )
        assert search.candidates
        assert search.worst_rise < 1e-9


def test_the_random_grammars_have_left_recursion_and_unary_cycles(models):
    recursive = cyclic = 0
    for spec, *_ in models.values():
        rules = [(name, rule) for name, c in spec.categories.items() for rule in c.rules]
        recursive += any(rule.children[0] == name and rule.children[1:] for name, rule in rules)
        unary = [(name, r) for name, r in rules if len(r.children) == 1 and r.categories]
        cyclic += bool(endless_cycle([Link(name, r.children[0], 0, r) for name, r in unary]))
    assert recursive >= 6
    assert cyclic >= 6


def test_a_search_that_runs_out_of_steps_says_so(demo_model):
    result = demo_model.parse("Which moons orbit Mars?", max_steps=5)
    assert (result.exact, list(result)) == (False, [])
    assert "--max-steps" in result.reason
    assert demo_model.parse("Which moons orbit Mars?").exact
