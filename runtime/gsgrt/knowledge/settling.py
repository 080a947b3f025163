"""Reads a lexicon in the light of the training forms, which show what its symbols must be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from gsgrt.forms.notations import Notation
from gsgrt.forms.notations.json_values import KEYWORDS
from gsgrt.forms.terms import Kind, Term, apply, bag, name
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.lexicon import Entry, read_symbol
from gsgrt.knowledge.vocabulary import symbols_in


def leaves(part: Term) -> list[Term]:
    if part.is_atom:
        return [part]
    return [leaf for kid in part.kids[part.kind != Kind.LAMBDA :] for leaf in leaves(kid)]


class Settler:
    def __init__(self, knowledge: Knowledge, forms: Iterable[Term], notation: Notation) -> None:
        self.notation, entries = notation, knowledge.lexicon
        self.atoms, heads = symbols_in([*forms, *knowledge.beliefs])
        self.heads = {head for head, _ in heads}
        self.bags = {head for head, arity in heads if arity < 0}
        kinds = {atom.kind for atom in self.atoms if atom.text not in KEYWORDS}
        self.has_only_strings = Kind.STRING in kinds and Kind.NAME not in kinds
        self.listed_heads = Counter(e.part.kids[0] for e in entries if e.part and e.part.kids)
        # Any other further column is a count or a remark.
        slots = {entry.slot for entry in entries if entry.slot}
        self.has_slots = any(self.slot_head(slot) in self.heads for slot in slots)

    def slot_head(self, text: str) -> Term:
        return name(read_symbol(text, self.notation).text)

    def atom(self, symbol: Term) -> Term:
        """People leave the quotes off strings, and spreadsheets take them off."""
        if symbol in self.atoms or symbol in self.heads or not symbol.is_atom:
            return symbol
        twins = (Term(kind, symbol.text) for kind in (Kind.STRING, Kind.NAME, Kind.NUMBER))
        is_bare = self.has_only_strings and symbol.kind == Kind.NAME and symbol.text not in KEYWORDS
        unseen = Term(Kind.STRING, symbol.text) if is_bare else symbol
        return next((twin for twin in twins if twin in self.atoms), unseen)

    def part(self, entry: Entry) -> Term | None:
        """A name can look like a part, as `Mercury_(planet)` does."""
        part = entry.part
        if part and part.kids and entry.symbol not in self.atoms:
            head = part.kids[0]
            is_name = entry.symbol.text.startswith(head.text) and self.listed_heads[head] == 1
            return part if head in self.heads or not is_name else None
        if not (entry.slot and self.has_slots):
            return None
        head, atom = self.slot_head(entry.slot), self.atom(entry.symbol)
        if not (entry.is_headed or head in self.heads):
            return None
        return bag(head, [atom]) if head in self.bags else apply(head, atom)

    def entries(self, entry: Entry) -> Iterator[Entry]:
        if not (part := self.part(entry)):
            yield Entry(entry.phrase, self.atom(entry.symbol))
            return
        if len(atoms := leaves(part)) == 1:
            yield Entry(entry.phrase, atoms[0])
        yield Entry(entry.phrase, part)


def settled(knowledge: Knowledge, forms: Iterable[Term], notation: Notation) -> Knowledge:
    """An entry for a whole part is also a belief in it, and one for its atom if it has just one."""
    if not knowledge.lexicon:
        return knowledge
    settler = Settler(knowledge, forms, notation)
    entries = [one for entry in knowledge.lexicon for one in settler.entries(entry)]
    known = set(knowledge.beliefs)
    parts = dict.fromkeys(e.symbol for e in entries if e.symbol.kids and e.symbol not in known)
    return replace(knowledge, lexicon=entries, beliefs=[*knowledge.beliefs, *parts])
