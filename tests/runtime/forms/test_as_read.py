import random

import pytest

from gsgrt.forms.notations import NOTATIONS, NotationSpec, Operator, as_read
from gsgrt.forms.terms import (
    BRACES,
    BRACKETS,
    UNKNOWN,
    Kind,
    Term,
    apply,
    bag,
    lambda_,
    name,
    variable,
)

PROLOG, LAMBDA, INFIX, JSON = (
    NOTATIONS[spec.name](spec)
    for spec in (
        NotationSpec("prolog"),
        NotationSpec("sexpr", False, [], ["lambda", "exists"], ["or"], "and"),
        NotationSpec("term", False, [Operator("=", 700, "right"), Operator("*", 200, "prefix")]),
        NotationSpec("json"),
    )
)
F, A, B = map(name, "fab")
CHARACTERS = "aA_ 15.-e$0()[],;'\"\\#=*+\n\x00\u0301\u0663東"


def number(text):
    return Term(Kind.NUMBER, text)


def both(*members):
    return bag(BRACES, members)


def exists(*goals):
    return apply(name("exists"), lambda_(both(*goals)))


@pytest.mark.parametrize("notation", [PROLOG, LAMBDA, INFIX])
def test_any_name_or_string_reads_back(notation):
    rng = random.Random(0)
    for _ in range(3000):
        text = "".join(rng.choices(CHARACTERS, k=rng.randrange(4)))
        head = F if text in (",", ";", "\\+", "[]") else name(text)
        form = apply(head, name(text), Term(Kind.STRING, text), name(text))
        for whole in (form, name(text)):
            assert notation.read(notation.write(whole)) == as_read(notation, whole) == whole


def test_the_quick_check_of_s_expressions_passes_only_what_reads_back():
    notation, rng = NOTATIONS["sexpr"](NotationSpec("sexpr", unordered=["a"])), random.Random(0)
    atoms = [F, A, B, BRACES, name("5"), name("lambda"), number("5"), number("3,4"), variable(0)]

    def draw(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(atoms)
        kids = [
            rng.choice([F, A, rng.choice(atoms)]),
            *(draw(depth - 1) for _ in range(rng.randrange(3))),
        ]
        return Term(rng.choice([Kind.APPLY, Kind.APPLY, Kind.BAG, Kind.LAMBDA]), kids=tuple(kids))

    passed = {form for _ in range(5000) if notation.surely_reads_back(form := draw(3))}
    assert all(notation.read(notation.write(form)) == form for form in passed)
    assert len(passed) > 100


def test_the_quick_check_of_json_passes_only_what_reads_back():
    spec = NotationSpec("json", unordered=["u"], repeated=["r"], arrays=["s"])
    notation, rng = NOTATIONS["json"](spec), random.Random(0)
    atoms = [A, UNKNOWN, name("null"), number("5"), number("05"), variable(0)]
    atoms += [Term(Kind.STRING, text) for text in 'abcdefgh?"']
    keys = [*map(name, "abrrsu"), BRACES, BRACKETS, Term(Kind.STRING, "a")]

    def draw(depth):
        if not depth or rng.random() < 0.4:
            return rng.choice(atoms)
        values = [draw(depth - 1) for _ in range(rng.randrange(4))]
        members = [apply(rng.choice(keys), value) for value in values]
        unsorted = Term(Kind.BAG, kids=(BRACES, *members))
        return rng.choice([both(*members), unsorted, both(*values), apply(BRACKETS, *values)])

    passed = {form for _ in range(5000) if notation.surely_reads_back(form := draw(3))}
    assert all(notation.read_back(form) == form for form in passed)
    assert len(passed) > 100


def test_a_name_is_quoted_only_if_it_must_be():
    form = apply(F, name("new york"), name("5"), name("#a"), name("|b|"))
    assert LAMBDA.write(form) == '(f #"new york" #"5" #a |b|)'


@pytest.mark.parametrize(
    ("notation", "form", "text"),
    [
        (PROLOG, exists(*[apply(F, variable(0))] * 2), "f(A)"),
        (PROLOG, exists(exists(apply(F, variable(0)))), "f(A)"),
        (LAMBDA, both(apply(F, A), apply(F, A), apply(F, B)), "(and (f a) (f b))"),
        (JSON, both(*[apply(F, number("5"))] * 2), '{"f": 5}'),
        (JSON, both(apply(F, A)), '{"f": "a"}'),
    ],
)
def test_equal_forms_become_one(notation, form, text):
    assert as_read(notation, form) == notation.read(text) != form


@pytest.mark.parametrize(
    ("notation", "form"),
    [
        (JSON, both(apply(F, number("5")), apply(F, number("6")))),
        (JSON, both(apply(F, number("05")))),
        (JSON, both(apply(F, lambda_(variable(0))))),
        (JSON, both(both(apply(F, A)))),
        (PROLOG, apply(F, lambda_(apply(A, variable(0))))),
        (PROLOG, apply(F, variable(0))),
        (PROLOG, apply(F, number("\u0663"))),
        (PROLOG, apply(F, both())),
        (INFIX, apply(number("5"), A)),
        (INFIX, both(A, B)),
        (INFIX, apply(F, lambda_(A))),
        (LAMBDA, apply(F, lambda_(apply(A, variable(0))))),
        (LAMBDA, apply(name("exists"), A, apply(F, B))),
        (LAMBDA, apply(F, number("3,4"))),
    ],
)
def test_what_cannot_be_written_is_none(notation, form):
    assert as_read(notation, form) is None


def test_a_set_stays_one_in_json():
    assert as_read(JSON, form := both(apply(F, UNKNOWN))) == form


def random_goal(rng, depth, bound):
    def goals(bound):
        return [random_goal(rng, depth - 1, bound) for _ in range(rng.choice((1, 1, 2, 3)))]

    def argument():
        if depth and rng.random() < 0.2:
            return both(*goals(bound)) if rng.random() < 0.8 else goals(bound)[0]
        if bound and rng.random() < 0.8:
            return variable(rng.choice((0, rng.randrange(bound))))
        return rng.choice((A, apply(F, B), number("5")))

    if depth and rng.random() < (0.4 if bound else 0.9):
        return exists(*goals(bound + 1))
    head = rng.choice(["p", "q", "r"] * 4 + ["not", "exists", ";", "[]"])
    return apply(name(head), *(argument() for _ in range(rng.choice((1, 2, 2)))))


def test_the_quick_test_of_a_query_agrees_with_reading(fuzz_rounds):
    rng, sure = random.Random(0), 0
    for _ in range(10 * fuzz_rounds):
        drawn = random_goal(rng, rng.randrange(2, 5), 0)
        for form in filter(None, (drawn, as_read(PROLOG, drawn))):
            if PROLOG.surely_reads_back(form):
                sure += 1
                assert PROLOG.read(PROLOG.write(form)) == form
    assert sure > 2 * fuzz_rounds
