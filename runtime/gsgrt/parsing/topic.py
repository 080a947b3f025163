"""Whether a sentence is like those of training at all.

Each word is unknown, or has content, or neither. Training shows how common each sort is on the
topic. Off it, about half of the words are unknown and few have content.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Role, Tables
from gsgrt.forms.terms import Kind
from gsgrt.search.evidence import Evidence
from gsgrt.search.reading import Sentence

OFF_TOPIC = {"unknown": 0.45, "content": 0.1, "other": 0.45}
PRIOR_ODDS = 3.0  # in logs
# How many words' worth of trust the shares above get, against those of off-topic lines.
FIRMNESS = 200
MOST_FOR_A_WORD = 3.0


def content_words(tables: Tables, learned: Learned) -> dict[str, float]:
    """How often each has had a meaning."""
    uses: dict[str, float] = defaultdict(float)
    for family, symbol in zip(tables.families, tables.symbols, strict=False):
        for path, phrase, customers in learned.hdps[family.name].counts:
            for word in phrase.kids if symbol.role == Role.OPEN and path else ():
                uses[word.text] += customers * (len(path) == symbol.features)
    return {word: count for word, count in uses.items() if word not in tables.fixed_words}


def on_topic_shares(tables: Tables, learned: Learned, content: float) -> dict[str, float]:
    """By Good and Turing, new words are as common as those that were seen once."""
    vocabulary = learned.vocabulary
    strings = (atom.text for atom in vocabulary.fillers if atom.kind == Kind.STRING)
    spared = vocabulary.listed.union(*(tables.splitter.split(text).words for text in strings))
    once = sum(count == 1 and word not in spared for word, count in vocabulary.words.items())
    total = vocabulary.words.total() + 20
    unknown = min((once + 1) / total, OFF_TOPIC["unknown"])
    known = min(max(content / total, OFF_TOPIC["content"]), 0.4)
    return {"unknown": unknown, "content": known, "other": 1 - unknown - known}


class Topic:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.fixed, self.words = tables.fixed_words, learned.vocabulary.words
        self.content, self.total = content_words(tables, learned), self.words.total()
        self.shares = on_topic_shares(tables, learned, sum(self.content.values()))
        self.copies = {family.copies for family in tables.families} - {"", "name", "number"}
        self.off = Counter(learned.calibration.off_topic if learned.calibration else {})
        self.off_total = self.off.total()

    def sorted_words(
        self, sentence: Sentence, evidence: Evidence, skipped: Collection[int]
    ) -> Iterator[tuple[str, str]]:
        """Copied text and corrections say nothing either way."""
        kept = sentence.without(skipped)
        corrected = (
            range(alias.start, alias.end) for alias in evidence.corrected if alias.cost > 1
        )
        neutral, content = set(evidence.quoted).union(*corrected), set(evidence.content)
        strangers = {*evidence.ignored, *evidence.guessed, *evidence.named} & kept.unknown
        for at, word in enumerate(kept.words):
            if at in strangers:
                yield "unknown", ""
            elif at not in neutral:
                yield "content" if at in content and word not in self.fixed else "other", word
        for at in set(skipped).difference(sentence.courtesies):
            yield ("unknown", "") if at in sentence.unknown else ("other", sentence.words[at])

    def log_ratio(self, sort: str, word: str) -> float:
        """Off-topic lines, if there are any, correct each word's ratio."""
        ratio = self.shares[sort] / OFF_TOPIC[sort]
        if self.off_total and (not word or self.words[word]):
            own = self.words[word] / self.total if word else self.shares[sort]
            ratio = own * (self.off_total + FIRMNESS) / (self.off[word] + FIRMNESS * own / ratio)
        return max(min(math.log(ratio), MOST_FOR_A_WORD), -2 * MOST_FOR_A_WORD)

    def hope(self, sentence: Sentence) -> float:
        """A bound on the log odds of any parse that skips no known word."""
        if self.copies or not sentence.unknown:
            return math.inf
        aliased = {at for alias in sentence.aliases for at in range(alias.start, alias.end)}
        total = PRIOR_ODDS
        for at, word in enumerate(sentence.words):
            if at in sentence.unknown and at not in aliased and at not in sentence.courtesies:
                total += self.log_ratio("unknown", "")
            else:
                is_other = word in self.fixed or (self.words[word] and word not in self.content)
                is_other = is_other and at not in aliased and at not in sentence.kept
                total += max(self.log_ratio("other" if is_other else "content", word), 0)
        return total

    def log_odds(self, sentence: Sentence, evidence: Evidence, skipped: Collection[int]) -> float:
        words = self.sorted_words(sentence, evidence, skipped)
        return PRIOR_ODDS + sum(self.log_ratio(*word) for word in words)
