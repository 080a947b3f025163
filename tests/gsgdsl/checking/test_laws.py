import contextlib
import itertools
import random

import pytest

import gsgdsl
from gsgdsl.checking import laws, reference
from gsgdsl.checking.random_forms import Drawer, atoms_of
from gsgdsl.language.syntax.gather import gather, shipped_names
from gsgdsl.language.unify import TooComplex, one_after_another, overlap, side_by_side
from gsgdsl.testing import run_trials
from gsgdsl.toolchain.passes import front_end
from gsgrt.engine.native import Native
from gsgrt.forms.terms import parts
from support.random_clauses import ClauseWriter

HEADER = 'gsg 1\nnotation term\nstart S\nS -> "s"\n'


def failures(grammar, cases):
    trials = run_trials(gsgdsl.compile(grammar), cases=cases)
    return [
        trial for trial in trials if trial.failure and "no case reached" not in trial.failure
    ], trials


def assert_laws(grammar, cases):
    assert failures(grammar, cases)[0] == []


@pytest.mark.parametrize("grammar", shipped_names())
def test_every_shipped_grammar_obeys_the_laws_and_has_no_warning(grammar):
    assert [trial for trial in failures(grammar, 8)[1] if trial.failure] == []
    assert gsgdsl.check(grammar) == []


def random_transformations(seed, count):
    rng = random.Random(seed)
    return "".join(f"transform t{n}: {ClauseWriter(rng).clause()}\n" for n in range(count))


@pytest.mark.parametrize("seed", range(2))
def test_random_transformations_obey_the_laws(write, seed):
    assert_laws(write(HEADER + random_transformations(seed, 50)), 15)


def test_cases_in_tables_obey_the_laws(write, monkeypatch):
    monkeypatch.setattr("gsgdsl.toolchain.generated.MOST_CODE", 0)
    grammar = write(HEADER + random_transformations(2, 50))
    assert_laws(grammar, 15)
    assert not gsgdsl.compile(grammar)._tables.library.runs_generated


def test_random_features_obey_the_laws(write):
    rng, lines = random.Random(0), []
    for number in range(20):
        clauses = []
        for writer in (ClauseWriter(rng), ClauseWriter(rng)):
            pattern = writer.pattern()
            clauses.append(f"{pattern} -> {rng.choice([*writer.usable([], 'part', 'head'), 'b'])}")
        lines.append(f"feature f{number}: {' | '.join(clauses)}\n")
    assert_laws(write(HEADER + "".join(lines)), 8)


class Seeded(Drawer):
    def __init__(self, seed, cases):
        super().__init__(None, atoms_of(cases))
        self.below = random.Random(seed).randrange


def test_an_intersection_holds_what_both_sets_hold():
    compiled, drawer = laws.Compiled(Native(gsgdsl.compile("figure2")._tables)), Seeded(0, [])
    for _ in range(3000):
        laws.check_meet(compiled, drawer.form(depth=3), drawer)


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
            if not is_small(form := drawer.instance(drawer.one_of(both or [first]))):
                continue
            lefts, rights = reference.run(first, form), reference.run(second, form)
            assert overlap(first, second) == bool(both) == bool(rights)
            if both:
                results = {result for case in both for result in reference.run(case, form)}
                assert set() < results <= {a + b for a in lefts for b in rights}
                useful += 1
    assert useful > 200
