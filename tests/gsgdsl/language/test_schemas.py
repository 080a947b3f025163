import pytest

import gsgdsl
from support.fixed_words import ATOMS, broken_laws, forms, source, trained

TERMS = """
unordered ORDER, BOX, PAIR, CUP, ICE
schema ORDER: NUMBER default 1, SIZE?, (TOP | NOT)* distinct
schema BOX: (a | b), _?
schema PAIR: a+, b+
schema CUP: ICE default none, SIZE?
schema row: a, b*
schema {}: kind default plain, (a | b)*
S -> "order" Item:$xs*                           for ORDER{...$xs}
  -> "box" Atom:$xs+                             for BOX{...$xs}
  -> "pair" Pair
  -> "row" Atom:$xs+                             for row(...$xs)
  -> "both" Item:$xs* "with" Item:$ys*           for both(ORDER{...$xs}, CUP{...$ys})
  -> "two" Item:$xs* "with" Item:$ys*            for two(CUP{...$xs}, CUP{...$ys})
  -> "any" Head:$h Item:$xs*                     for $h{...$xs} if $h is (ORDER, CUP)
  -> "whole" Whole
  -> "function" Atom:$xs+                        for \\x. {...$xs}
Whole -> Atom:$xs+                               for {...$xs}
Pair  -> Atom:$x for PAIR{$x} -> Pair:(PAIR{...$xs}) Atom:$x "too" for PAIR{...$xs, $x}
Head  -> "order" for ORDER -> "cup" for CUP
Item  -> "2" for NUMBER(2) -> "big" for SIZE(big) -> "small" for SIZE(small)
      -> Atom:$x for TOP($x) -> "no" Atom:$x for NOT($x) -> "odd" for odd
"""
TERM_FORMS = {
    "order": ["'ORDER'{'NUMBER'(1)}"],
    "order 2 big": ["'ORDER'{'NUMBER'(2), 'SIZE'(big)}"],
    "order a b no a": ["'ORDER'{'NOT'(a), 'NUMBER'(1), 'TOP'(a), 'TOP'(b)}"],
    "order 2 2": [],
    "order big small": [],
    "order a a": [],
    "order odd": [],
    "box b c": ["'BOX'{b, c}"],
    "box a b": [],
    "box c": [],
    "box a c c": [],
    "pair a a too b too": ["'PAIR'{a, a, b}"],
    "pair a a too": [],
    "row b a b": ["row(b, a, b)"],
    "row b": [],
    "both with big": ["both('ORDER'{'NUMBER'(1)}, 'CUP'{'SIZE'(big), 'ICE'{none}})"],
    "two with": ["two('CUP'{'ICE'{none}}, 'CUP'{'ICE'{none}})"],
    "any order": ["'ORDER'{'NUMBER'(1)}"],
    "any cup": ["'CUP'{'ICE'{none}}"],
    "whole a a": ["{a, a, kind(plain)}"],
    "whole c": [],
    "function c c": ["\\x. {c, c}"],
}
JSON = """
unordered orders, extras
schema {}: (orders | lines | args), urgent default false
schema orders: item, count default 1, extras default []
schema lines: item, count default 9
schema args: item?, _?
S -> "order" Order:$os+ separated by "and"       for {orders{...$os}}
  -> "lines" Line:$ls+ separated by "and"        for {lines([...$ls])}
  -> "args" Field:$fs*                           for {args({...$fs})}
  -> "free" Field:$fs+                           for free({...$fs})
Order -> Field:$fs+                              for {...$fs}
Line  -> Field:$f for {$f} -> Line:$fs Field:$f  for {...$fs, $f}
Field -> Atom:$x for item($x) -> "2" for count(2) -> "3" for count(3)
"""
PLAIN = "{count(1), item(a), extras{}}"
JSON_FORMS = {
    "order a and a": [f"{{urgent(false), orders{{{PLAIN}, {PLAIN}}}}}"],
    "order 2 b": ["{urgent(false), orders{{count(2), item(b), extras{}}}}"],
    "order a and 2": [],
    "order a b": [],
    "lines b 2 and a": ["{lines([{count(2), item(b)}, {count(9), item(a)}]), urgent(false)}"],
    "lines 2": [],
    "args": ["{args({}), urgent(false)}"],
    "args 2 a": ["{args({count(2), item(a)}), urgent(false)}"],
    "args 2 3": [],
    "free a 2": ["free({count(2), item(a)})"],
    "free a b": [],
}
ORDER = '{"count": 1, "item": "a", "extras": []}'


@pytest.fixture(scope="module")
def terms(write):
    return trained(write(source(TERMS + ATOMS)), ("order a", "'ORDER'('NUMBER'(1), 'TOP'(a))"))


@pytest.fixture(scope="module")
def json_path(write):
    return write(source(JSON + ATOMS, "json"))


@pytest.fixture(scope="module")
def objects(json_path):
    return trained(json_path, ("args 2", '{"args": {"count": 2}, "urgent": false}'))


@pytest.mark.parametrize("sentence", TERM_FORMS)
def test_a_head_holds_what_its_schema_allows(terms, sentence):
    assert forms(terms, sentence) == set(TERM_FORMS[sentence])


@pytest.mark.parametrize("sentence", JSON_FORMS)
def test_an_object_holds_what_its_key_allows(objects, sentence):
    assert forms(objects, sentence) == set(JSON_FORMS[sentence])


def test_two_equal_orders_are_two(objects):
    def read(*orders):
        form = f'{{"orders": [{", ".join(orders)}], "urgent": false}}'
        return objects._tables.notation.read(form)

    assert objects._tables.notation.read(objects.parse("order a and a")[0].logical_form) == (
        read(ORDER, ORDER)
    )
    assert read(ORDER, ORDER) != read(ORDER)


def test_a_default_that_no_rule_can_give_is_a_warning(write):
    (warning,) = gsgdsl.check(write(source('S -> "a" for f(a)\nschema f: a, n default 1')))
    assert (warning.place.line, warning.message) == (5, "no rule can give the default n(1)")


def test_the_laws_hold(json_path):
    assert broken_laws(json_path) == []
