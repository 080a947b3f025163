import pytest

from support.fixed_words import ATOMS, broken_laws, forms, source, trained

GRAMMAR = r"""
S -> "bag" Atom:$xs+                                 for or{...$xs}
  -> "list" Atom:$xs+                                for f(...$xs)
  -> "maybe" Atom:$xs*                               for f(c, ...$xs)
  -> "joined" Atom:$xs+ separated by "and"           for [...$xs]
  -> "loosely" Atom:$xs+ separated by ("," | "or")?  for [...$xs]
  -> "padded" Atom:$xs+ separated by Noise*          for [...$xs]
  -> "apart" Atom:$xs+ separated by Noise+           for [...$xs]
  -> "shares" Share:...$xs+                          for {...$xs}
  -> "runs" Run:...$xs+                              for [...$xs]
  -> "same" Atom:$x+                                 for f($x)
  -> "noisy" Noise* Atom "oh no"*
  -> "bound" Goal:$gs+                               for \x. {...$gs[x]}
  -> "last" Atom:$z Atom:$front*                     for [...$front, $z]
  -> "gap" Atom:$left* "_" Atom:$right*              for f(...$left, gap, ...$right)
  -> "rows" Row:$rows+ separated by ";"              for [...$rows]
Share -> Atom:$x for {$x} -> "twice" Atom:$x for {$x, $x} -> "none" for {}
Run   -> Atom:$x for [$x] -> "back" Atom:$y Atom:$x for [$x, $y]
Row   -> Atom:$xs+ for {...$xs}
Goal  -> "p" for \x. p(x) -> Atom:$c for \x. r(x, $c)
Noise -> "um"
"""
FORMS = {
    "bag b a b": ["or{a, b, b}"],
    "bag": [],
    "list b a b": ["f(b, a, b)"],
    "maybe": ["f(c)"],
    "maybe b a": ["f(c, b, a)"],
    "joined a": ["[a]"],
    "joined b and a and c": ["[b, a, c]"],
    "joined b a": [],
    "joined b and": [],
    "loosely a , b c or a": ["[a, b, c, a]"],
    "loosely a , or b": [],
    "padded a um um b c": ["[a, b, c]"],
    "apart a um um b": ["[a, b]"],
    "apart a b": [],
    "shares twice b none a": ["{a, b, b}"],
    "runs c back a b c": ["[c, b, a, c]"],
    "same a a a": ["f(a)"],
    "same a b": [],
    "noisy um um b oh no oh no": ["b"],
    "noisy b": ["b"],
    "noisy b oh": [],
    "bound a p": [r"\x. {p(x), r(x, a)}"],
    "last a b c": ["[b, c, a]"],
    "last a": ["[a]"],
    "gap a b _ c": ["f(a, b, gap, c)"],
    "gap _": ["f(gap)"],
    "rows b a ; c": ["[{a, b}, {c}]"],
}


@pytest.fixture(scope="module")
def path(write):
    return write(source(GRAMMAR + ATOMS + "unordered or"))


@pytest.fixture(scope="module")
def model(path):
    return trained(path, ("bag a b c", "or(c, b, a)"), ("gap a _ b", "f(a, gap, b)"))


@pytest.mark.parametrize("sentence", FORMS)
def test_a_sentence_has_just_these_forms(model, sentence):
    assert forms(model, sentence) == set(FORMS[sentence])


def test_generation_says_a_list_in_order_and_a_bag_in_any(model):
    assert "joined b and a" in {one.sentence for one in model.generate("[b, a]", 50)}
    assert {one.sentence for one in model.generate("or(a, b)", 9)} == {"bag a b", "bag b a"}


def test_the_laws_hold(path):
    assert broken_laws(path) == []
