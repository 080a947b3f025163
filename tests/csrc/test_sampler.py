import itertools
import math
from collections import Counter, defaultdict

import numpy as np
import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.engine.plan import Plan
from gsgrt.knowledge.given import Knowledge
from gsgrt.training.sampling.forests import Forests
from gsgrt.training.sampling.samples import SlotReader, read_sums
from support.oracle import Deriver, phrase_of
from support.random_grammars import RICH, random_model

SWEEPS = 40_000
# A derivation draws one dish several times here, so the proposal is far from the posterior.
REPEATING = """gsg 1
notation term
start S
feature head: $f(...) -> $f | $c -> $c
S given head concentration 0.3
  -> S P  -> P  -> S:$a for f($a)  -> S "v"
preterminal P given head concentration 0.5 up to 2 words stop 0.5
"""


def marginal(draws, concentration):
    """The probability of a sequence of draws, summed over every seating."""
    states = {frozenset(): 1.0}
    for family, path, dish, base in draws:
        following = defaultdict(float)
        for state, probability in states.items():
            seated = Counter(dict(state))
            for level in reversed(range(len(path) + 1)):
                where = family, path[:level]
                total = sum(n for (at, _), n in seated.items() if at == where) + concentration(
                    family
                )
                joins = seated[where, dish] / total
                seated[where, dish] += 1
                if joins:
                    following[frozenset(seated.items())] += probability * joins
                probability *= concentration(family) / total
            following[frozenset(seated.items())] += probability * base
        states = following
    return sum(states.values())


def exact_posterior(spec, forests):
    deriver = Deriver(spec, forests.engine.word_count)
    options = [
        deriver.derivations("S", form, text.words)
        for form, text in zip(forests.forms, forests.sentences, strict=True)
    ]

    def concentration(family):
        shape, rate = spec.categories[family].concentration
        return shape / rate

    weights = Counter()
    for derivations in itertools.product(*options):
        key = tuple(tuple(draw[:3] for draw in draws) for draws in derivations)
        weights[key] += marginal(sum(derivations, ()), concentration)
    return {key: weight / weights.total() for key, weight in weights.items()}


def sampled_posterior(forests):
    engine, count = forests.engine, len(forests.forms)
    engine.call("start_chain", 1)
    slots, seen = engine.ffi.new("int32_t **"), Counter()

    def derivation(example):
        length = engine.call("read_derivation", example, slots)
        return tuple(slots[0][0:length])

    for _ in range(SWEEPS):
        engine.call("resample", list(range(count)), count)
        seen[tuple(map(derivation, range(count)))] += 1
    reader = SlotReader(engine)

    def draw(slot):
        family, (path, dish, _) = reader.count(slot)
        return forests.tables.families[family].name, path, dish

    return {tuple(tuple(map(draw, d)) for d in key): n / SWEEPS for key, n in seen.items()}


def assert_same_posterior(spec, tables, examples):
    forests = Forests(tables, examples, Knowledge(), Plan(mechanisms=()))
    forests.build()
    exact, sampled = exact_posterior(spec, forests), sampled_posterior(forests)
    assert len(exact) > 3
    assert sampled.keys() <= exact.keys()
    assert sum(abs(p - sampled.get(key, 0)) for key, p in exact.items()) / 2 < 0.03


def test_derivations_follow_the_posterior_when_draws_repeat(write):
    path = write(REPEATING)
    examples = [gsgdsl.Example("u u v", "f(a)"), gsgdsl.Example("u u", "a")]
    assert_same_posterior(front_end(gather(path))[0], gsgdsl.compile(path)._tables, examples)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 7, RICH, RICH + 1])
def test_derivations_follow_the_posterior_on_random_grammars(write, seed):
    spec, model, forms, _ = random_model(seed, write)
    deriver = Deriver(spec, 4)

    def ambiguity(example):
        form, words = forms[int(example.logical_form)], tuple(example.sentence.split())
        return len(deriver.derivations("S", form, words))

    few = [example for example in model._learned.examples if 1 <= ambiguity(example) <= 6]
    assert_same_posterior(spec, model._tables, sorted(few, key=ambiguity)[-2:])


def test_concentrations_follow_their_posterior(write):
    tables = gsgdsl.compile(write("gsg 1\nnotation term\nstart S\nS -> P\npreterminal P"))._tables
    forests = Forests(tables, [gsgdsl.Example("u v w", "a")], Knowledge(), Plan(mechanisms=()))
    engine, words = forests.engine, "uuuuuuuvvw"
    for word in words:
        engine.call("add_observation", 1, engine.intern(phrase_of([word])))
    engine.call("start_chain", 1)
    for _ in range(SWEEPS):
        for step in ("reseat_observations", "resample_concentrations", "keep_sample"):
            engine.call(step)
    grid = np.linspace(0.01, 15, 300)
    draws = [("P", (), word, 0.9 / 4) for word in words]
    density = np.array([math.exp(-x) * marginal(draws, lambda _, x=x: x) for x in grid])
    mean = read_sums(engine)[engine.call("slot_count") + 1] / SWEEPS
    assert mean == pytest.approx(grid @ density / density.sum(), rel=0.03)


def test_a_long_sentence_does_not_underflow(write):
    source = "gsg 1\nnotation term\nstart S\nS -> S P -> P\npreterminal P up to 1 word"
    sentence = " ".join(f"w{number}" for number in range(240))
    model = gsgdsl.compile(write(source)).train([gsgdsl.Example(sentence, "a")], iterations=2)
    assert sum(count.customers for count in model._learned.hdps["P"].counts) == pytest.approx(240)
