"""Finds the known words and phrases that an unknown word may have been meant for."""

from __future__ import annotations

import itertools
import re
import unicodedata
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from operator import eq

SHORTEST_STEM, LONGEST_ENDING = 4, 3
# Costs, in log probability. A short word is one letter away from many real ones.
RESPELLING, DOUBLING, SWAP, OMISSION, SUBSTITUTION, FIRST_LETTER = 0.5, 2.0, 3.0, 4.0, 6.0, 3.0
SHORTEST_TYPO, SHORTEST_SUBSTITUTION, SHORTEST_FIRST_LETTER, SHORTEST_TWO_TYPOS = 4, 5, 6, 8
MOST_LETTERS, LONGEST_WORD = 60, 40
# Letters that no decomposition takes to a plain one.
PLAIN_LETTERS = str.maketrans(
    {"\u0131": "i", "\u00f8": "o", "\u0142": "l", "\u0111": "d", "\u00e6": "ae", "\u0153": "oe"}
)
UNSEEN = re.compile(r"[\u0300-\u036f\s_'\u2019/&-]|(?<![0-9])[.,]|[.,](?![0-9])")

Phrase = tuple[str, ...]


def key_of(text: str) -> str:
    """Without case, accents, spaces, hyphens, apostrophes or full stops."""
    if text.isascii() and text.isalnum():
        return text.lower()
    return UNSEEN.sub("", unicodedata.normalize("NFKD", text.casefold())).translate(PLAIN_LETTERS)


def is_spelled(word: str) -> bool:
    """As `isalpha`, but Thai and the scripts of India write vowels as marks."""
    return word.isalpha() or (bool(word) and all(unicodedata.category(c)[0] in "LM" for c in word))


def shared_letters(word: str, other: str) -> int:
    """How many they begin with."""
    return [*map(eq, word, other), False].index(False)


def squeezed(key: str) -> str:
    return "".join(letter for letter, _ in itertools.groupby(key))


def may_be_slip(key: str) -> bool:
    return SHORTEST_TYPO <= len(key) <= LONGEST_WORD and not any(map(str.isdigit, key))


def typos(key: str, letters: str, places: range | None = None) -> Iterator[tuple[str, float]]:
    """What is one slip away, with its cost. This takes no longer for a million known words."""
    for at in range(len(key) + 1) if places is None else places:
        if not at and len(key) < SHORTEST_FIRST_LETTER:
            yield key[1::-1] + key[2:], SWAP + FIRST_LETTER
            continue
        before, after, extra = key[:at], key[at:], FIRST_LETTER * (not at)
        yield from ((before + letter + after, OMISSION + extra) for letter in letters)
        if after:
            yield before + after[1:], OMISSION + extra
            yield before + after[1::-1] + after[2:], SWAP + extra
        if after and len(key) >= SHORTEST_SUBSTITUTION:
            yield from ((before + letter + after[1:], SUBSTITUTION + extra) for letter in letters)


class Beginnings:
    """Knows how the texts of a list begin."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.texts = [*sorted(texts), ""]

    def __contains__(self, start: str) -> bool:
        return self.texts[bisect_left(self.texts, start, 0, len(self.texts) - 1)].startswith(start)

    def longest(self, text: str) -> int:
        """How much of it some text begins with. That one is beside it in the order."""
        at = bisect_left(self.texts, text, 0, len(self.texts) - 1)
        return max(shared_letters(text, self.texts[at - 1]), shared_letters(text, self.texts[at]))


class Keys:
    """Finds the keys that are one slip from another. All before and after a slip is right."""

    def __init__(self, keys: Collection[str], letters: str) -> None:
        self.keys, self.letters = keys, letters
        self.starts, self.ends = Beginnings(keys), Beginnings(key[::-1] for key in keys)

    def near(self, key: str) -> list[tuple[str, float]]:
        first = max(len(key) - self.ends.longest(key[::-1]) - 2, 0)
        places = range(first, self.starts.longest(key) + 1)
        return [typo for typo in typos(key, self.letters, places) if typo[0] in self.keys]


def longest_ending_in(counts: Counter[str]) -> int:
    """A language of long words has long endings."""
    length = sum(len(word) * count for word, count in counts.items()) / (counts.total() or 1)
    return min(max(2 * (int(length) - LONGEST_ENDING), LONGEST_ENDING), 2 * LONGEST_ENDING)


class Stems:
    def __init__(self, counts: Counter[str], longest_ending: int = LONGEST_ENDING) -> None:
        self.counts, self.longest_ending = counts, longest_ending
        self.by_start: dict[str, list[str]] = {}
        for word in counts:
            self.by_start.setdefault(word[:SHORTEST_STEM], []).append(word)

    def relative(self, word: str) -> str:
        """The known word that differs least from an unknown one in its ending, or that one."""
        if word in self.counts or not is_spelled(word):
            return word
        ranked = []
        for other in self.by_start.get(word[:SHORTEST_STEM], ()):
            shared = shared_letters(word, other)
            if max(len(word), len(other)) - shared <= self.longest_ending:
                ranked.append((len(word) + len(other) - 2 * shared, -self.counts[other], other))
        return min(ranked)[2] if ranked else word


class Speller:
    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self.phrases: dict[str, list[Phrase]] = defaultdict(list)  # by key
        words: dict[str, None] = {}
        for phrase in phrases:
            keys = list(map(key_of, phrase))
            self.phrases["".join(keys)].append(phrase)
            words |= dict.fromkeys(keys)
        self.squeezed: dict[str, list[str]] = defaultdict(list)
        for key in words:
            self.squeezed[squeezed(key)].append(key)
        letters = Counter(itertools.chain.from_iterable(itertools.islice(words, 10_000)))
        usual = "".join(c for c, _ in letters.most_common(MOST_LETTERS) if is_spelled(c))
        self.words, self.short_words = Keys(words, usual), Keys(self.squeezed, usual)
        self.beginnings = Beginnings(self.phrases)

    def near(self, key: str) -> dict[str, float]:
        """The keys of the known words that this may be a slip for, each with its least cost."""
        if not may_be_slip(key):
            return {}
        found = [(cost, other) for other, cost in self.words.near(key)]
        short = squeezed(key)
        found += [(DOUBLING, other) for other in self.squeezed.get(short, ())]
        for other, cost in self.short_words.near(short) if len(key) >= SHORTEST_TWO_TYPOS else ():
            found += [(DOUBLING + cost, whole) for whole in self.squeezed[other]]
        return {other: cost for cost, other in sorted(found, reverse=True) if other != key}
