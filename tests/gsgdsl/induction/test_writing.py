"""What the printer writes, the compiler reads back."""

import pytest

import gsgdsl
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.patterns import MOST_DEPTH, braces, is_within_limits, part, rest
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import (
    Declaration,
    Draft,
    Nonterminal,
    Production,
    Terminal,
    start,
    with_strings,
)
from gsgdsl.language.cases import make_case
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.language.syntax.parse import split_statements
from gsgdsl.resources import bundled
from gsgdsl.toolchain.passes import front_end
from gsgrt.forms.notations import NotationSpec, Operator
from gsgrt.forms.terms import BRACKETS, Kind, Term, apply, lambda_, name, variable

F, EQUALS = name("f"), name("=")
AWKWARD = [
    "x",
    "weight",
    "for",
    "A",
    "TOP",
    "SIZE",
    "IN:PLAY",
    "Red Spot",
    "it's",
    "a.b",
    "3",
    "$a",
]


def nested(depth):
    return apply(F, nested(depth - 1)) if depth else F


@pytest.mark.parametrize(
    "pattern",
    [
        apply(F, *map(name, AWKWARD)),
        lambda_(apply(F, variable(0), *map(name, AWKWARD))),
        lambda_(lambda_(braces(part("a", variable(1)), rest("b", variable(1), variable(0))))),
        apply(BRACKETS, Term(Kind.STRING, 'a "b", \\c'), Term(Kind.NUMBER, "-2.5"), rest("all")),
        braces(apply(EQUALS, part("k"), Term(Kind.NUMBER, "-1")), head=part("h")),
        apply(EQUALS, apply(EQUALS, F, F), apply(EQUALS, lambda_(variable(0)), F)),
        nested(MOST_DEPTH),
    ],
)
def test_a_pattern_reads_back_as_itself(pattern):
    statements = [
        Declaration("notation term"),
        with_strings("infix", "=", ending="700 right"),
        start("TOP"),
        Nonterminal("TOP", [Production([Terminal("word")], pattern, weight=2)]),
    ]
    notation = NotationSpec("term", operators=[Operator("=", 700, "right")])
    spec, _ = front_end(gather_text(print_grammar(Draft(statements, notation))))
    (rule,) = spec.categories["TOP"].rules
    assert is_within_limits(pattern)
    assert [case.pattern for case in rule.cases] == [make_case(pattern, [], {}).pattern]
    assert rule.weight == 2


@pytest.mark.parametrize(
    "path", sorted(bundled("grammars").glob("auto/*.gsg")), ids=lambda p: p.stem
)
def test_a_library_is_formatted_and_gives_each_of_its_statements(path):
    text = path.read_text()
    assert gsgdsl.format_grammar(text) == text
    assert len(library(path.stem)) == len(list(split_statements(text, path.name))[1:])
