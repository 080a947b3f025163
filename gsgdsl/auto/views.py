"""Tries ways to compute the pairs' values from the phrases that a value library finds.

A *view* is one such way: a category of the library, and a form that computes from its phrase the
value of one slot, or those of several at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from gsgdsl.auto.values import SplitPair, is_value
from gsgdsl.induction.writing.patterns import part
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import (
    Constituent,
    Declaration,
    Draft,
    Nonterminal,
    Production,
    Statement,
    start,
)
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.toolchain.tables import compiled
from gsgrt.forms.terms import BRACES, Kind, Term, apply, bag, name, parts
from gsgrt.inputs.context import SOME_DAY, moment_of
from gsgrt.values.chart import Chart
from gsgrt.values.finder import Candidate, candidates_of, in_form, items_of, occasion_of, words_of
from gsgrt.values.functions import Form

TIMES = DAY, CLOCK, MOMENT, PERIOD = "Day", "Clock", "Moment", "Period"
ADDRESSES = "Email", "Url", "Phone", "Code"
MEASURE, CARDINAL, CURRENCY = "Measure", "Cardinal", "Currency"
UNITS = "UnitWord", "UnitSign"
PHRASE = part("x")


class View(NamedTuple):
    source: str
    form: Term


def call(function: str, *arguments: Term | str | int) -> Term:
    kinds = {str: Kind.STRING, int: Kind.NUMBER}
    terms = (a if isinstance(a, Term) else Term(kinds[type(a)], str(a)) for a in arguments)
    return apply(name(function), *terms)


def filled(term: Term, phrase: Form) -> Form:
    if term.kids:
        return (term.kids[0].text, *(filled(kid, phrase) for kid in term.kids[1:]))
    if term.kind in (Kind.NUMBER, Kind.STRING):
        return Fraction(term.text) if term.kind == Kind.NUMBER else term.text
    return phrase if term == PHRASE else (term.text,)


def chart_of(statements: Sequence[Declaration]) -> Chart:
    """Of the library that the statements import."""
    rules = [Production([Constituent(c)]) for c in (*TIMES, *ADDRESSES, MEASURE, *UNITS)]
    grammar: list[Statement] = [
        Declaration("notation term"),
        *statements,
        start("Start"),
        Nonterminal("Start", rules),
    ]
    tables = compiled(gather_text(print_grammar(Draft(grammar))))
    return Chart(tables.values, tables.splitter)


class Holder:
    """One object of one pair's form, with the atoms that it holds."""

    def __init__(self, said: Said, kind: str, frame: Term) -> None:
        self.said, self.kind = said, kind
        slots = (m.kids for m in frame.kids[1:] if m.kind == Kind.APPLY and len(m.kids) == 2)
        self.members = [(label, atom) for label, atom in slots if is_value(atom)]

    def has(self, view: View, *atoms: Term) -> bool:
        """Whether a phrase has these values by the view."""
        wanted = bag(BRACES, atoms)
        return any(
            items_of(form) == atoms
            for candidate in self.said.candidates(view)
            for form in in_form(candidate, wanted, self.said.knows_now)
        )


class Said:
    """The library's phrases in one pair's sentence."""

    def __init__(self, pair: SplitPair, chart: Chart) -> None:
        self.pair, self.chart, now = pair, chart, (pair.example.context or {}).get("now")
        self.knows_now, self.occasion = bool(now), occasion_of(moment_of(now) if now else SOME_DAY)

    @cached_property
    def phrases(self) -> dict[str, list[Form]]:
        by_category = defaultdict[str, list[Form]](list)
        for phrase in self.chart.phrases(self.pair.text.text):
            if phrase.category in (*TIMES, *ADDRESSES, MEASURE, CARDINAL):
                by_category[phrase.category] += [phrase.form] * bool(
                    words_of(self.pair.text, phrase)
                )
        return by_category

    def candidates(self, view: View) -> Iterator[Candidate]:
        for phrase in dict.fromkeys(self.phrases[view.source]):
            value = self.chart.calculator.value(filled(view.form, phrase))
            yield from candidates_of(value, self.occasion, ())

    def holders(self, kind: str) -> Iterator[Holder]:
        return (Holder(self, kind, p) for p in parts(self.pair.form) if p.kind == Kind.BAG)
