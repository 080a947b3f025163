import random
import re

import pytest

from gsgrt.forms.notations import NOTATIONS, FormError, NotationSpec, Operator

PROLOG = NotationSpec("prolog")
LAMBDA = NotationSpec("sexpr", False, [], ["lambda", "exists", "argmax"], ["or"], "and")
OPERATORS = [Operator("=", 700, "right"), Operator("*", 200, "prefix"), Operator(".", 100, "left")]
INFIX = NotationSpec("term", True, OPERATORS)
JSON = NotationSpec("json")


def notation(spec):
    return NOTATIONS[spec.name](spec)


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        (PROLOG, "answer(A,(size(B,A),const(B,id('new town',_))))"),
        (PROLOG, "answer(A,count(B,(p(B),\\+ (r(B,C),q(C))),A))"),
        (PROLOG, "answer(A,largest(B,(p(A),r(A,B))))"),
        (PROLOG, "answer(A,(p(A),(q(A);r(A,'C++',-1.5))))"),
        (PROLOG, "'rise_(in_feet)'('It\\'s','618',[a,\"b\"])"),
        (NotationSpec("term"), "answer(largest(Moon(all),東京))"),
        (INFIX, "see ( agent = * cat ( nmod . in = box ) , theme = ? )"),
        (INFIX, "( a = b ) = a . ( b . c )"),
        (LAMBDA, "(lambda $0 e (and (exists $1 (r:t $0 $1)) (p:t $0 720:ti)))"),
        (LAMBDA, '(argmax $0 (or (p $0) (q $0 "a b")) (size:i $0))'),
        (JSON, '{"args": [1.50, true, null, {}], "call": "pl\\"é"}'),
    ],
)
def test_a_form_is_written_as_it_was_read(spec, text):
    assert notation(spec).write(notation(spec).read(text)) == text


@pytest.mark.parametrize(
    ("spec", "a", "b", "same"),
    [
        (PROLOG, "f(A,(p(A),r(A,B),q(B)))", "f(_7, (q(X), 'r'(_7, X), p(_7), p(_7))).", True),
        (PROLOG, "f(A,not(p(A)))", "f(A,\\+p(A))", True),
        (PROLOG, "f(A,(p(A);q(A)))", "f(A,(q(A);p(A)))", True),
        (PROLOG, "f(A,r(A,B))", "f(A,r(B,A))", False),
        (PROLOG, "f(A,(p(A),top(A,q(A))))", "f(A,top(A,(p(A),q(A))))", False),
        (PROLOG, "f(A,(r(A,B),r(A,C),p(B),q(C)))", "f(A,(r(A,B),p(B),q(B)))", False),
        (LAMBDA, "(lambda $0 e (and (p $0) (q $0)))", "(lambda x e (and (q x) (and (p x))))", True),
        (JSON, '{"a": 1, "b": 2}', '{"b":2,"a":1}', True),
        (JSON, "[1, 2]", "[2, 1]", False),
    ],
)
def test_only_equivalent_forms_read_alike(spec, a, b, same):
    assert (notation(spec).read(a) == notation(spec).read(b)) == same


def test_scoping_ignores_order_and_names_even_with_cycles():
    rng, prolog = random.Random(0), notation(PROLOG)
    for _ in range(300):
        goals = [f"{rng.choice('pq')}({','.join(rng.choices('ABCDE', k=2))})" for _ in range(5)]
        goals.append(f"\\+ r({','.join(rng.choices('ABCDEF', k=2))})")
        form = prolog.read(f"f(A,({','.join(goals)}))")
        names = dict(zip("ABCDEF", rng.sample("UVWXYZ", 6), strict=True))
        shuffled = f"f(A,({','.join(rng.sample(goals, 6))}))"
        assert prolog.read(re.sub("[A-F]", lambda m, names=names: names[m[0]], shuffled)) == form
        assert prolog.read(prolog.write(form)) == form


@pytest.mark.parametrize(
    ("spec", "text", "offset", "message"),
    [
        (PROLOG, "f(a", 3, "expected ',' or ')', found the end"),
        (PROLOG, "f(a))", 4, "expected the end"),
        (PROLOG, "f('a)", 2, "never closed"),
        (INFIX, "a >= b", 2, 'declare with `infix ">="'),
        (PROLOG, "", 0, "expected a term"),
        (PROLOG, "f(" * 5000, 402, "levels of nesting"),
        (LAMBDA, "(f (g a)", 0, "never closed"),
        (LAMBDA, "((f) a)", 1, "begin with a name"),
        (LAMBDA, "(f " * 5000, 601, "levels of nesting"),
        (JSON, '{"a" 1}', 5, "not JSON"),
        (JSON, "[" * 50_000, 0, "levels of nesting"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_form_says_where(spec, text, offset, message):
    with pytest.raises(FormError, match=re.escape(message)) as caught:
        notation(spec).read(text)
    assert caught.value.offset == offset
