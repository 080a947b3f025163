"""What the span scores see of each word. Saved weights depend on it, so it may not change."""

from __future__ import annotations

import itertools
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.engine import Engine
from gsgrt.engine.span_scores import SpanScores
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.words import Given
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import values_in
from gsgrt.readings.sentence import Alias, Sentence
from gsgrt.readings.spelling import Phrase, key_of

STEM, ENDING, MOST_DIGITS = 5, 3, 5
FOLLOWING = 0x9E3779B9  # marks the later words of a phrase
ANY_STRING = ("",)  # in place of a phrase: those of a gazetteer that name a string

Word = tuple[int, int, int, int, int, float]  # as gsg_word in csrc/api.h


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


def hashes_of(word: str, typed: str, is_number: bool) -> tuple[int, int, int, int]:
    key = key_of(word) or word
    ending = hashed(key[-ENDING:]) if len(key) > ENDING else 0
    shape = "d" if is_number and typed.isalpha() else shape_of(typed)
    return hashed(word), hashed(key[:STEM]), ending, hashed(shape)


def written_class(symbol: Term, mark: str) -> str:
    """The one that the symbol itself shows, by its sort or its head."""
    if mark and mark in symbol.text:
        return symbol.text.rpartition(mark)[2]
    return f"{symbol.kids[0].text} 1" if symbol.kids else ""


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
        return (
            written_class(symbol, mark)
            or types.get(symbol)
            or max(sorted(slots[symbol]), key=slots[symbol].__getitem__, default="")
        )

    # If the pairs put all the listed strings that they have in one slot, the others are like them.
    strings = {class_of(e.symbol) for e in knowledge.lexicon if e.symbol.kind == Kind.STRING} - {""}
    usual, found = "".join(strings) * (len(strings) == 1), defaultdict[Phrase, set[str]](set)
    for entry in knowledge.lexicon:
        own = class_of(entry.symbol) or usual * (entry.symbol.kind == Kind.STRING)
        found[tables.splitter.split(entry.phrase).words].add(own)
    if knowledge.gazetteers:
        found[ANY_STRING].add(usual)
    return {words: hashed("\t".join(sorted(own))) for words, own in found.items() if words}


class WordFeatures:
    def __init__(self, engine: Engine, scores: SpanScores) -> None:
        self.number, self.mark = (
            engine.tables.splitter.number,
            engine.tables.notation_spec.sort_mark,
        )
        self.counts, self.listed = engine.vocabulary.words, engine.copier.listed
        self.classes, self.sees_case = scores.classes, scores.sees_case
        self.longest = {words[0]: len(words) for words in sorted(self.classes, key=len)}
        self.hashes = lru_cache(KEPT_WORDS)(self._hashes)

    def _hashes(self, word: str, meant: str, typed: str) -> tuple[int, int, int, int]:
        return hashes_of(meant, typed, bool(self.number(word)))

    def class_of(self, phrase: Phrase) -> int | None:
        if (number := self.classes.get(phrase)) or not self.listed:
            return number
        if not (symbols := self.listed.symbols(phrase)):
            return None
        written = {written_class(symbol, self.mark) for symbol in symbols} - {""}
        if not written and symbols[0].kind == Kind.STRING:
            return self.classes.get(ANY_STRING)
        return hashed("\t".join(sorted(written)))

    def classes_of(self, words: Sequence[str], aliases: Sequence[Alias]) -> list[int]:
        """The class of the longest phrase of the lexicon at each word, from the left."""
        classes = [0] * len(words)
        phrases = [
            (start, end, tuple(words[start:end]))
            for start, word in enumerate(words)
            if word in self.longest
            for end in range(min(start + self.longest[word], len(words)), start, -1)
        ]
        if self.listed:
            listed = self.listed.mentions(tuple(words))
            phrases = sorted([*phrases, *listed], key=lambda span: (span[0], -span[1]))
        for start, end, phrase in (*phrases, *(alias[:3] for alias in aliases)):
            if not any(classes[start:end]) and (number := self.class_of(phrase)):
                classes[start:end] = [number] + [number ^ FOLLOWING] * (end - start - 1)
        return classes

    def mark_given(self, classes: list[int], given: Sequence[Given]) -> None:
        """A value's class is the categories that read it. A name has its slot's."""
        readers, taken = defaultdict[tuple[int, int], set[str]](set), set[int]()
        for own in given:
            readers[own.start, own.end].add(own.category or f"{own.slot} 1")
        for start, end in sorted(readers, key=lambda span: (span[0] - span[1], span)):
            if taken.isdisjoint(range(start, end)):
                taken.update(range(start, end))
                number = hashed("\t".join(sorted(readers[start, end])))
                classes[start:end] = [number] + [number ^ FOLLOWING] * (end - start - 1)

    def of(self, sentence: Sentence) -> list[Word]:
        """An unknown word has the stem and the class of its likeliest correction, and is that
        very word if it was only spelled another way."""
        meant, text = list(sentence.words), sentence.text
        counts = [self.counts.get(word, 0) for word in meant]
        for start, end, phrase, cost, is_borrowed in sorted(
            sentence.aliases, key=lambda a: -a.cost
        ):
            if end - start == 1 and start in sentence.unknown and not is_borrowed:
                meant[start], counts[start] = phrase[-1], self.counts[phrase[-1]] * (cost < 1)
        classes = self.classes_of(meant, sentence.aliases)
        if text.given:
            self.mark_given(classes, text.given)
        typed = [text.text[a:b] for a, b in text.spans] if self.sees_case else sentence.words
        hashes = map(self.hashes, sentence.words, meant, typed)
        return [(*own, a, b) for own, a, b in zip(hashes, classes, counts, strict=True)]
