import pytest

import gsgdsl
from gsgdsl.checking.examples import check_examples
from support.fixed_words import source, spec_of

CHILDREN = """
ignore "?"
unordered PIZZA
schema PIZZA: SIZE default small, _*
feature atom: $c -> $c
preterminal Word given atom up to 1 word
preterminal Number copies number
preterminal Text copies string
preterminal Name copies name
Colour -> "red" for red -> "green" for green
Field -> Number:$n for n($n) -> Colour:$c for colour($c)
Twice<Item> -> Item:$a Item:$b for [$a, $b] e.g. "red green"
"""
# Each rule, and what is wrong with its example.
RULES = {
    'Number:$n Word:$w for order($n, $w) e.g. "2 pies"': "",
    'Number:$n Word:$w for order($n, $w) e.g. "2 pies" means order(2, pie)': "",
    'Number:$n Word:$w for order($n, $w) e.g. "2 pies" means order(3, pie)':
        'as Number, "2" cannot mean 3',
    'Number:$n Word:$w for order($n, $w) e.g. "2 pies" means order(2, f(pie))':
        'as Word, "pies" cannot mean f(pie)',
    'Number:$n Word:$w for order($n, $w) e.g. "2 pies" means sale(2, pie)':
        "sale(2, pie) does not match the rule's pattern",
    'Number:$n Word:$w for order($n, $w) e.g. "two pies"': '"two" cannot be a phrase of Number',
    'Number:$n Word:$w for order($n, $w) e.g. "2"': "the rule needs at least 2 words",
    'Word "and" Word e.g. "this or that"': 'expected "and", found "or"',
    'Word e.g. "?"': "it has no words, or only ignored ones",
    'Colour:$c for f($c) if $c is not (red) e.g. "green"': "",
    'Colour:$c for f($c) if $c is not (red) e.g. "red"': 'as Colour, "red" cannot mean ?<not red>',
    'Number:$n for f($n) if $n is string e.g. "2"': 'as Number, "2" cannot mean ?<string>',
    'Field:(n($n)) for f($n) e.g. "red"': 'as Field, "red" cannot mean n(?)',
    'Number:$n "is" Number:$n for f($n) e.g. "2 is 2"': "",
    'Number:$n "is" Number:$n for f($n) e.g. "2 is 3"': 'as Number, "3" cannot mean 2',
    'Colour:$c "is" Colour:$c for f($c) e.g. "red is red"': "",
    'Colour:$c "is" Colour:$c for f($c) e.g. "red is green"': 'as Colour, "red" cannot mean green',
    '"say" Text e.g. "say Hi there" means "Hi there"': "",
    '"say" Text e.g. "say Hi there" means "Hi"': 'as Text, "Hi there" cannot mean "Hi"',
    'Name e.g. "io" means europa': 'as Name, "io" cannot mean europa',
    'Field:$fs+ for PIZZA{...$fs} e.g. "red 2" means PIZZA{n(2), colour(red), SIZE(small)}': "",
    'Field:$fs+ for [...$fs] e.g. "red 2" means [colour(red), n(2)]': "",
    'Field:$fs+ for [...$fs] e.g. "red 2" means [n(2), colour(red)]':
        'as [Field+], "red 2" cannot mean [n(2), colour(red)]',
    'Colour:$z Field:$fs* for [...$fs, $z] e.g. "red 2 3"': "",
    'S:([...$fs, end]) "!" for g(...$fs) e.g. "red 2 !"': "",
    'The? Colour:$c for $d($c) where The, $d is "a", one | "all", every e.g. "all red"': "",
    'The Colour:$c for $d($c) where The, $d is "a", one | "all", every e.g. "a red" means every(red)':
        'expected "all", found "a"',
    'Twice<Number> -> Twice<Colour> e.g. "red red"': "",
}  # fmt: skip


@pytest.fixture(scope="module")
def failures(write):
    """By line, where the first rule is on line 4."""
    path = write(source("".join(f"S -> {rule}\n" for rule in RULES) + CHILDREN))
    checked = check_examples(spec_of(path), gsgdsl.compile(path)._tables)
    return {place.line: failure for place, _, failure in checked}


@pytest.mark.parametrize("rule", RULES)
def test_an_example_must_mean_what_its_rule_says(failures, rule):
    assert failures[list(RULES).index(rule) + 4] == RULES[rule]


def test_one_instance_must_fit(failures):
    assert failures[max(failures)] == ""
