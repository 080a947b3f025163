import itertools
import random

import pytest

import gsgdsl
from gsgrt.engine.engine import Engine, Vocabulary
from gsgrt.forms.terms import name
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.types import Signature, Subtype
from gsgrt.search.searcher import Searcher
from gsgrt.training.sampling.overloads import find_overloads

TYPES = ["t0", "t1", "t2", "t3"]


def engine_with(knowledge):
    return Engine(gsgdsl.compile("datalog")._tables, Vocabulary.of([], knowledge), knowledge)


def well_typed(engine, text):
    return bool(engine.call("run_types", engine.intern(engine.tables.notation.read(text))))


def is_below(narrow, wide, subtypes):
    wider = (pair.wide for pair in subtypes if pair.narrow == narrow)
    return narrow == wide or any(is_below(other, wide, subtypes) for other in wider)


@pytest.mark.parametrize("padding", [0, 100])
def test_a_query_is_well_typed_when_some_assignment_of_types_fits(padding):
    verdicts = []
    for seed in range(60):
        rng = random.Random(seed)
        subtypes = [
            Subtype(*pair) for pair in itertools.combinations(TYPES, 2) if rng.random() < 0.3
        ]
        subtypes += [Subtype(f"s{number}", "s") for number in range(padding)]
        signatures = [
            Signature(name(symbol), (*rng.choices(TYPES, k=arity), "t"))
            for symbol, arity in [("p", 1), ("q", 1), ("r", 2), ("s", 2)] * 2
        ]
        signatures += [Signature(name("c"), (rng.choice(TYPES),))]
        goals = [(rng.choice("rs"), rng.sample([n, rng.randrange(n)], 2)) for n in range(1, 4)]
        goals += [(rng.choice(["p", "q", "untyped"]), [rng.randrange(4)])]
        text = ",".join(f"{head}({','.join(f'V{n}' for n in used)})" for head, used in goals)
        expected = any(
            all(
                head == "untyped"
                or any(
                    all(is_below(chosen[n], t, subtypes) for n, t in zip(used, types, strict=False))
                    for symbol, types in signatures
                    if symbol.text == head
                )
                for head, used in goals
            )
            for chosen in itertools.product(TYPES, TYPES, TYPES, signatures[-1].types)
        )
        engine = engine_with(Knowledge([], subtypes, signatures))
        assert well_typed(engine, text + ",const(V3,c)") == expected
        verdicts.append(expected)
    assert 10 < sum(verdicts) < 50


def test_a_type_is_carried_along_a_chain_of_overloads():
    same = [Signature(name("same"), (one, one, "t")) for one in ("t0", "t1")]
    ends = [Signature(name(f"is_{one}"), (one, "t")) for one in ("t0", "t1")]
    engine = engine_with(Knowledge(signatures=same + ends))
    chain = "is_t0(A),same(A,B),same(B,C),same(C,D),same(D,E)"
    assert well_typed(engine, chain + ",is_t0(E)")
    assert not well_typed(engine, f"f(A,B,C,D,E,({chain},is_t1(E)))")


MOONS = [
    Signature(name("moon"), ("moon", "t")),
    Signature(name("probe"), ("probe", "t")),
    Signature(name("mass"), ("moon", "number", "t")),
    Signature(name("largest"), ("moon", "t")),
]


def test_a_signature_may_leave_out_a_goal():
    engine = engine_with(Knowledge(signatures=MOONS))
    assert well_typed(engine, "largest(A,moon(A))")
    assert not well_typed(engine, "largest(A,probe(A))")


def test_a_signature_is_added_only_when_several_forms_need_it():
    engine = engine_with(Knowledge(signatures=MOONS))
    texts = [f"largest(B,(mass(A,B),moon(A),p{number}(A)))" for number in range(3)]
    forms = [engine.tables.notation.read(text) for text in texts]
    assert find_overloads(engine, MOONS, forms[:2] * 2) == []
    assert not well_typed(engine, texts[0])
    assert len(find_overloads(engine, MOONS, forms)) == 1
    assert well_typed(engine, texts[0])
    assert not well_typed(engine, "largest(A,probe(A))")


def test_dropping_ill_typed_sets_early_changes_no_result(demo_model, demo):
    late = Searcher(demo_model._tables, demo_model._learned)
    late.call("prepare", (False, True, 40, late.plan.lends(late.tables)))
    saved = 0
    for example in demo_model.read_examples(demo / "test.tsv"):
        text = late.tables.splitter.split(example.sentence)
        early, slow = (
            demo_model._searcher.search(late.read(text), 3),
            late.search(late.read(text), 3, 10**8),
        )
        assert [found.best for found in early.candidates] == [
            found.best for found in slow.candidates
        ]
        saved += slow.steps - early.steps
    assert saved > 0


def test_a_child_with_swapped_arguments_is_not_checked_early(write):
    grammar = gsgdsl.compile(
        write("""gsg 1
notation term
start S
feature atom: $c -> $c
S -> T:($p($b, $a)) for $p($a, $b)
T -> N:$a N:$p N:$b for $p($a, $b)
preterminal N given atom
""")
    )
    types = write("orbit : moon -> planet -> t\nio : moon\nmars : planet", "types.txt")
    model = grammar.train([gsgdsl.Example("mars has io", "orbit(io,mars)")] * 3, types=types)
    assert model.parse("mars has io")[0].logical_form == "orbit(io,mars)"
