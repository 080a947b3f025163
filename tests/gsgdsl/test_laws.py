import contextlib
import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsgdsl
from gsgdsl import laws, reference
from gsgdsl.drawing import SPARE_ATOMS, Drawer, atoms_of
from gsgdsl.gather import gather, shipped_names
from gsgdsl.lower import lower
from gsgdsl.passes import front_end
from gsgdsl.unify import TooComplex, one_after_another, overlap, side_by_side
from gsgrt.native import Native
from gsgrt.terms import parts
from support.random_clauses import ClauseWriter

HEADER = 'gsg 1\nnotation term\nstart S\nS -> "s"\n'


def opened(grammar):
    sources = gather(grammar)
    spec, _ = front_end(sources)
    compiled = laws.Compiled(Native(gsgdsl.compile(grammar)._tables))
    return spec, list(lower(spec, sources)[1].divisions), compiled


def holds_for_drawn(atoms, check, examples):
    @settings(max_examples=examples)
    @given(st.data())
    def law(data):
        check(Drawer(data.draw, atoms))

    law()


def assert_laws(grammar, examples):
    spec, divisions, compiled = opened(grammar)
    for number, division in enumerate(divisions):
        holds_for_drawn(
            atoms_of([division.case]),
            lambda drawer, n=number, d=division: laws.check_case(compiled, n, d, drawer),
            examples,
        )
    for text, clauses in spec.features.items():
        holds_for_drawn(
            atoms_of(clauses),
            lambda drawer, t=text, c=clauses: laws.check_feature(compiled, t, c, drawer),
            3 * examples,
        )


@pytest.mark.parametrize("grammar", shipped_names())
def test_every_shipped_transformation_and_feature_obeys_the_laws(grammar):
    assert_laws(grammar, 20)


def random_transformations(seed, count):
    rng = random.Random(seed)
    return "".join(f"transform t{n}: {ClauseWriter(rng).clause()}\n" for n in range(count))


@pytest.mark.parametrize("seed", range(2))
def test_random_transformations_obey_the_laws(write, seed):
    assert_laws(write(HEADER + random_transformations(seed, 50)), 15)


def test_random_features_obey_the_laws(write):
    rng, lines = random.Random(0), []
    for number in range(20):
        clauses = []
        for writer in (ClauseWriter(rng), ClauseWriter(rng)):
            pattern = writer.pattern()
            clauses.append(f"{pattern} -> {rng.choice([*writer.usable([], 'part', 'head'), 'b'])}")
        lines.append(f"feature f{number}: {' | '.join(clauses)}\n")
    assert_laws(write(HEADER + "".join(lines)), 10)


def test_an_intersection_holds_what_both_sets_hold():
    compiled = opened("figure2")[2]
    holds_for_drawn(SPARE_ATOMS, lambda d: laws.check_meet(compiled, d.form(depth=3), d), 1500)


class Seeded(Drawer):
    def __init__(self, seed, cases):
        super().__init__(None, atoms_of(cases))
        self.below = random.Random(seed).randrange


@pytest.fixture(scope="module")
def random_cases(write):
    spec, _ = front_end(gather(write(HEADER + random_transformations(9, 45))))
    return [case for cases in spec.transformations.values() for case in cases]


def is_small(form):
    return all(len(part.kids) <= 5 for part in parts(form))


def test_a_composition_does_one_transformation_and_then_the_other(random_cases):
    drawer, useful = Seeded(0, random_cases), 0
    for first, second in itertools.product(random_cases, repeat=2):
        with contextlib.suppress(TooComplex):
            composed = list(itertools.islice(one_after_another(first, second), 12))
            forms = [drawer.instance(case) for case in (first, *composed[:2])]
            for form in filter(is_small, forms if len(composed) < 12 else []):
                middles = reference.run(first, form)
                expected = {end for (x,) in middles for end in reference.run(second, x)}
                assert {end for case in composed for end in reference.run(case, form)} == expected
                useful += bool(expected)
    assert useful > 300


def test_children_side_by_side_get_what_each_would_alone(random_cases):
    drawer, useful = Seeded(0, random_cases), 0
    for first, second in itertools.product(random_cases, repeat=2):
        with contextlib.suppress(TooComplex):
            both = side_by_side(first, second)
            if not is_small(form := drawer.instance(both or first)):
                continue
            lefts, rights = reference.run(first, form), reference.run(second, form)
            assert overlap(first, second) == bool(both) == bool(rights)
            if both:
                assert set() < reference.run(both, form) <= {a + b for a in lefts for b in rights}
                useful += 1
    assert useful > 200
