"""A sentence's way to an answer: readings, search, ranker and judge."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from gsgrt.base import limits
from gsgrt.base.deadlines import Deadline
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNKNOWN, Term, parts
from gsgrt.inputs.context import Context
from gsgrt.judging.judge import Judge
from gsgrt.judging.reasons import OFF_TOPIC, cause_of_doubt, is_nonsense, limits_met, too_unsure
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.parsing.writer import Writer
from gsgrt.ranking.ranker import Executor, Ranked, Ranker
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import Lister, Listing, quoted
from gsgrt.search.derivations import best_derivation
from gsgrt.search.searcher import Searcher


class Heard(NamedTuple):
    typed: str
    sentence: Sentence
    ranked: list[Ranked]
    exact: bool
    reason: str = ""  # if nothing is ranked
    best_of: int | None = None


class Parser:
    """Threads may share it. `executor` makes one for each sentence, given its deadline."""

    def __init__(
        self,
        tables: Tables,
        learned: Learned,
        executor: Callable[[Deadline | None], Executor] | None = None,
    ) -> None:
        self.tables, self.learned, self.plan = tables, learned, learned.plan
        self.executor = executor if "rows" in self.plan.providers else None
        self.ranker, self.writer = Ranker(tables, learned), Writer(tables, learned)
        self._local = threading.local()

    @property
    def searcher(self) -> Searcher:
        """The calling thread's own."""
        searcher: Searcher | None = getattr(self._local, "searcher", None)
        if searcher is None:
            searcher = self._local.searcher = Searcher(self.tables, self.learned)
        return searcher

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.tables, self.learned)

    @contextmanager
    def timed(self, timeout: float | None) -> Iterator[None]:
        searcher, _, _ = self.searcher, self.ranker.providers, self.judge  # before the clock starts
        searcher.deadline = None if timeout is None else Deadline(timeout)
        searcher.spent_before = searcher.spent
        try:
            yield
        finally:
            searcher.deadline = searcher.spent_before = None

    def hear(
        self,
        typed: str,
        context: Context,
        k: int,
        max_steps: int,
        within: Term | None = None,
        is_wary: bool = False,
    ) -> Heard:
        """The first three stages. `within` is a set that has all the forms that are of use. If it
        `is_wary`, it does not search a sentence of mostly unknown words."""
        searcher, text = self.searcher, self.tables.splitter.split(typed)
        if len(text.words) > limits.WORDS.value:
            return Heard(typed, Sentence(text, ()), [], False, limits.WORDS.refusal("the sentence"))
        sentence = searcher.read(text, context)._replace(within=within)
        if is_wary and self.plan.judges and is_nonsense(self.tables, sentence):
            unknown = quoted(sentence.words[at] for at in sorted(sentence.unknown))
            return Heard(typed, sentence, [], True, f"{OFF_TOPIC} (unknown words: {unknown})")
        forms, exact, reason = self.list_forms(sentence, k, max_steps)
        best_of = len(forms) if self.plan.reranks else None
        if not forms:
            reason += limits_met(self.tables, len(sentence.words) - 1)
            return Heard(typed, sentence, [], exact, reason, best_of)
        executor = self.executor(searcher.deadline) if self.executor else None
        return Heard(
            typed, sentence, self.ranker.rank(sentence, forms, executor), exact, "", best_of
        )

    def result(self, heard: Heard, k: int) -> ParseResult:
        """The k best, whatever their confidence."""
        ranked = heard.ranked[:k]
        confidences = self.judge.confidences(heard.sentence, ranked) if ranked else []
        parses = tuple(map(partial(self.describe, heard.sentence), ranked, confidences))
        return ParseResult(heard.typed, parses, heard.exact, heard.reason, heard.best_of)

    def judged(self, result: ParseResult, least: float) -> ParseResult:
        """Without its parses, and with the cause, if the best is less sure than this."""
        if not result or result[0].confidence >= least:
            return replace(result, reason="") if result and result.reason else result
        cause, limited = result.reason or "the turn can be read in several ways", ""
        if not result.reason and result[0]._read:
            sentence, best = result[0]._read
            cause = cause_of_doubt(self.judge, sentence, best)
            limited = limits_met(self.tables, len(best.evidence.quoted))
        reason = f"{cause}, so {too_unsure(result[0].confidence)}{limited}"
        return replace(result, parses=(), reason=reason)

    def list_forms(self, sentence: Sentence, k: int, max_steps: int) -> Listing:
        """If the best has a penalty, any form within that much of it may overtake it."""
        margin = self.plan.margin
        listing = Lister(self.searcher, k, max_steps, margin).list_forms(sentence)
        penalty = self.ranker.penalty(listing.best) if listing.forms else 0
        if penalty > margin:
            wider = Lister(self.searcher, k, max_steps, margin + penalty).list_forms(sentence)
            return wider if wider.forms else listing
        return listing

    def describe(self, sentence: Sentence, entry: Ranked, confidence: float) -> Parse:
        form, candidate = entry.form, entry.candidate
        evidence, text = candidate.evidence, candidate.sentence.text
        assumed = list(evidence.assumed)
        if form != candidate.form:  # a belief has filled a hole
            assumed += (p for p in parts(form) if p.is_atom and p not in parts(candidate.form))

        slips = self.searcher.slips_in_values(candidate.sentence, evidence.given)

        def read_as(are_borrowed: bool) -> tuple[tuple[str, str], ...]:
            return tuple(
                (text.as_typed(alias.start, alias.end), self.tables.splitter.join(alias.words))
                for alias in sorted(evidence.corrected + slips)
                if alias.is_borrowed == are_borrowed
            )

        return Parse(
            self.writer.write(self.searcher, candidate.sentence, form, candidate),
            entry.log_probability,
            confidence,
            tuple(sentence.text.words[at] for at in candidate.skipped),
            bool(self.tables.weights) and UNKNOWN in parts(form),
            lambda: best_derivation(
                self.searcher, candidate.sentence, candidate.derived, candidate
            ),
            ignored=tuple(text.words[at] for at in sorted(evidence.ignored + evidence.strange)),
            corrected=read_as(False),
            borrowed=read_as(True),
            assumed=tuple(map(self.tables.notation.write, dict.fromkeys(assumed))),
            _form=form,
            _read=(sentence, candidate),
            _entry=entry,
            _uses_now=any(own.uses_now for own in evidence.given),
        )
