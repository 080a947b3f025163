"""The entries of a model's gazetteers that training has not met, and so has no counts for.

Each sentence looks its own up, and the preterminals that take a lexicon read them as copies.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from gsgrt.engine.copied_values import Aliases
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term
from gsgrt.knowledge.gazetteer import folded, spelling_of
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import values_in
from gsgrt.knowledge.lexicon import Entry, Listing, leaves, read_entry
from gsgrt.knowledge.settling import Settler, looked_up
from gsgrt.knowledge.sorts import Key, Sort, kind_of
from gsgrt.knowledge.vocabulary import Vocabulary

KEPT = 256  # answers of each kind

Phrase = tuple[str, ...]


class ListedNames:
    def __init__(self, tables: Tables, vocabulary: Vocabulary, knowledge: Knowledge) -> None:
        self.tables, self.vocabulary, self.gazetteers = tables, vocabulary, knowledge.gazetteers
        self.met, self.atoms = set(knowledge.lexicon), set(vocabulary.atoms)
        sample = looked_up(knowledge, (), tables.notation)
        self.settler = Settler(sample, self.atoms, vocabulary.heads, tables.notation)
        # Training drops the entries for parts with one atom, if rules can build those.
        self.has_small_parts = any(is_small_part(entry.symbol) for entry in self.met)
        self.takers = [n for n, family in enumerate(tables.families) if family.from_lexicon]
        self.sorts: dict[Key, Sort] = {}
        self.longest = max(gazetteer.longest for gazetteer in self.gazetteers)
        self.mentions, self.symbols = (
            lru_cache(KEPT)(self._mentions),
            lru_cache(KEPT)(self._symbols),
        )
        self.like = lru_cache(KEPT)(self._like)

    def learn(self, learned: Learned) -> None:
        """A name goes to the preterminals that training gave names, and to slots of its sort."""
        names = self.atoms.difference(self.vocabulary.fillers, self.settler.heads)
        counts = {n: learned.hdps[self.tables.families[n].name].counts for n in self.takers}
        naming = [n for n in counts if any(names.intersection(c.path[:1]) for c in counts[n])]
        self.takers = naming or self.takers
        self.sorts = {sort.key: sort for sort in learned.sorts}

    def entries(self, listings: Iterable[Listing]) -> list[Entry]:
        read = (read_entry(self.tables.notation, listing) for listing in listings)
        entries = dict.fromkeys(own for entry in read for own in self.settler.entries(entry))
        return [entry for entry in entries if entry not in self.met]

    def spelled(self, key: str) -> Iterator[tuple[Phrase, Term]]:
        """The entries whose phrases may fold to this."""
        for entry in self.entries(own for g in self.gazetteers for own in g.by_phrase(key)):
            yield self.tables.splitter.split(entry.phrase).words, entry.symbol

    def _symbols(self, phrase: Phrase) -> list[Term]:
        return [
            symbol for words, symbol in self.spelled(folded("".join(phrase))) if words == phrase
        ]

    def _like(self, symbol: Term) -> list[Entry]:
        """The entries whose symbols may have the same atoms."""
        spelling = spelling_of(symbol)
        return self.entries(own for g in self.gazetteers for own in g.by_symbol(spelling))

    def phrases(self, symbol: Term) -> list[str]:
        return [entry.phrase for entry in self.like(symbol) if entry.symbol == symbol]

    def spans(
        self, keys: Sequence[str], around: int | None = None
    ) -> Iterator[tuple[int, int, str]]:
        """Those of the folded words that may be a phrase, and that hold the word `around`."""
        for start in range(len(keys) if around is None else around + 1):
            key = ""
            for end in range(start + 1, len(keys) + 1):
                if len(key := key + keys[end - 1]) > self.longest:
                    break
                for gazetteer in self.gazetteers if around is None or around < end else ():
                    if gazetteer.has_phrase(key):
                        yield start, end, key
                        break

    def _mentions(self, words: Phrase) -> list[tuple[int, int, Phrase]]:
        spans = self.spans(list(map(folded, words)))
        return [(a, b, words[a:b]) for a, b, _ in spans if self.symbols(words[a:b])]

    def is_offered(self, symbol: Term) -> bool:
        return self.has_small_parts or not is_small_part(symbol)

    def copies(
        self, words: Phrase, aliases: Aliases
    ) -> Iterator[tuple[int, int, int, Term, float]]:
        """A symbol's phrases are equally probable."""
        spans = ((*mention, 0.0, False) for mention in self.mentions(words))
        for start, end, phrase, cost, _ in (*spans, *aliases) if self.takers else ():
            for symbol in filter(self.is_offered, self.symbols(phrase)):
                score = -math.log(len(self.phrases(symbol)) + 1) - cost
                yield from ((taker, start, end, symbol, score) for taker in self.takers)

    def sayings(self, symbol: Term) -> list[str]:
        splitter = self.tables.splitter
        phrases = self.phrases(symbol) if self.is_offered(symbol) else ()
        return [splitter.join(splitter.split(phrase).words) for phrase in phrases]

    def is_misplaced(self, slot: Key, atom: Term) -> bool:
        """Whether the lexicon has it only in slots of another sort. See `knowledge/sorts.py`."""
        sort = self.sorts.get(slot)
        if not sort or sort.open_kinds & kind_of(atom) or atom in self.atoms:
            return False
        parts = (entry.symbol for entry in self.like(atom) if entry.symbol.kids)
        homes = [
            self.sorts.get(key) for part in parts for key, own in values_in(part) if own == atom
        ]
        return bool(homes) and all(home and home.number != sort.number for home in homes)


def is_small_part(symbol: Term) -> bool:
    return not symbol.is_atom and len(leaves(symbol)) == 1


def listed_names(
    tables: Tables, vocabulary: Vocabulary, knowledge: Knowledge
) -> ListedNames | None:
    return ListedNames(tables, vocabulary, knowledge) if knowledge.gazetteers else None
