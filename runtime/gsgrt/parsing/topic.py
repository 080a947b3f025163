"""Scores how like those of training a sentence is, given its best derivation.

Each word has a log ratio: its probability in its role, against that in a background that knows
only that training's words are common ones. Outside copied text, its role is to be in this kind of
sentence. Inside, it is to be in this slot. The constants were fitted on several corpora at once.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache, lru_cache

from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Role, Tables
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading

UNKNOWN_SHARE, UNKNOWN_WORDS = 0.45, 3000  # of the background
# What counts besides the ratios of words outside text: those inside, each word with a meaning,
# each that only the lexicon has or that is skipped, and the log probability by the span scores.
TEXT, CONTENT, LISTED, SKIPPED, SPANS, LEAST_SPANS = 1.4, 4.0, -0.8, -2.0, 2.0, -6.0
NEARNESS = 20.0  # for the cosines of a sentence's vector with those of training
# How many words' worth of trust the background gets, against off-topic lines.
FIRMNESS = 500


def content_words(tables: Tables, learned: Learned) -> dict[str, float]:
    """How often each has had a meaning."""
    uses: dict[str, float] = defaultdict(float)
    for family, symbol in zip(tables.families, tables.symbols, strict=False):
        for path, phrase, customers in learned.hdps[family.name].counts:
            for word in phrase.kids if symbol.role == Role.OPEN and path else ():
                uses[word.text] += customers * (len(path) == symbol.features)
    return {word: count for word, count in uses.items() if word not in tables.fixed_words}


class Unigrams:
    """Smoothed by Witten and Bell's method."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self.counts, self.total = counts, sum(counts.values()) + len(counts)

    def probability(self, word: str, lower: float) -> float:
        own = self.counts.get(word, 0) + len(self.counts) * lower
        return own / self.total if self.total else lower


NO_WORDS = Unigrams({})


class Topic:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.remembered, self.vocabulary = learned.vectors, learned.vocabulary
        self.tokens = self.vocabulary.words.total() + len(self.vocabulary.words)  # each once more
        self.content, wording = content_words(tables, learned), learned.wording
        self.kinds = {kind: Unigrams(own) for kind, own in wording.kinds.items()}
        self.slots = {slot: Unigrams(own) for slot, own in wording.slots.items()}
        outside = Counter[str]()
        for own in wording.kinds.values():
            outside.update(own)
        self.outside, self.spread = (
            Unigrams(outside),
            sum(map(math.sqrt, self.vocabulary.words.values())),
        )
        self.copies = {family.copies for family in tables.families} - {"", "name", "number"}
        self.off = Counter(learned.calibration.off_topic if learned.calibration else {})
        self.off_total, self.best_ratio = self.off.total(), cache(self._best_ratio)
        self.ratio_outside = lru_cache(KEPT_WORDS)(self._ratio_outside)
        self.ratio_inside = lru_cache(KEPT_WORDS)(self._ratio_inside)

    def backgrounds(self, word: str) -> tuple[float, float]:
        """The usual one, and the same as off-topic lines correct it."""
        count = self.vocabulary.words[word]
        share = (1 - UNKNOWN_SHARE) * math.sqrt(count) / self.spread if count else UNKNOWN_SHARE
        corrected = (self.off[word * bool(count)] + FIRMNESS * share) / (self.off_total + FIRMNESS)
        return (share, corrected) if count else (share / UNKNOWN_WORDS, corrected / UNKNOWN_WORDS)

    def _ratio_outside(self, word: str, kind: str) -> float:
        if not self.vocabulary.words[word] and word in self.vocabulary.listed:
            return LISTED
        usual, corrected = self.backgrounds(word)
        lower = self.outside.probability(word, usual)
        own = self.kinds.get(kind, NO_WORDS) if len(self.kinds) > 1 else NO_WORDS
        return math.log(own.probability(word, lower) / corrected)

    def _ratio_inside(self, word: str, slot: str) -> float:
        usual, corrected = self.backgrounds(word)
        return math.log(self.slots.get(slot, NO_WORDS).probability(word, usual) / corrected)

    def _best_ratio(self, word: str) -> float:
        return max(self.ratio_outside(word, kind) for kind in ["", *self.kinds])

    def hope(self, sentence: Sentence) -> float:
        """About the most that any parse could score."""
        if self.copies or not sentence.unknown:
            return math.inf
        aliased = Counter[int]()  # the most words that each may stand for
        for start, end, words, _ in sentence.aliases:
            aliased |= Counter(
                dict.fromkeys(range(start, end), max(len(words) - end + start, 0) + 1)
            )
        total = 0.0
        for at, word in enumerate(sentence.words):
            is_known = self.vocabulary.words[word] > 0
            if at in sentence.courtesies:
                continue
            if at in sentence.unknown:
                total += CONTENT * aliased[at] if at in aliased else self.best_ratio("")
            else:
                has_meaning = word in self.content or not is_known or at in sentence.kept
                total += (self.best_ratio(word) if is_known else 0) + CONTENT * has_meaning
        return total / math.sqrt(len(sentence.words)) + self.nearness(sentence)

    def score(self, sentence: Sentence, reading: Reading) -> float:
        """A corrected word or a number counts only for its meaning."""
        found, skipped = reading
        evidence, kept = found.evidence, sentence.without(skipped)
        corrected = {at for alias in evidence.corrected for at in range(alias.start, alias.end)}
        content = len(evidence.content) + sum(
            max(len(words) - (end - start), 0)  # for words that were typed as one
            for start, end, words, _ in evidence.corrected
            if start in evidence.content
        )
        total = CONTENT * content + SPANS * max(found.spans, LEAST_SPANS)
        for at, word in enumerate(kept.words):
            if at in evidence.quoted:
                total += TEXT * self.ratio_inside(word, evidence.quoted[at])
            elif at not in corrected and not (at in evidence.content and at in kept.kept):
                total += self.ratio_outside(word, evidence.kind)
        lost = set(skipped).difference(sentence.courtesies)
        total += sum(min(self.ratio_outside(sentence.words[at], ""), 0) + SKIPPED for at in lost)
        return total / math.sqrt(len(kept.words) + len(lost)) + self.nearness(sentence)

    def nearness(self, sentence: Sentence) -> float:
        return (
            NEARNESS * self.remembered.nearness(sentence.vectors.whole)
            if self.remembered and sentence.vectors
            else 0
        )

    def swallowed(self, sentence: Sentence, reading: Reading) -> int:
        """How odd the negations in copied text are: new to their slot, and more so at its start."""
        kept, quoted = sentence.without(reading.skipped), reading.found.evidence.quoted
        inside = (at for at in kept.negations if at in quoted)
        new = (
            at for at in inside if kept.words[at] not in self.slots.get(quoted[at], NO_WORDS).counts
        )
        return sum(1 + 2 * (at - 1 not in quoted) for at in new)
