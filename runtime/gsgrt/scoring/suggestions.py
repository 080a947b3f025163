"""Picks the unlabelled sentences from whose forms a model would learn the most.

A sentence's worth is the model's doubt about it, times what its words and pairs of words promise.
One promises more the more doubt there is about all the sentences that have it, and less the more
often training has had it. So an unknown word that many sentences share is worth the most. Each
pick then lowers the promise of what it has, which keeps a batch varied.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence

Phrase = tuple[str, ...]

DECAY = 0.25  # what is left of a phrase's promise after each pick that has it
PAIR = 0.5  # beside a single word
LEAST_DOUBT = 0.01  # so that new words still count where the model is sure


def phrases_of(words: Phrase) -> list[Phrase]:
    return list(dict.fromkeys([*((word,) for word in words), *itertools.pairwise(words)]))


class Worth:
    """Of each sentence, given the picks so far. It never rises."""

    def __init__(
        self,
        sentences: Sequence[Phrase],
        confidences: Iterable[float],
        labelled: Iterable[Phrase],
        listed: Container[str],
    ) -> None:
        """The `listed` words are those of the lexicon and the rules, which count as seen once."""
        self.phrases = list(map(phrases_of, sentences))
        self.doubts = [max(1 - confidence, LEAST_DOUBT) for confidence in confidences]
        seen = Counter(phrase for words in labelled for phrase in phrases_of(words))
        doubted = defaultdict[Phrase, float](float)
        for own, doubt in zip(self.phrases, self.doubts, strict=True):
            for phrase in own:
                doubted[phrase] += doubt
        self.promise = {
            phrase: math.sqrt(doubt)
            * (PAIR if phrase[1:] else 1)
            / (1 + seen[phrase] + all(word in listed for word in phrase))
            for phrase, doubt in doubted.items()
        }

    def of(self, number: int) -> float:
        """A long sentence teaches more, but is less sure to be aligned well."""
        own = self.phrases[number]
        return self.doubts[number] * sum(map(self.promise.__getitem__, own)) / math.sqrt(len(own))

    def pick(self, number: int) -> None:
        for phrase in self.phrases[number]:
            self.promise[phrase] *= DECAY


def best_picks(worth: Worth, count: int) -> list[int]:
    """The worthiest each time. A stale worth is a bound, so few need working out again."""
    waiting = [(-worth.of(number), number) for number in range(len(worth.phrases))]
    heapq.heapify(waiting)
    picks: list[int] = []
    while waiting and len(picks) < count:
        bound, number = heapq.heappop(waiting)
        if (now := -worth.of(number)) > bound:
            heapq.heappush(waiting, (now, number))
        else:
            worth.pick(number)
            picks.append(number)
    return picks
