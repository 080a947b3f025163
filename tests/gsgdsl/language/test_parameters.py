import pytest

from support.fixed_words import ATOMS, broken_laws, forms, source, spec_of, trained

GRAMMAR = r"""
S -> "shape" Atom:$n            for $e          where $e is f($n) | g($n, $n)
  -> Article Atom:$n            for $d($n)      where Article, $d($x) is "an", $x | The, def($x)
  -> "grid" Word                for $h($v)      where $h is f | g where Word, $v is "1", 1 | "2", 2
  -> "clash" Atom:$n            for $d($n)      where $x is c where $d($x) is f($x)
  -> "rest" Atom:$r+            for $e          where $e, $r is {...$xs}, $xs | [...$ys], $ys
  -> "spread" Atom:$n+          for $d($n)      where $d($x) is g(...$x)
  -> "list" List<Atom, ALL>
  -> "nest" List<List<Atom, inner>, outer>
  -> "swap" Pair<Right, Left>
  -> "either" Either<Left, Right>
  -> "tag" Tagged<"hi", (f(1, [x]))>
The -> "the"
Left -> "l" for left
Right -> "r" for right
List<Item, $head> -> "(" Item:$xs+ ")"  for $head{...$xs}
extend List -> "empty"                  for $head{}
Pair<Left, Right> -> Left:$a Right:$b   for pair($a, $b)
Either<One, Other> -> Which             where Which is One | Other
Tagged<Word, $tag> -> Word              for $tag
"""
FORMS = {
    "shape a": ["f(a)", "g(a, a)"],
    "an b": ["b"],
    "the b": ["def(b)"],
    "grid 2": ["f(2)", "g(2)"],
    "clash a": ["f(a)"],
    "rest b a": ["{a, b}", "[b, a]"],
    "spread b a": ["g(b, a)"],
    "list ( b a )": ["'ALL'{a, b}"],
    "list empty": ["'ALL'{}"],
    "nest ( ( a ) empty )": ["outer{inner{}, inner{a}}"],
    "swap r l": ["pair(right, left)"],
    "swap l r": [],
    "either r": ["right"],
    "tag hi": ["f(1, [x])"],
}
SHARED = """
S -> "x" Said<f> -> "y" Said<g>
Said<$h> -> "rare" for $h(a) -> Word for $h($v) where Word, $v is "usual", a | "other", b
"""


@pytest.fixture(scope="module")
def path(write):
    return write(source(GRAMMAR + ATOMS))


@pytest.fixture(scope="module")
def model(path):
    return trained(path, ("shape a", "f(a)"))


@pytest.mark.parametrize("sentence", FORMS)
def test_a_sentence_has_just_these_forms(model, sentence):
    assert forms(model, sentence) == set(FORMS[sentence])


def test_an_instance_is_named_as_it_is_written(path):
    """Model files have these names."""
    assert {"List<List<Atom, inner>, outer>", 'Tagged<"hi", f(1, [x])>'} < {
        *spec_of(path).categories
    }


def test_variants_and_instances_share_their_counts(write):
    model = trained(write(source(SHARED)), *[("x usual", "f(a)")] * 9)

    def choice(sentence, form):
        explanation = model.explain(sentence, form)
        return (explanation.given or explanation.best).derivation.children[0].log_probability

    assert choice("y other", "g(b)") == pytest.approx(choice("x usual", "f(a)"))
    assert choice("y usual", "g(a)") > choice("y rare", "g(a)") + 1


def test_the_laws_hold(path):
    assert broken_laws(path) == []
