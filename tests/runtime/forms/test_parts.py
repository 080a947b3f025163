import pytest

import gsgdsl
from gsgrt.forms.notations import NOTATIONS, NotationSpec, Operator
from gsgrt.forms.notations.parts import write_part
from gsgrt.forms.terms import BRACES, apply, bag, hole, lambda_, name, parts, variable

PLUS = [Operator("+", 500, "left"), Operator("*", 400, "left"), Operator("not", 900, "prefix")]
SPECS = {
    "term": NotationSpec("term", operators=PLUS),
    "prolog": NotationSpec("prolog"),
    "sexpr": NotationSpec("sexpr", binders=["lambda", "exists"], conjunction="and"),
    "json": NotationSpec("json"),
    "top": NotationSpec("top"),
    "sql": NotationSpec("sql", columns=["book.title", "book.year"]),
}
BOOKS = "SELECT title FROM book WHERE year > 1990 AND title <> 'It' ORDER BY year DESC LIMIT 1"


def notation(kind):
    return NOTATIONS[kind](SPECS[kind])


@pytest.mark.parametrize(
    ("kind", "text", "some"),
    [
        ("term", "f((a + b) * c, not d)", ["(a + b) * c", "a + b", "not d"]),
        ("prolog", r"answer(A,(p(A),\+ q(A,B),r(B)))", []),
        ("prolog", "f(A,(p(A);q(A)))", ["A^f(A,(p(A);q(A)))"]),
        ("sexpr", "(lambda $0 e (and (p $0) (q $0 c)))", ["(lambda $0 (and (p $0) (q $0 c)))"]),
        ("json", '{"a": {"b": [1, "x"]}, "c": true}', ['{"b": [1, "x"]}', '{"c": true}', '"x"']),
        ("top", "[IN:PLAY [SL:SONG Let It Be ] ]", ["[SL:SONG Let It Be ]", "Let It Be"]),
        ("sql", BOOKS, ["SELECT book.title", "book.year > 1990", "'It'", "ORDER BY book.year DESC LIMIT 1"]),
    ],
)  # fmt: skip
def test_every_part_is_written_and_the_whole_is_as_in_the_corpus(kind, text, some):
    own = notation(kind)
    written = [write_part(own, part) for part in parts(own.read(text))]
    assert written[0] == own.write(own.read(text))
    assert all(written)
    assert set(some) <= set(written)


@pytest.mark.parametrize(
    ("kind", "text", "written"),
    [
        ("json", '{"a": 1, "b": 2}', '{"a": 1, "b": 2}'),
        ("top", "[IN:A [SL:B x ] [SL:C y ] ]", "[SL:B x ] [SL:C y ]"),
        ("term", "f(a + b, c)", "{c, a + b}"),
        ("sql", "SELECT title FROM book WHERE year = 1", "SELECT book.title WHERE book.year = 1"),
    ],
)
def test_members_are_written_without_their_bag(kind, text, written):
    own = notation(kind)
    assert write_part(own, bag(BRACES, own.read(text).kids[1:])) == written


def test_a_function_of_terms_keeps_their_operators():
    part = lambda_(apply(name("+"), variable(0), name("a")))
    assert write_part(notation("term"), part) == r"\x. x + a"


@pytest.mark.parametrize("kind", SPECS)
def test_what_a_notation_cannot_write_is_as_in_patterns(kind):
    assert write_part(notation(kind), apply(name("f"), hole())) == "f(?)"


def test_explain_has_the_operators_of_the_corpus_in_every_node(write):
    rules = (
        "S -> S:$a \"plus\" Digit:$b for '+'($a, $b)\n  -> Digit\npreterminal Digit copies number\n"
    )
    grammar = gsgdsl.compile(write('gsg 1\nnotation term\ninfix "+" 500\nstart S\n' + rules))
    model = grammar.train([gsgdsl.Example("1 plus 2", "1 + 2")], chains=1)
    lines = str(model.explain("3 plus 4 plus 5", "3 + f(4 + 5)"))
    assert 'S "3 plus 4"  3 + 4\n' in lines
    assert "can say f(4 + 5)" in lines


def test_explain_writes_a_property_as_prolog_does(demo_model):
    assert "A^moon(A)" in str(demo_model.explain("Which moons orbit Mars?"))
