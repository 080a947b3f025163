"""Reads each word of a sentence as one that the model knows, where it can."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Container
from typing import NamedTuple

from gsgrt.inputs.words import Words
from gsgrt.knowledge.vocabulary import Vocabulary

# A word seen at most this often may still have a meaning that training did not show.
RARE = 3
SHORTEST_STEM, LONGEST_ENDING = 4, 3


class Sentence(NamedTuple):
    """What the search is given. Copies come from `text`, and all else sees `words`.

    In the paper's model any phrase can mean anything, at a cost. A familiar word almost never
    does, and those readings are most of the search. So `guessable` says for each word whether it
    may take a meaning that it never had. It is empty if all may.
    """

    text: Words
    words: tuple[str, ...]
    guessable: tuple[bool, ...]

    def without(self, dropped: Container[int]) -> Sentence:
        return Sentence(
            self.text.without(dropped),
            tuple(word for n, word in enumerate(self.words) if n not in dropped),
            tuple(may for n, may in enumerate(self.guessable) if n not in dropped),
        )


class Stems:
    def __init__(self, counts: Counter[str]) -> None:
        self.counts = counts
        self.by_start: dict[str, list[str]] = {}
        for word in counts:
            self.by_start.setdefault(word[:SHORTEST_STEM], []).append(word)

    def relative(self, word: str) -> str:
        """The known word that differs least from an unknown one in its ending, or that one."""
        if word in self.counts or not word.isalpha():
            return word
        ranked = []
        for other in self.by_start.get(word[:SHORTEST_STEM], ()):
            differing = (n for n, (a, b) in enumerate(zip(word, other, strict=False)) if a != b)
            shared = next(differing, min(len(word), len(other)))
            if max(len(word), len(other)) - shared <= LONGEST_ENDING:
                ranked.append((len(word) + len(other) - 2 * shared, -self.counts[other], other))
        return min(ranked)[2] if ranked else word


class WordReader:
    def __init__(
        self, vocabulary: Vocabulary, refinements: Collection[str], inflected: set[str]
    ) -> None:
        self.vocabulary, self.refinements, self.inflected = vocabulary, refinements, inflected
        self.stems = Stems(Counter(dict.fromkeys(vocabulary.listed, 1)) + vocabulary.words)

    def read(self, text: Words) -> Sentence:
        words = tuple(map(self.known_as, text.words))
        guessable = map(self.is_guessable, words if "senses" in self.refinements else ())
        return Sentence(text, words, tuple(guessable))

    def known_as(self, word: str) -> str:
        is_stemmed = "stems" in self.refinements and word not in self.inflected
        return self.stems.relative(word) if is_stemmed else word

    def is_guessable(self, word: str) -> bool:
        return self.vocabulary.familiarity(word) <= RARE and any(map(str.isalnum, word))
