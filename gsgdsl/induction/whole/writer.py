"""Writes a rule for each outline. Its words come in any order, each from one of its units.

A unit is a symbol, or a fixed fragment: several symbols that no outline has apart. The prior is
flat, since a few pairs of each outline cannot show more. There are no span scores, which
cut the true form from too many of the ranker's lists.
"""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from gsgdsl.induction.grouping import SENTENCE
from gsgdsl.induction.whole.outlines import Outline, Outlines
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.patterns import NIL
from gsgdsl.induction.writing.printer import print_pattern
from gsgdsl.induction.writing.statements import (
    Clause,
    Comment,
    Constituent,
    Nonterminal,
    Preterminal,
    Production,
    Statement,
)
from gsgrt.forms.terms import Term
from gsgrt.inputs.words import Splitter

FILLER_WEIGHT = 2
LONGEST_NAME = 2
# A unit in more of the outlines gathers the small words. Those are no sign of the topic.
COMMON = 1 / 3
FIRM = 300, 300  # a concentration, since an outline's few pairs cannot show how much a unit is said
BY_SYMBOL = ("symbol",)  # the library's feature


def units_of(outlines: Outlines) -> dict[Term, list[Term]]:
    """Each goes by one of its symbols. What every outline has needs no word."""
    places: dict[Term, list[int]] = defaultdict(list)
    for number, outline in enumerate(outlines.outlines):
        for symbol in outline.symbols:
            places[symbol].append(number)
    together: dict[tuple[int, ...], list[Term]] = defaultdict(list)
    for symbol, numbers in places.items():
        if len(numbers) < len(outlines.outlines):
            together[tuple(numbers)].append(symbol)
    return {max(unit, key=outlines.named.__contains__): unit for unit in together.values()}


class WholeWriter:
    def __init__(self, outlines: Outlines, splitter: Splitter) -> None:
        self.outlines, self.splitter, self.units = outlines, splitter, units_of(outlines)
        self.taken = set(library("whole"))
        self.sorts = {sort: self.fresh("Any", sort) for sort in outlines.copied}
        self.names = {unit: self.fresh("", unit.text) for unit in self.units}
        self.mixtures: dict[tuple[str, ...], str] = {}

    def fresh(self, prefix: str, text: str) -> str:
        """A category's name, with no `_` but before a number, so that endings can be added."""
        words = re.findall("[A-Za-z0-9]+", text) or [
            unicodedata.name(sign, "").title().split(" ")[0].replace("-", "") for sign in text[:3]
        ]
        stem = prefix + "".join(word[:1].upper() + word[1:] for word in words)
        stem = stem if stem[:1].isalpha() and not stem.startswith("Word") else f"Unit{stem}"
        tries = (f"{stem}_{number}" if number > 1 else stem for number in itertools.count(1))
        self.taken.add(name := next(name for name in tries if name not in self.taken))
        return name

    def slot(self, sort: str) -> Iterator[Statement]:
        name = self.sorts[sort]
        ways = [Preterminal(f"{name}_known", BY_SYMBOL, from_lexicon=True, longest=LONGEST_NAME)]
        for kind, most in self.outlines.copied[sort].items():
            copies = kind.name.lower()
            ways.append(Preterminal(f"{name}_{copies}", copies=copies, longest=most))
        yield from ways
        yield Nonterminal(name, [Production([Constituent(way.name)]) for way in ways])

    def unit(self, unit: Term) -> Iterator[Statement]:
        word, is_named = f"{self.names[unit]}_word", unit in self.outlines.named
        has_unit = [unit in outline.symbols for outline in self.outlines.outlines]
        if is_named or sum(has_unit) <= COMMON * len(has_unit):
            yield Preterminal(word, BY_SYMBOL, from_lexicon=is_named, longest=1, loose=True)
            rule = Production([Constituent(word, Clause(NIL, unit))])
        else:
            yield Preterminal(word, longest=1)
            rule = Production([Constituent(word)], NIL)
        if others := [print_pattern(symbol) for symbol in self.units[unit] if symbol != unit]:
            rule = rule._replace(comment=f"with {', '.join(others)}")
        yield Nonterminal(self.names[unit], [rule])

    def rules(self, outline: Outline) -> Iterator[Statement]:
        """Outlines with the same units share the category of their words."""
        units = tuple(sorted(self.names[s] for s in outline.symbols if s in self.names))
        is_new = units not in self.mixtures
        word, rules = self.mixtures.setdefault(units, f"Word{len(self.mixtures) + 1}"), []
        for order, pair in outline.orders.items():
            children = [words := Constituent(word, NIL, "*" if order else "+")]
            for slot in order:
                children += [Constituent(self.sorts[slot.sort], slot.part), words]
            example = self.splitter.join(pair.words)
            rules.append(Production(children, outline.pattern, example=example))
        yield Comment(f"{len(outline.pairs)} pairs" if outline.pairs[1:] else "1 pair")
        yield Nonterminal(SENTENCE, rules)
        if is_new:
            ways = [Production([Constituent(unit)]) for unit in units]
            ways.append(Production([Constituent("Other")], weight=FILLER_WEIGHT))
            yield Nonterminal(word, ways, concentration=FIRM)

    def statements(self) -> Iterator[Statement]:
        yield from library("whole").values()
        if self.sorts:
            yield Comment("Slots: one category for each sort of name, number or text.")
        for sort in self.sorts:
            yield from self.slot(sort)
        if self.units:
            yield Comment(
                "Units: a symbol, or several that go together. Training learns the words."
            )
        for unit in self.units:
            yield from self.unit(unit)
        yield Comment("Forms. Each word of a sentence is in a slot, or says a unit, or is filler.")
        for outline in self.outlines.outlines:
            yield from self.rules(outline)
