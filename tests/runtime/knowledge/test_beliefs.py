import numpy as np
import pytest

import gsgdsl
from gsgrt.forms.notations import NOTATIONS, NotationSpec, Operator
from gsgrt.forms.terms import apply
from gsgrt.knowledge.beliefs import read_beliefs
from gsgrt.knowledge.index.facts import read_facts

pytestmark = pytest.mark.filterwarnings("error::gsgdsl.GsgWarning")
TERMS, PROLOG = (NOTATIONS[name](NotationSpec(name)) for name in ("term", "prolog"))
BELIEFS = [TERMS.read("plays(satie, tennis)"), TERMS.read("weighs('F. Liszt', 70.5)")]


def indexed(notation, path):
    symbols, rows = read_facts(notation, path)
    return [apply(*(symbols[n] for n in row)) for row in np.reshape(rows[1], (-1, 3))]


everywhere = pytest.mark.parametrize(
    ("read", "notation"), [(r, n) for r in (read_beliefs, indexed) for n in (TERMS, PROLOG)]
)


@everywhere
@pytest.mark.parametrize(
    "content",
    [
        "subject\trelation\tobject\nsatie\tplays\ttennis\nF. Liszt\tweighs\t70.5\n",
        "My facts\n\nPredicate,Subject,Object,Note\nplays,satie,tennis,x\nweighs,F. Liszt,70.5,\n",
        "id;head;relation;tail\n1;satie;plays;tennis\n2;'F. Liszt';weighs;70.5\n",
        "subject\trelation\tobject\tfact\na\tb\tc\tplays(satie,tennis)\na\tb\tc\tweighs('F. Liszt',70.5)\n",
        "plays(satie, tennis).\nweighs('F. Liszt', 70.5).\n",
        "plays(satie, tennis). weighs('F. Liszt', 70.5) .",
        "/* it's\n(mine */\nplays(satie, % who's (this\n  tennis). % so\nweighs('F. Liszt', 70.5)\n",
        "% licence\n" * 150 + "plays(satie, tennis). % so\nweighs('F. Liszt', 70.5).\n",
        'belief,note\n"plays(satie, tennis).",a\n"weighs(\'F. Liszt\', 70.5).",b\n',
        "```prolog\nplays(satie, tennis).\nweighs('F. Liszt', 70.5).\n```\n",
    ],
    ids=lambda content: content[:20],
)
def test_tables_and_facts_give_the_same_beliefs(write, read, notation, content):
    assert read(notation, write(content, "beliefs")) == BELIEFS


@everywhere
@pytest.mark.parametrize("mark", "\t,;")
def test_the_order_of_columns_without_a_header_is_told(write, read, notation, mark):
    path = write("satie|plays|tennis\nF. Liszt|weighs|70.5\n".replace("|", mark), "beliefs")
    with pytest.warns(gsgdsl.GsgWarning, match=r"beliefs:1: .* plays\(satie, tennis\)") as caught:
        assert read(notation, path) == BELIEFS
    assert len(caught) == 1


@everywhere
@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("subject\trelation\tobject\na\tr\t\n", 2, "the object is empty"),
        ("subject\trelation\tobject\na\tr\n", 2, "a tab and an object"),
        ("a\tb\nc\td\n", 1, "the first is not a belief"),
        ("a\tr\tb\t0.9\nc\tr\td\t0.8\n", 1, "the first is not a belief"),
        ("r(a,b)\tx\nr(b,c)\tx\nc\tr\td\n", 3, "the first is not a belief"),
        ("r(a,b).\nr(X,Y) :- s(X,Y).\n", 2, "only facts"),
        ("r(a,b).\n/* r(b,c).\n", 2, "never closed"),
        ("r(a,b)\n---\n", 2, "not a belief"),
    ],
)
def test_what_is_no_belief_is_refused_at_its_line(write, read, notation, content, line, cause):
    with pytest.raises(gsgdsl.GsgError, match=f"beliefs:{line}: error: .*{cause}"):
        read(notation, write(content, "beliefs"))


def test_a_directive_is_passed_over_with_a_warning(write):
    with pytest.warns(gsgdsl.GsgWarning, match="beliefs:1: .*directive"):
        found = read_beliefs(TERMS, write(":- dynamic plays/2.\nplays(satie, tennis).", "beliefs"))
    assert found == BELIEFS[:1]


def test_marks_in_quotes_or_declared_as_operators_are_kept(write):
    form = "says('a). b', '50% :- /*')"
    assert read_beliefs(TERMS, write(form + ".", "beliefs")) == [TERMS.read(form)]
    dotted = NOTATIONS["term"](NotationSpec("term", operators=[Operator(".", 200, "left")]))
    assert read_beliefs(dotted, write("f(a) . g(b)", "beliefs")) == [dotted.read("f(a) . g(b)")]
