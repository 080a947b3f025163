"""Writes a rule for each outline. Its words come in any order, each from one of its units.

A unit is a symbol, or a fixed fragment: several symbols that no outline has apart.
"""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from gsgdsl.induction.grouping import SENTENCE
from gsgdsl.induction.phrasing import atom_text
from gsgdsl.induction.whole.outlines import Outline, Outlines
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.terms import Term
from gsgrt.inputs.words import Splitter

FILLER_WEIGHT = 2
LONGEST_NAME = 2
# A unit in more of the outlines gathers the small words. Those are no sign of the topic.
COMMON = 1 / 3
# An outline has too few pairs to show how often it comes, or how much each of its units is said.
EVEN, FIRM = "concentration 100000 1000", "concentration 300 300"


def units_of(found: Outlines) -> dict[Term, list[Term]]:
    """Each goes by one of its symbols. What every outline has needs no word."""
    places: dict[Term, list[int]] = defaultdict(list)
    for number, outline in enumerate(found.outlines):
        for symbol in outline.symbols:
            places[symbol].append(number)
    together: dict[tuple[int, ...], list[Term]] = defaultdict(list)
    for symbol, numbers in places.items():
        if len(numbers) < len(found.outlines):
            together[tuple(numbers)].append(symbol)
    return {max(own, key=found.named.__contains__): own for own in together.values()}


class WholeWriter:
    def __init__(self, found: Outlines, splitter: Splitter) -> None:
        self.found, self.splitter, self.units = found, splitter, units_of(found)
        self.taken = {SENTENCE, "Filler", "Other"}
        self.sorts = {sort: self.fresh("Any", sort) for sort in found.copied}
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

    def slots(self) -> Iterator[str]:
        for sort, name in self.sorts.items():
            settings = f"given symbol from lexicon up to {LONGEST_NAME} words"
            yield f"preterminal {name}_known {settings}"
            ways = [f"{name}_known"]
            for kind, most in self.found.copied[sort].items():
                ways.append(copier := f"{name}_{kind.name.lower()}")
                yield f"preterminal {copier} copies {kind.name.lower()} up to {most} words"
            yield " -> ".join([name, *ways])

    def unit(self, unit: Term) -> Iterator[str]:
        name, others = self.names[unit], [atom_text(s) for s in self.units[unit] if s != unit]
        remark = f"  # with {', '.join(others)}" * bool(others)
        is_named, outlines = unit in self.found.named, self.found.outlines
        if is_named or sum(unit in one.symbols for one in outlines) <= COMMON * len(outlines):
            source = " from lexicon" * is_named
            yield f"preterminal {name}_word given symbol{source} up to 1 word loose"
            yield f"{name} -> {name}_word:(nil -> {atom_text(unit)}){remark}"
        else:
            yield f"preterminal {name}_word up to 1 word"
            yield f"{name} -> {name}_word for nil{remark}"

    def rules(self, outline: Outline) -> Iterator[str]:
        """Outlines with the same units share the category of their words."""
        units = tuple(sorted(self.names[s] for s in outline.symbols if s in self.names))
        is_new = units not in self.mixtures
        word = self.mixtures.setdefault(units, f"Word{len(self.mixtures) + 1}")
        yield f"\n# {len(outline.pairs)} pair{'s' * (len(outline.pairs) > 1)}"
        for order, pair in outline.orders.items():
            slots = "".join(f" {self.sorts[slot.sort]}:{slot.part} {word}:(nil)*" for slot in order)
            example = quote(self.splitter.join(pair.words), '"')
            yield f"{SENTENCE} -> {word}:(nil){'*' if order else '+'}{slots}"
            yield f"  for {outline.pattern}"
            yield f"  e.g. {example}"
        if is_new:
            yield " -> ".join([f"{word} {FIRM}", *units, f"Other weight {FILLER_WEIGHT}"])

    def lines(self) -> Iterator[str]:
        yield f"\n{SENTENCE} {EVEN}"
        yield "feature symbol: $c -> $c"
        yield "preterminal Filler up to 1 word"
        yield "Other -> Filler for nil  # the words outside slots are given the form nil"
        if self.sorts:
            yield "\n# Slots: one category for each sort of name, number or text."
            yield from self.slots()
        if self.units:
            yield "\n# Units: a symbol, or several that go together. Training learns the words."
        for unit in self.units:
            yield from self.unit(unit)
        yield "\n# Forms. Each word of a sentence is in a slot, or says a unit, or is filler."
        for outline in self.found.outlines:
            yield from self.rules(outline)
