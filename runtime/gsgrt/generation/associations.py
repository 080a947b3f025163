"""What the training sentences seldom put together, such as two words in a row."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator

Pair = tuple[Hashable, Hashable]
SMOOTHING = 0.2  # added to each count
NOISE = 0.4  # of a log ratio, that is put down to chance


class Associations:
    """Each event gives several pairs, which differ in their right sides."""

    def __init__(self, events: Iterable[list[Pair]], rivals: Collection[Hashable] = ()) -> None:
        """The `rivals` are left sides among which the right side chooses, as "a" and "an" are."""
        self.rivals = rivals
        seen = list(filter(None, events))
        self.total, self.lefts = len(seen) or 1, Counter(pairs[0][0] for pairs in seen)
        self.pairs = Counter(itertools.chain(*seen))
        self.rights = Counter(right for _, right in self.pairs.elements())

    def cost(self, pairs: list[Pair]) -> float:
        """The negative pointwise mutual information of those that are rarer than by chance."""
        cost = 0.0
        for left, right in pairs:
            chance = self.lefts[left] * self.rights[right] / self.total
            if left in self.rivals:
                chance = max(chance, *(self.pairs[rival, right] for rival in self.rivals))
            cost += max(
                math.log((chance + SMOOTHING) / (self.pairs[left, right] + SMOOTHING)) - NOISE, 0
            )
        return cost


def junction(before: str, after: str) -> list[Pair]:
    """Where two texts meet: a word with the next, and with its first letter."""
    words = [*before.lower().split()[-1:], *after.lower().split()[:1]]
    if len(words) < 2:
        return []
    left, right = ("0" if word.isdigit() and word != "1" else word for word in words)
    return [(left, right), (left, (right[0],))]


def junctions_in(sentence: str) -> Iterator[list[Pair]]:
    return itertools.starmap(junction, itertools.pairwise(sentence.split()))
