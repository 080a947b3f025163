"""A sentence's way to an answer."""

from __future__ import annotations

import math
import threading
from functools import partial
from typing import NamedTuple

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNKNOWN, Term, parts
from gsgrt.parsing.candidates import Candidates, find_candidates
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.parsing.writer import Writer
from gsgrt.ranking.ranker import Ranker, log_sum
from gsgrt.search.derivations import Derivation, best_derivation
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading, Searcher

# A skipped word may have been the one that mattered: about half of such parses are wrong.
AFTER_SKIPPING = 0.5


class Ranked(NamedTuple):
    form: Term
    reading: Reading  # its best
    log_probability: float
    confidence: float


def too_unsure(confidence: float) -> str:
    return f"the best parse has a confidence of only {confidence:.2f} (--min-confidence 0 shows it)"


class Parser:
    """Threads may share it."""

    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned = tables, learned
        self.ranker = Ranker(tables, learned) if learned.is_ranked else None
        self.writer = Writer(tables, learned)
        self._local = threading.local()

    @property
    def searcher(self) -> Searcher:
        """The calling thread's own."""
        searcher: Searcher | None = getattr(self._local, "searcher", None)
        if searcher is None:
            searcher = self._local.searcher = Searcher(self.tables, self.learned)
        return searcher

    def parse(self, typed: str, k: int, max_steps: int, least: float) -> ParseResult:
        text = self.tables.splitter.split(typed)
        sentence = self.searcher.read(text)
        candidates = find_candidates(self.searcher, sentence, k, max_steps)
        ranked = self.rank(sentence, candidates)
        parses, reason = self.judge(sentence, ranked[:k], least)
        best_of = len(ranked) if self.ranker else None
        return ParseResult(typed, parses, candidates.exact, candidates.reason or reason, best_of)

    def rank(self, sentence: Sentence, candidates: Candidates) -> list[Ranked]:
        """Each form once, best first."""
        if not (forms := candidates.forms):
            return []
        if self.ranker:
            figures = zip(forms, self.ranker.rank(sentence, forms.values()), strict=True)
            ranked = [Ranked(form, forms[form][0], *own) for form, own in figures]
            ranked.sort(key=lambda one: -one.log_probability)
            # Training may have had no such parse from which to learn its doubt.
            best = ranked[0]
            excess = max(best.confidence / AFTER_SKIPPING, 1) if best.reading.skipped else 1
            return [one._replace(confidence=one.confidence / excess) for one in ranked]
        whole = log_sum(found.total for own in forms.values() for found, _ in own)
        shares = (sum(math.exp(f.total - whole) for f, _ in own) for own in forms.values())
        return [
            Ranked(form, best, best.found.best, share * (AFTER_SKIPPING if best.skipped else 1))
            for (form, (best, *_)), share in zip(forms.items(), shares, strict=True)
        ]

    def judge(
        self, sentence: Sentence, ranked: list[Ranked], least: float
    ) -> tuple[tuple[Parse, ...], str]:
        """The parses, or none and the reason for declining."""
        if ranked and ranked[0].confidence < least:
            return (), too_unsure(ranked[0].confidence)
        return tuple(self.describe(sentence, one) for one in ranked), ""

    def describe(self, sentence: Sentence, one: Ranked) -> Parse:
        return Parse(
            self.writer.write(self.searcher, sentence, one.form, one.reading.skipped),
            one.log_probability,
            one.confidence,
            tuple(sentence.text.words[index] for index in one.reading.skipped),
            bool(self.tables.weights) and UNKNOWN in parts(one.form),
            partial(self.derivation, sentence, one.reading),
        )

    def derivation(self, sentence: Sentence, reading: Reading) -> Derivation | None:
        found, skipped = reading
        return best_derivation(self.searcher, sentence.without(skipped), found.said or found.form)
