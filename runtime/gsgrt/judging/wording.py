"""How like those of training a sentence's words are, in the roles that a derivation gives them.

Each word has a log ratio: its probability in its role, against that in a background that knows
only that training's words are common ones. Outside copied text, its role is to be in this kind of
sentence. Inside, it is to be in this slot.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.parameters import Learned

UNKNOWN_SHARE = 0.45  # of the words of a request on another topic, which training lacks


class Unigrams:
    """Smoothed by Witten and Bell's method."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self.counts, self.total = counts, sum(counts.values()) + len(counts)

    def probability(self, word: str, lower: float) -> float:
        weight = self.counts.get(word, 0) + len(self.counts) * lower
        return weight / self.total if self.total else lower


class WordRatios:
    def __init__(self, learned: Learned) -> None:
        self.counts, wording = learned.vocabulary.words, learned.wording
        self.spread = sum(map(math.sqrt, self.counts.values()))
        self.kinds = {kind: Unigrams(counts) for kind, counts in wording.kinds.items()}
        self.slots = {slot: Unigrams(counts) for slot, counts in wording.slots.items()}
        self.any_kind = Unigrams(sum(map(Counter, wording.kinds.values()), Counter()))
        self.outside = lru_cache(KEPT_WORDS)(self._outside)
        self.inside = lru_cache(KEPT_WORDS)(self._inside)

    def usual(self, word: str) -> float:
        count = self.counts[word]
        return (1 - UNKNOWN_SHARE) * math.sqrt(count) / self.spread if count else UNKNOWN_SHARE

    def ratio(self, word: str, probability: float) -> float:
        return math.log(probability / self.usual(word))

    def _outside(self, word: str, kind: str) -> float:
        probability = self.any_kind.probability(word, self.usual(word))
        if kind in self.kinds and len(self.kinds) > 1:
            probability = self.kinds[kind].probability(word, probability)
        return self.ratio(word, probability)

    def _inside(self, word: str, slot: str) -> float:
        return self.ratio(
            word, self.slots.get(slot, Unigrams({})).probability(word, self.usual(word))
        )

    def is_new_to(self, slot: str, word: str) -> bool:
        return slot not in self.slots or word not in self.slots[slot].counts
