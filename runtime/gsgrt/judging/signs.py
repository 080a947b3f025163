"""The signs by which the judge tells a right parse from a wrong one, or from one that is off topic.

Each is scaled or cut off to stay within a few units of 0.
"""

from __future__ import annotations

import math
from collections import Counter

from gsgrt.engine.counts import phrase_counts
from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.judging.clues import Clues
from gsgrt.judging.wording import WordRatios
from gsgrt.knowledge.habits import shape_of
from gsgrt.ranking.ranker import Ranked
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

LONGEST_TEXT = 8  # words of copied text that count, since more is no likelier to be wrong

RELATIVE = {
    "lead",
    "score",
    "prior",
    "derivation",
    "others",
    "spans",
    "skipped",
    "guessed",
}  # or are signs


def clipped(value: float, most: float) -> float:
    return max(min(value, most), -most)


def odds_of(share: float) -> float:
    return clipped(math.log(max(share, 1e-9) / max(1 - share, 1e-9)) / 2, 3)


class Signs:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned, self.ratios = tables, learned, WordRatios(learned)
        self.clues = Clues(tables, learned) if learned.plan.evidence != "search" else None
        self.counts = learned.vocabulary.words
        self.tokens = self.counts.total() + len(self.counts)  # each once more
        self.meanings = Counter[str]()
        for symbol, (path, phrase, customers) in phrase_counts(tables, learned.hdps):
            for word in phrase.kids if len(path) == symbol.features > 0 else ():
                self.meanings[word.text] += round(customers) * (word.text not in tables.fixed_words)

    def of(self, sentence: Sentence, best: Ranked) -> Features:
        candidate, scores = best.candidate, self.learned.spans
        words, generative = candidate.sentence.words, candidate.total
        if scores:
            generative = candidate.total * scores.temperature - scores.strength * candidate.spans
        background = sum([math.log((self.counts[word] + 1) / self.tokens) for word in words])
        uncounted = max(len(candidate.evidence.quoted) - LONGEST_TEXT, 0)
        features = best.features
        return {
            "always": 1,
            "reranked": self.learned.plan.reranks,
            "pairs": clipped(math.log10(len(self.learned.examples)) - 2, 1.5),
            "length": clipped(math.log(len(words) - uncounted) - 2, 1),
            "odds": odds_of(best.share),
            "fit": clipped((generative - background) / len(words), 3),
            "spans": odds_of(math.exp(min(candidate.spans, 0))) if scores else 0,
            "expected": clipped(features.get("expected", 0), 3),
            "new shape": shape_of(candidate.form) not in self.learned.habits.shapes,
            **self.of_liberties(sentence, candidate),
            **self.of_topic(candidate),
            **self.of_frame(candidate, features),
        }

    def of_frame(self, candidate: Candidate, ranking: Features) -> Features:
        """Most of the ranker's features also say something of a form by itself."""
        if not self.clues:
            return {}
        features = {
            name: value if -3 <= value <= 3 else clipped(value, 3)
            for name, value in ranking.items()
            if name not in RELATIVE
        }
        # What a call lacks is asked for afterwards, and is no sign that the rest is wrong.
        excused = dict.fromkeys(("absent labels", "new outline", "new shape"), 0)
        # Below the tasks that the weights come from, fewer pairs make nothing surer.
        pairs = {"pairs": clipped(math.log10(max(len(self.learned.examples), 50)) - 2, 1.5)}
        signs = features | self.clues.of(candidate) | pairs
        return signs | excused if "lacks" in features else signs

    def of_liberties(self, sentence: Sentence, candidate: Candidate) -> Features:
        """What the derivation takes on trust."""
        evidence, words = candidate.evidence, candidate.sentence.words
        borrowed = sum(alias.is_borrowed for alias in evidence.corrected)
        negations = (at for at in evidence.quoted if words[at] in self.tables.negations)
        skipped = [sentence.words[at] for at in candidate.skipped if at not in sentence.courtesies]
        unused = skipped + [words[at] for at in evidence.strange]
        counts = {
            "any liberty": bool(skipped or evidence.guessed or evidence.named),
            "skipped": len(skipped),
            "ignored": len(evidence.ignored) + len(evidence.strange),
            # How often the unused words have had a meaning.
            "lost": sum(min(self.meanings[word] / (self.counts[word] + 0.5), 1) for word in unused),
            "guessed": len(evidence.guessed) + bool(evidence.named) + borrowed,
            # A negation that is new to the copied text that has it, and more so at its start.
            "swallowed": sum(
                1 + 2 * (at - 1 not in evidence.quoted)
                for at in negations
                if self.ratios.is_new_to(evidence.quoted[at], words[at])
            ),
        }
        return {name: min(count, 3) for name, count in counts.items()}

    def of_topic(self, candidate: Candidate) -> Features:
        """A corrected word, a number or a word of the lexicon counts only for its meaning."""
        evidence, sentence = candidate.evidence, candidate.sentence
        exempt = {at for alias in evidence.corrected for at in range(alias.start, alias.end)}
        exempt.update((sentence.numeric | sentence.guarded).intersection(evidence.content))
        exempt.update(at for own in evidence.given for at in range(own.start, own.end))
        inside, outside = list[float](), list[float]()
        for at, word in enumerate(sentence.words):
            if at in evidence.quoted and not (at in exempt and at in evidence.content):
                inside.append(self.ratios.inside(word, evidence.quoted[at]))
            elif at not in exempt and (
                self.counts[word] or not self.learned.vocabulary.is_listed(word)
            ):
                outside.append(self.ratios.outside(word, evidence.kind))
        leaves = (range(row.start, row.end) for row in candidate.rows if row.step < 0)
        fixed = set(range(len(sentence.words))).difference(*leaves)
        counted = min(len(inside), LONGEST_TEXT)
        scale = math.sqrt(len(outside) + len(exempt) + math.sqrt(counted) + 1)
        return {
            "usual": sum(ratio for ratio in outside if ratio > 0) / scale / 2,
            "unusual": clipped(sum(ratio for ratio in outside if ratio < 0) / scale / 2, 4),
            "usual in text": sum(inside) / max(len(inside), 1) * math.sqrt(counted) / 2,
            "content": min(len(evidence.content), 9) / scale,
            "no content": not evidence.content,
            # Every word is a rule's own or has its known meaning, so none is filler or text.
            "strict": len(fixed) + len(evidence.content) >= len(sentence.words),
        }
