"""The indexed prior, against lists of beliefs and types."""

import itertools
import random

import pytest

import gsgdsl
from gsgrt.engine.weights import PRIORS
from gsgrt.forms.terms import UNKNOWN, apply, name

TYPE_WEIGHT, BELIEF_WEIGHT = 4, 14
RELATIONS, ENTITIES = ["r0", "r1", "r2"], [f"e{n}" for n in range(6)]
BELOW = {"wide": {"wide", "narrow"}, "narrow": {"narrow"}, "other": {"other"}}
FACTS = [
    (relation, *arguments)
    for relation in RELATIONS
    for arity in (1, 2)
    for arguments in itertools.product(ENTITIES, repeat=arity)
]


def form_of(fact):
    return apply(*map(name, fact))


def text_of(fact):
    return f"{fact[0]}({','.join(fact[1:])})"


class World:
    """Two entities share each name, and the last entity and relation have no type."""

    def __init__(self, seed, write):
        rng = random.Random(seed)
        self.beliefs = rng.sample(FACTS, 25)
        self.types = {
            entity: rng.sample(list(BELOW), rng.randint(1, 2)) for entity in ENTITIES[:-1]
        }
        self.signatures = {relation: rng.choices(list(BELOW), k=2) for relation in RELATIONS[:-1]}
        types = ["narrow <: wide", *(f"{e} : {t}" for e in self.types for t in self.types[e])]
        types += [f"{r} : {a} -> {b} -> t" for r, (a, b) in self.signatures.items()]
        pairs = [gsgdsl.Example(self.say(f), text_of(f)) for f in self.beliefs if f[2:]]
        self.model = gsgdsl.compile("triples").train(
            pairs,
            chains=1,
            beliefs=write("\n".join(map(text_of, self.beliefs * 2)), "beliefs"),
            types=write("\n".join(types), "types"),
            lexicon=write("\n".join(f"{self.name(e)}\t{e}" for e in ENTITIES), "lexicon"),
        )

    def name(self, entity):
        return ("ann", "bob", "cy")[int(entity[1]) // 2]

    def say(self, fact):
        verb = ("sees", "sees", "hears")[int(fact[0][1])]
        return f"{self.name(fact[1])} {verb} {self.name(fact[2])}"

    def is_typed(self, fact):
        wanted = zip(fact[1:], self.signatures.get(fact[0], ()) if fact[2:] else (), strict=False)
        return all(e not in self.types or BELOW[t] & set(self.types[e]) for e, t in wanted)

    def prior(self, fact, prior):
        if prior == "uniform" or (prior == "beliefs" and fact in self.beliefs):
            return 0
        return -BELIEF_WEIGHT * (prior == "beliefs") - TYPE_WEIGHT * (not self.is_typed(fact))


@pytest.fixture(scope="module", params=range(3))
def world(request, write):
    return World(request.param, write)


def test_a_set_has_the_beliefs_that_a_scan_finds(world):
    searcher, found = world.model._searcher, 0
    choices = [[*RELATIONS, UNKNOWN.text], *[[*ENTITIES, UNKNOWN.text, "stranger"]] * 2]
    for pattern in [*itertools.product(*choices[:2]), *itertools.product(*choices)]:
        inside = [
            belief
            for belief in world.beliefs
            if len(belief) == len(pattern) and all(p in (b, "?") for p, b in zip(pattern, belief, strict=True))
        ]  # fmt: skip
        row = searcher.ffi.new("int32_t[3]")
        assert searcher.call("count_beliefs", searcher.intern(form_of(pattern)), row) == len(inside)
        is_one = len(inside) == 1
        assert searcher.filled(form_of(pattern)) == form_of(inside[0] if is_one else pattern)
        found += is_one and "?" in pattern
    assert found


@pytest.mark.parametrize("prior", PRIORS)
def test_the_k_best_are_those_of_scoring_every_fact(world, prior):
    searcher = world.model.with_knowledge(prior=prior)._searcher
    for sentence in ("ann sees bob", "cy hears cy", "bob sees cy"):
        text = searcher.read(searcher.tables.splitter.split(sentence))
        scored = {fact: found for fact in FACTS if (found := searcher.score(text, form_of(fact)))}
        assert [f.prior for f in scored.values()] == [world.prior(f, prior) for f in scored]
        best = sorted((found.best for found in scored.values()), reverse=True)[:4]
        search = searcher.search(text, 20)
        ranked = [f.best for f in search.candidates if f.form in map(form_of, FACTS)]
        assert len(best) == 4
        assert ranked[:4] == pytest.approx(best)
        assert search.worst_rise < 1e-9
