"""Finds the names that come with a request. Their index is kept by its content, and so serves only
a request that brings the same names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import lru_cache

from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.context import Names
from gsgrt.inputs.words import Given, Words
from gsgrt.readings.spelling import Speller, key_of

# In log probability: a listed name is far likelier in its slot than any other text is.
BONUS = 6.0
KEPT_LISTS, MOST_SPELLINGS = 64, 20


class Index:
    def __init__(self, names: Iterable[str | tuple[str, ...]]) -> None:
        self.values = defaultdict[str, list[str]](list)  # by key
        phrases = []
        for listed in names:
            value, *synonyms = (listed,) if isinstance(listed, str) else listed
            for phrase in (value, *synonyms):
                phrases.append(tuple(phrase.replace("-", " ").split()))
                self.values["".join(map(key_of, phrases[-1]))].append(value)
        self.speller = Speller(phrases)

    def mentions(
        self, words: tuple[str, ...], unknown: Container[int]
    ) -> Iterator[tuple[int, int, str, float]]:
        """Each with the cost of its slips."""
        keys = [{key_of(word): 0.0} for word in words]
        for at in (at for at in range(len(words)) if at in unknown):
            if (key := key_of(words[at])) not in self.speller.words.keys:
                keys[at] |= self.speller.near(key)
        for start in (at for at in range(len(words)) if "" not in keys[at]):
            joined = [("", 0.0)]
            for end in range(start, len(words)):
                longer = ((a + b, x + y) for a, x in joined for b, y in keys[end].items())
                joined = [own for own in longer if own[0] in self.speller.beginnings]
                if not (joined := joined[:MOST_SPELLINGS]):
                    break
                for key, cost in joined if "" not in keys[end] else ():
                    yield from ((start, end + 1, v, cost) for v in self.values.get(key, ()))


index_of = lru_cache(KEPT_LISTS)(Index)


def names_in(
    text: Words, names: Mapping[str, Names], unknown: Container[int], kinds: Mapping[str, Kind]
) -> Iterator[Given]:
    """`kinds` says whether each slot's values are strings or names."""
    for slot, listed in names.items():
        mentions = list(index_of(tuple(listed)).mentions(text.words, unknown))
        for start, end, value, cost in mentions:
            if not any(
                a <= start and end <= b and b - a > end - start and c <= cost
                for a, b, _, c in mentions
            ):
                form = Term(kinds.get(slot, Kind.STRING), value)
                yield Given(start, end, "", form, BONUS - cost / 2, slot)
