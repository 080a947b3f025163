"""Reads a lexicon in the light of the training forms, which show what its symbols must be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from gsgrt.forms.notations import Notation
from gsgrt.forms.notations.json_values import KEYWORDS
from gsgrt.forms.terms import Kind, Term, apply, bag, name, parts
from gsgrt.knowledge.gazetteer import spelling_of
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.lexicon import Entry, leaves, read_entry, read_symbol
from gsgrt.knowledge.vocabulary import symbols_in


class Settler:
    def __init__(
        self,
        entries: Sequence[Entry],
        atoms: set[Term],
        heads: Collection[tuple[Term, int]],
        notation: Notation,
    ) -> None:
        self.notation, self.atoms = notation, atoms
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
            is_name = entry.symbol.text.startswith(head.text) and self.listed_heads[head] <= 1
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


def looked_up(knowledge: Knowledge, symbols: Iterable[Term], notation: Notation) -> list[Entry]:
    """What the gazetteers have for these symbols, and a sample of the rest."""
    spellings = sorted(set(map(spelling_of, symbols)))
    found = (
        listing
        for gazetteer in knowledge.gazetteers
        for listings in (gazetteer.sample, *map(gazetteer.by_symbol, spellings))
        for listing in listings
    )
    return [read_entry(notation, listing) for listing in dict.fromkeys(found)]


def settled(knowledge: Knowledge, forms: Iterable[Term], notation: Notation) -> Knowledge:
    """An entry for a whole part is also a belief in it, and one for its atom if it has just one."""
    if not (knowledge.lexicon or knowledge.gazetteers):
        return knowledge
    forms, met = [*forms, *knowledge.beliefs], list[Entry]()
    if knowledge.gazetteers:
        symbols = {part for form in forms for part in parts(form)}
        met = looked_up(knowledge, symbols.union(s.symbol for s in knowledge.signatures), notation)
    settler = Settler([*knowledge.lexicon, *met], *symbols_in(forms), notation)
    entries = [one for entry in knowledge.lexicon for one in settler.entries(entry)]
    earlier = set(entries)
    entries += (one for entry in met for one in settler.entries(entry) if one not in earlier)
    known = set(knowledge.beliefs)
    wholes = dict.fromkeys(e.symbol for e in entries if e.symbol.kids and e.symbol not in known)
    return replace(knowledge, lexicon=entries, beliefs=[*knowledge.beliefs, *wholes])
