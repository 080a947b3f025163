"""What the span scores see of each word. Saved weights depend on it, so it may not change."""

from __future__ import annotations

import itertools
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from gsgrt.engine.span_scores import SpanScores
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import values_in
from gsgrt.search.reading import Sentence
from gsgrt.search.spelling import Phrase, key_of

STEM, ENDING, MOST_DIGITS = 5, 3, 5
FOLLOWING = 0x9E3779B9  # marks the later words of a phrase

Look = tuple[int, int, int, int, int, float]  # as gsg_word in csrc/api.h


def hashed(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "surrogatepass")) | 4  # the least numbers are taken


def shape_of(typed: str) -> str:
    """As in "Xx" for "Paris", "dddd" for "1984" and "dx" for "9pm"."""
    if typed.isdigit():
        return "d" * min(len(typed), MOST_DIGITS)
    kinds = (
        "d" if c.isdigit() else "X" if c.isupper() else "x" if c.isalpha() else c for c in typed
    )
    return "".join(kind for kind, _ in itertools.groupby(kinds))


@lru_cache(maxsize=50_000)
def hashes_of(word: str, typed: str, is_number: bool) -> tuple[int, int, int, int]:
    key = key_of(word) or word
    ending = hashed(key[-ENDING:]) if len(key) > ENDING else 0
    shape = "d" if is_number and typed.isalpha() else shape_of(typed)
    return hashed(word), hashed(key[:STEM]), ending, hashed(shape)


def lexicon_classes(
    tables: Tables, knowledge: Knowledge, forms: Iterable[Term]
) -> dict[Phrase, int]:
    """Phrases are alike if their symbols have the same types or sorts, or else the same slots."""
    slots, mark = defaultdict[Term, Counter[str]](Counter), tables.notation_spec.sort_mark
    for form in (*knowledge.beliefs, *forms):
        for slot, atom in values_in(form):
            slots[atom][f"{slot.symbol.text} {slot.position}"] += 1
    types = {symbol: " ".join(own) for symbol, own in knowledge.signatures}

    def class_of(symbol: Term) -> str:
        if mark and mark in symbol.text:
            return symbol.text.rpartition(mark)[2]
        if symbol.kids:
            return f"{symbol.kids[0].text} 1"
        return types.get(symbol) or max(
            sorted(slots[symbol]), key=slots[symbol].__getitem__, default=""
        )

    # If the pairs put all the listed strings that they have in one slot, the others are like them.
    strings = {class_of(e.symbol) for e in knowledge.lexicon if e.symbol.kind == Kind.STRING} - {""}
    usual, found = "".join(strings) * (len(strings) == 1), defaultdict[Phrase, set[str]](set)
    for entry in knowledge.lexicon:
        own = class_of(entry.symbol) or usual * (entry.symbol.kind == Kind.STRING)
        found[tables.splitter.split(entry.phrase).words].add(own)
    return {words: hashed("\t".join(sorted(own))) for words, own in found.items() if words}


class Looker:
    def __init__(self, tables: Tables, counts: Counter[str], scores: SpanScores) -> None:
        self.number, self.counts, self.classes = tables.splitter.number, counts, scores.classes
        self.sees_case = scores.sees_case
        self.longest = {words[0]: len(words) for words in sorted(self.classes, key=len)}

    def listed(self, words: Sequence[str]) -> list[int]:
        """The class of the longest phrase of the lexicon at each word, from the left."""
        found, start = [0] * len(words), 0
        while self.longest and start < len(words):
            if not (longest := self.longest.get(words[start])):
                start += 1
                continue
            ends = range(min(start + longest, len(words)), start, -1)
            end = next((e for e in ends if tuple(words[start:e]) in self.classes), start + 1)
            if own := self.classes.get(tuple(words[start:end])):
                found[start:end] = [own] + [own ^ FOLLOWING] * (end - start - 1)
            start = end
        return found

    def looks(self, sentence: Sentence) -> list[Look]:
        """An unknown word has the stem and the class of its likeliest correction, and is that
        very word if it was only spelled another way."""
        meant, text = list(sentence.words), sentence.text
        counts = [self.counts[word] for word in meant]
        for start, end, phrase, cost in sorted(sentence.aliases, key=lambda alias: -alias.cost):
            if end - start == 1 and start in sentence.unknown and phrase not in sentence.loans:
                meant[start], counts[start] = phrase[-1], self.counts[phrase[-1]] * (cost < 1)
        classes = self.listed(meant)
        for start, end, phrase, _ in sentence.aliases:
            if not any(classes[start:end]) and (own := self.classes.get(phrase)):
                classes[start:end] = [own] + [own ^ FOLLOWING] * (end - start - 1)
        found: list[Look] = []
        columns = zip(sentence.words, meant, text.spans, classes, counts, strict=True)
        for word, other, span, listed, count in columns:
            typed = text.text[span[0] : span[1]] if self.sees_case else word
            found.append((*hashes_of(other, typed, bool(self.number(word))), listed, count))
        return found
