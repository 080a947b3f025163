"""All that a grammar such as `sql` says, whatever the database."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from gsgrt.engine.tables import Tables
from gsgrt.questions.reading.stems import Stemmer
from gsgrt.questions.reading.words import (
    ELAPSED,
    LEXICAL,
    NO_SENSE,
    NUMBER,
    TIME,
    Entry,
    Sense,
)
from gsgrt.questions.schema.surveying import Naming
from gsgrt.values.chart import Chart
from gsgrt.values.functions import LIST
from gsgrt.values.measures import Scale
from gsgrt.values.rules import WORD, Rule, Template

COMPUTED = (TIME, ELAPSED, NUMBER)
MOST_PHRASES = 1000  # of one list


def constant(template: Template) -> Any:
    """Of a template that has no parts."""
    kind, text, *arguments = template
    if kind != "call":
        return (text,) if kind == "name" else text
    inner = tuple(map(constant, arguments))
    return inner if text == LIST else (text, *inner)


class Language:
    def __init__(self, tables: Tables) -> None:
        self.values, self.start = tables.values, tables.families[tables.start].name
        self.stemmer = Stemmer(tables.agreement.paradigms, tables.usage.readings)
        self.stopwords = set(tables.usage.stopwords)
        self.by_category = defaultdict[str, list[Rule]](list)
        for rule in self.values.rules:
            self.by_category[rule.category].append(rule)
        # Numbers, times and patterns come from the chart of values, and the rest from the lexicon.
        ours = [r for r in self.values.rules if r.category not in (*COMPUTED, *LEXICAL)]
        self.rules = replace(self.values, rules=ours).needed_by([self.start])
        self.leaves = {*COMPUTED, *self.rules.patterns, *self.rules.copies}
        self.chart = Chart(self.values.needed_by(self.leaves), tables.splitter)
        self.lists: dict[str, list[str]] = {}
        self.generic, self.joiners = set(self.words("Generic")), set(self.words("Joiner"))

    def phrases(self, symbols: list[str], depth: int = 3) -> Iterator[str]:
        """Those that some children of a rule spell out."""

        def spelled(symbol: str) -> list[str]:
            if symbol.startswith(WORD):
                return [symbol[1:]]
            rules = self.by_category.get(symbol, []) if depth else []
            return [phrase for rule in rules for phrase in self.phrases(rule.children, depth - 1)]

        ways = itertools.product(*map(spelled, symbols))
        return map(" ".join, itertools.islice(ways, MOST_PHRASES))

    def words(self, categories: str) -> list[str]:
        """Of some lists, whose names have spaces between them."""
        if categories not in self.lists:
            self.lists[categories] = [w for c in categories.split() for w in self.phrases([c])]
        return self.lists[categories]

    @cached_property
    def fixed(self) -> set[str]:
        """The words of the rules."""
        children = (child for rule in self.rules.rules for child in rule.children)
        return {child[1:] for child in children if child.startswith(WORD)} | self.stopwords

    @cached_property
    def small(self) -> set[str]:
        """Those that never name anything."""
        return {*self.stopwords, *self.words("Small")}

    @cached_property
    def idle(self) -> set[str]:
        """Those in which two wordings of one question may differ."""
        return {*self.stopwords, *self.words("Slight")}

    @cached_property
    def operators(self) -> set[str]:
        return {
            word
            for phrase in self.words("Operator")
            if len(phrase.split()) < 3
            for word in phrase.split()
        }

    @cached_property
    def weighty(self) -> set[str]:
        """Those that are never passed over."""
        return {phrase.split()[0] for phrase in self.words("Weighty")}

    @cached_property
    def units(self) -> dict[str, list[Scale]]:
        """Those that each word may stand for, in the name of a column."""
        units, waiting = defaultdict[str, list[Scale]](list), ["Unit"]
        scales = self.chart.calculator.scales
        for category in waiting:  # which grows
            for rule in self.by_category.get(category, ()):
                if not rule.template:
                    waiting += (child for child in rule.children if child not in waiting)
                elif scale := scales.get(rule.template[1]):
                    for word in self.phrases(
                        [c for at, c in enumerate(rule.children) if at not in rule.optional]
                    ):
                        units[word].append(scale)
        return dict(units)

    @cached_property
    def naming(self) -> Naming:
        return Naming(*map(self.words, ("Titles", "FirstNames", "LastNames", "Codes")))

    @cached_property
    def entries(self) -> list[Entry]:
        """The rules that the grammar itself gives the lexicon's categories."""
        entries = list[Entry]()
        for rule in (rule for category in LEXICAL for rule in self.by_category.get(category, ())):
            is_meaning = rule.template[:2] == ["call", "meaning"]
            sense = Sense(*constant(rule.template)[1:]) if is_meaning else NO_SENSE
            entries += (Entry(rule.category, p, sense) for p in self.phrases(rule.children))
        return entries
