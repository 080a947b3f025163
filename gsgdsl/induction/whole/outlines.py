"""Outlines: whole forms, with a typed slot in place of each name, number or text that is said."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgdsl.induction.formalism import Formalism
from gsgdsl.induction.phrasing import SLOT_LETTERS, PatternBuilder
from gsgdsl.induction.trees import Node, TreePair, walk
from gsgdsl.induction.writing.patterns import is_within_limits, nth_label, part
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term
from gsgrt.knowledge.given import Knowledge

SAID_SHARE = 0.25  # of a type's atoms must stand in their sentences, for it to have slots
RECURRING, REWORDED = 0.9, 0.5
MOST_SLOTS = 5  # each doubles the variants of a rule
SPACED = re.compile(r"(.+)[.:/][^.:/]+")  # a name in a namespace


class Blank(NamedTuple):
    """A slot of an outline."""

    part: Term
    sort: str


@dataclass
class Outline:
    pattern: Term
    slots: tuple[Blank, ...]
    symbols: tuple[Term, ...]  # outside its slots
    pairs: list[TreePair] = field(default_factory=list)
    # The orders in which its slots were said, each with the shortest such pair.
    orders: dict[tuple[Blank, ...], TreePair] = field(default_factory=dict)


@dataclass
class Outlines:
    outlines: list[Outline]  # the commonest first
    copied: dict[str, dict[Kind, int]]  # for each sort, the most words of a number or a string
    named: set[Term]  # the symbols that the lexicon has, or that a sentence spells
    recurring: float  # the share of the pairs whose outline another pair has
    reworded: float  # and of those whose words outside slots no other has

    @property
    def are_paraphrased(self) -> bool:
        """Then a new sentence will have an old outline, in words that rules would not foresee."""
        return self.recurring >= RECURRING and self.reworded >= REWORDED


class Finder:
    """Finds atoms in their sentences, and gives a sort to those that could be slots."""

    def __init__(
        self, pairs: Sequence[TreePair], formalism: Formalism, knowledge: Knowledge
    ) -> None:
        self.formalism, self.split = formalism, formalism.splitter.split
        self.phrases: dict[Term, list[tuple[str, ...]]] = defaultdict(list)
        for phrase, symbol, *_ in knowledge.lexicon:
            self.phrases[symbol].append(self.split(phrase).words)
        self.types = {symbol: ts[0] for symbol, ts in knowledge.signatures if len(ts) == 1}
        symbols = {*self.phrases, *(node.symbol for pair in pairs for node in walk(pair.root))}
        self.spaces = {match[1] for s in symbols if (match := SPACED.fullmatch(s.text))}

    def phrases_of(self, atom: Term) -> list[tuple[str, ...]]:
        return [*self.phrases.get(atom, ()), self.split(self.formalism.spelling(atom)).words]

    def start_of(self, atom: Term, pair: TreePair) -> int | None:
        words, number = pair.words, self.formalism.splitter.number
        phrases = self.phrases_of(atom)
        for start, word in enumerate(words):
            if atom.kind == Kind.NUMBER and number(word) == atom.text:
                return start
            if any(phrase and words[start : start + len(phrase)] == phrase for phrase in phrases):
                return start
        return None

    def sort_of(self, atom: Term, parent: Node, position: int) -> str:
        """A name's type, its sort or its namespace, or else the place where the atom is. A name
        that is itself a namespace, or that the lexicon lacks, belongs to the outline."""
        if atom.kind == Kind.NAME:
            mark = self.formalism.notation.spec.sort_mark
            if atom not in self.phrases or atom.text in self.spaces:
                return ""
            if atom in self.types:
                return self.types[atom]
            if mark and mark in atom.text:
                return atom.text.rpartition(mark)[2]
            if match := SPACED.fullmatch(atom.text):
                return match[1]
        is_one_of_several = parent.kind == Kind.APPLY and len(parent.kids) > 1
        return f"{parent.symbol.text or 'value'} {position + 1 if is_one_of_several else ''}"

    def atoms(self, pair: TreePair) -> Iterator[tuple[Node, str, int | None]]:
        """Each that has a sort, with it and with its first word, if it is in the sentence."""
        for parent in walk(Node(Kind.LIST, UNIT, [pair.root])):
            for position, node in enumerate(parent.kids):
                if node.kind <= Kind.STRING and (
                    sort := self.sort_of(node.symbol, parent, position)
                ):
                    yield node, sort, self.start_of(node.symbol, pair)


def outlines_of(pairs: Sequence[TreePair], formalism: Formalism, knowledge: Knowledge) -> Outlines:
    finder = Finder(pairs, formalism, knowledge)
    atoms = [list(finder.atoms(pair)) for pair in pairs]
    uses = Counter(sort for row in atoms for _, sort, _ in row)
    said = Counter(sort for row in atoms for _, sort, start in row if start is not None)
    copied: dict[str, dict[Kind, int]] = {}
    by_pattern: dict[tuple[Term, tuple[Blank, ...]], Outline] = {}
    wordings = Counter[tuple[Term, tuple[str, ...]]]()
    for pair, row in zip(pairs, atoms, strict=True):
        slots: dict[Node, Blank] = {}
        starts: dict[Blank, int | None] = {}
        by_atom: dict[Term, Blank] = {}  # an atom that a form has twice is said once
        for node, sort, start in row:
            is_full = len(by_atom) == MOST_SLOTS and node.symbol not in by_atom
            if is_full or said[sort] < SAID_SHARE * uses[sort]:
                continue
            label = nth_label(SLOT_LETTERS, len(by_atom))
            slot = by_atom.setdefault(node.symbol, Blank(part(label), sort))
            slots[node], starts[slot] = slot, start
            kinds = copied.setdefault(slot.sort, {})
            if start is not None and node.kind != Kind.NAME:
                length = len(finder.split(node.symbol.text).words)
                kinds[node.kind] = min(max(kinds.get(node.kind, 1), length), 80)
        parts = {node: slot.part for node, slot in slots.items()}
        key = PatternBuilder((), parts).pattern(pair.root), tuple(starts)
        symbols = dict.fromkeys(node.symbol for node in walk(pair.root) if node not in slots)
        kept = tuple(symbol for symbol in symbols if symbol not in (UNIT, BRACES, BRACKETS))
        outline = by_pattern.setdefault(key, Outline(*key, kept))
        outline.pairs.append(pair)
        names = {
            word for node in slots for words in finder.phrases_of(node.symbol) for word in words
        }
        wordings[key[0], tuple(word for word in pair.words if word not in names)] += 1
        order = tuple(sorted(starts, key=lambda slot: starts[slot] or 0))
        for way in [order, order[::-1]] if len(order) == 2 else [order]:
            shortest = outline.orders.get(way, pair)
            outline.orders[way] = min(shortest, pair, key=lambda p: len(p.words))
    named = {
        symbol
        for outline in by_pattern.values()
        for symbol in outline.symbols
        if symbol in finder.phrases
        or any(finder.start_of(symbol, pair) is not None for pair in outline.pairs)
    }
    outlines = [outline for outline in by_pattern.values() if is_within_limits(outline.pattern)]
    outlines.sort(key=lambda outline: -len(outline.pairs))
    recurring = sum(len(outline.pairs) for outline in outlines if outline.pairs[1:])
    reworded, total = sum(count == 1 for count in wordings.values()), max(len(pairs), 1)
    return Outlines(outlines, copied, named, recurring / total, reworded / total)
