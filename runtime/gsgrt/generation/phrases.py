"""The phrases that may take the place of a template's own, each with a cost in log probability."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import permutations

from gsgrt.forms.terms import BRACKETS, Kind, Term, apply
from gsgrt.generation.templates import Piece, Templates
from gsgrt.search.searcher import Searcher
from gsgrt.values.rules import COMPUTED

UNLIKE = 0.7  # for each way in which the new phrase differs from the old
UNLISTED = 3.0  # for moving or replacing a phrase that is no name of its value, such as a verb
UNUSED = 2.5  # for a phrase that only the lexicon has, which lists misspellings too
PLURAL = 5.0  # for putting another number where 1 was, or the reverse
DIGIT = 0.7  # for each of a measure, so that it gets the unit that suits it
MOST_READ = 500  # sentences, for their units
KEPT = 3  # phrases for each piece
KEPT_VALUES = 5000  # whose phrases are remembered

Values = tuple[Term, ...]


def outline_of(phrase: str) -> tuple[object, ...]:
    """What shows how it fits its neighbours: a preposition, a figure or a name, and an ending."""
    return phrase.lower().split()[:1], (phrase[:1].isdigit(), phrase[:1].isupper()), phrase[-1:]


class Phrases:
    def __init__(self, searcher: Searcher, templates: Templates, pieces: list[Piece]) -> None:
        self.searcher, self.tables, self.names = searcher, searcher.tables, templates.names
        self.pieces, self.uses = pieces, defaultdict[Values, Counter[str]](Counter)
        for piece in pieces:
            self.uses[tuple(leaf.value for leaf in piece.leaves)][piece.phrase.lower()] += 1
        self.examples = templates.examples
        self.of_values = lru_cache(KEPT_VALUES)(self._of_values)

    def in_place_of(self, piece: Piece, values: Values) -> list[tuple[float, str]]:
        copies, own = self.tables.families[piece.symbol].copies, piece.leaves[0].value
        if copies != COMPUTED and values == tuple(leaf.value for leaf in piece.leaves):
            phrase, names = piece.phrase.lower(), self.names(own)
            is_stray = len(names) > 1 and phrase not in names  # most likely it is misaligned
            cost = self.rarity(phrase, values) + 2 * UNLISTED * is_stray
            return [(0 if copies else cost, piece.phrase)]
        fixed = UNLISTED * (not copies and piece.phrase.lower() not in self.names(own))
        fixed += PLURAL * ((own.text == "1") != (values[0].text == "1"))
        costs = []
        for phrase, cost in self.of_values(piece.symbol, values + piece.units).items():
            traits = zip(outline_of(phrase), outline_of(piece.phrase), strict=True)
            costs.append((fixed + cost + UNLIKE * sum(new != old for new, old in traits), phrase))
        return sorted(costs)[:KEPT]

    def rarity(self, phrase: str, values: Values) -> float:
        uses = self.uses[values]
        return math.log((max(uses.values(), default=0) + 1) / (uses[phrase] + 1))

    def _of_values(self, symbol: int, values: Values) -> dict[str, float]:
        copies, value = self.tables.families[symbol].copies, values[0]
        if copies == COMPUTED:
            from gsgrt.generation.computed import computed_phrases  # few grammars need it

            used = [piece.phrase for piece in self.pieces if piece.symbol == symbol]
            if value.kind == Kind.NUMBER:  # a unit may be learned from any sentence
                used = [example.sentence for example in self.examples[:MOST_READ]]
            wholes = (
                [apply(BRACKETS, *own) for own in permutations(values)] if values[1:] else values
            )
            texts = (t for own in wholes for t in computed_phrases(self.tables, symbol, own, used))
            return {t: DIGIT * len(t.split()[0]) * (value.kind == Kind.NUMBER) for t in texts}
        if copies == "string":
            return {value.text: 0}
        if copies:
            return dict.fromkeys(self.searcher.copier.sayings(symbol, value), 0)
        names, uses = [] if values[1:] else self.names(value), self.uses[values]
        return {
            phrase: self.rarity(phrase, values)
            + UNLISTED * (phrase not in names) * min(len(names), 2)
            + UNUSED * (phrase not in uses and phrase not in names[:1])
            for phrase in [*uses, *names]
        }
