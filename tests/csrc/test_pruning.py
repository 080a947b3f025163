"""Long sentences, whose search is pruned, and requests that could take any amount of work."""

import random
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.search import candidates
from gsgrt.search.searcher import MAX_STEPS, Searcher
from support import assistant


@pytest.fixture(scope="module")
def salads():
    pairs = assistant.pairs(assistant.salad_order, 150, 0)
    return gsgdsl.compile("auto").train(pairs, chains=1, without=["calibration"])


def long_order(count):
    """As short ones are said, but all in one sentence."""
    rng, orders = random.Random(count), []
    while len(orders) < count:
        if "plus" not in (order := assistant.salad_order(rng)).sentence:
            orders.append(order)
    said = " plus ".join(order.sentence.removeprefix("i would like ") for order in orders)
    meant = " ".join(order.logical_form.removeprefix("(ORDER ")[:-1] for order in orders)
    return Example(f"i would like {said}", f"(ORDER {meant})")


def read(model, typed):
    return model._searcher.read(model._tables.splitter.split(typed))


@pytest.mark.parametrize("count", [3, 4, 5])
def test_a_pruned_search_has_the_best_form_of_the_exact_one(salads, monkeypatch, count):
    searcher, sentence = salads._searcher, read(salads, long_order(count).sentence)
    exact = searcher.search(sentence, 1, 10 * MAX_STEPS)
    monkeypatch.setattr(searcher, "plan", replace(searcher.plan, exact_steps=exact.steps // 3))
    pruned = searcher.search(sentence, 1)
    assert (exact.has_gaps, pruned.has_gaps) == (False, True)
    assert pruned.steps < exact.steps
    assert pruned.candidates[0].form == exact.candidates[0].form
    assert pruned.candidates[0].best == pytest.approx(exact.candidates[0].best)


@pytest.mark.parametrize("count", [11, 24])
def test_a_long_order_is_right_but_not_called_exact(salads, count):
    order, before = long_order(count), salads._searcher.spent
    (outcome,) = salads.evaluate([order], min_confidence=0).outcomes
    assert outcome.correct
    assert not outcome.result.exact
    assert salads._searcher.spent - before < MAX_STEPS


def test_a_model_that_does_not_rerank_prunes_at_its_limit(salads):
    plan = replace(salads._learned.plan, reranks=False)
    searcher, order = Searcher(salads._tables, replace(salads._learned, plan=plan)), long_order(11)
    search = searcher.search(read(salads, order.sentence), 1, 50_000)
    assert not search.exact
    assert search.candidates[0].form == salads._tables.notation.read(order.logical_form)


def test_the_kept_derivation_is_the_one_that_is_found_again(salads, monkeypatch):
    sentence = long_order(3).sentence
    kept = salads.explain(sentence)
    assert salads.parse(sentence, min_confidence=0)[0]._entry.candidate.parts
    monkeypatch.setattr("gsgrt.search.searcher.LONG", 1000)
    assert salads.explain(sentence) == kept


def test_a_saved_model_knows_how_long_its_sentences_were(salads, tmp_path):
    salads.save(tmp_path / "model")
    longest = max(len(pair.sentence.split()) for pair in salads.examples)
    assert gsgdsl.load(tmp_path / "model")._learned.spans.longest == longest


def test_a_request_that_has_had_its_steps_stops_trying_variants(demo_model, monkeypatch):
    searcher, sentence = demo_model._searcher, "orbit " * 40

    def work():
        before = searcher.spent
        return demo_model.parse(sentence, max_steps=20_000).reason, searcher.spent - before

    whole = work()[1]
    monkeypatch.setattr(candidates, "MAX_STEPS", 1)
    reason, limited = work()
    assert "--max-steps" in reason
    assert limited < 60_000 < whole / 3


def test_what_is_not_recognised_has_no_parse(demo, demo_model):
    searcher, verdicts = demo_model._searcher, set()
    for example in demo_model.read_examples(demo / "test.tsv")[:10]:
        sentence = read(demo_model, example.sentence)
        count, stretches = len(sentence.words), searcher.stretches(sentence)
        for start, end in ((a, b) for b in range(count + 1) for a in range(b)):
            part = sentence.without([*range(start), *range(end, count)])
            verdicts.add(may_parse := searcher.may_parse(part))
            assert may_parse == ((start, end) in stretches)
            assert may_parse or not searcher.search(part, 1, 5000).candidates
    assert verdicts == {False, True}
