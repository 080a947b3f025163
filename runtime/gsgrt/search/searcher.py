"""Asks an engine for the best forms of some words. The search itself is in csrc/search/search.c."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from gsgrt.base.deadlines import Deadline
from gsgrt.engine.counts import install
from gsgrt.engine.engine import Engine
from gsgrt.engine.native import TOO_HARD
from gsgrt.engine.parameters import Learned
from gsgrt.engine.span_scores import install_scores
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations import FormError
from gsgrt.forms.terms import BAG, Term
from gsgrt.inputs.context import Context
from gsgrt.readings.inflections import Inflections
from gsgrt.readings.reader import WordReader
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import Evidence, Row
from gsgrt.search.examiner import Examiner
from gsgrt.search.looks import LazyLooks, WordLooks
from gsgrt.search.word_features import WordFeatures

MAX_STEPS = 2_000_000
LONG = 20  # words: to derive such a sentence again costs more than keeping every rival's parts


class Candidate(NamedTuple):
    """A form of a sentence. Its scores are log probabilities."""

    form: Term
    best: float  # of the form with its best derivation
    total: float  # of the form with all its derivations
    prior: float
    spans: float  # of the best derivation, by the span scores alone
    faults: int  # of agreement
    rows: list[Row]  # the nodes of the best derivation, parents first
    evidence: Evidence
    sentence: Sentence  # without the skipped words. The rows and the evidence count its words.
    derived: Term  # the form of its derivations, which may have a conjunct twice
    looks: LazyLooks  # of its sentence
    parts: list[Term]  # the forms of the rows, where they are worth keeping
    skipped: tuple[int, ...] = ()  # positions in the whole sentence

    @property
    def sureness(self) -> float:
        """The probability that its computed values follow the right conventions."""
        return math.exp(sum(own.score for own in self.evidence.given if own.category))


class Search(NamedTuple):
    candidates: list[Candidate]
    exact: bool
    steps: int = 0
    worst_rise: float = 0.0  # the most by which a priority exceeded the one before it
    status: int = TOO_HARD  # what stopped it, or 0
    has_gaps: bool = False  # a beam may have dropped a form that counts
    refusal: str = ""  # why the best form was left out, if it was


def reading_steps(sentence: Sentence) -> int:
    """About what it costs to fill the backbone, before a search takes its first step."""
    return len(sentence.words) ** 3 // 8


def repeats_member(form: Term) -> bool:
    waiting = [form]
    for kind, _, kids, _, _ in waiting:  # which grows
        if kids:
            if kind == BAG and len(set(kids)) < len(kids):
                return True
            waiting += kids
    return False


class Searcher(Engine):
    deadline: Deadline | None = None  # of the request in hand
    spent = 0  # steps, by all its searches
    spent_before: int | None = None  # the request in hand

    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.learned, self.plan = learned, learned.plan
        super().__init__(tables, learned.vocabulary, learned.knowledge, self.plan.mechanisms)
        for signature in learned.overloads:
            self.call("add_signature", *self.signature(signature))
        for (symbol, *place), *sort in learned.sorts:
            self.call("add_sort", self.intern(symbol), *place, *sort)
        if self.plan.long_entries:
            takers = (learned.hdps[f.name] for f in tables.families if f.from_lexicon)
            lengths = (len(count.dish.kids) for hdp in takers for count in hdp.counts)
            self.longest_phrase = max(lengths, default=0)
        if self.copier.listed:
            self.copier.listed.learn(learned)
        self.inflections = Inflections(tables, learned)
        reader = WordReader(tables, learned, self.inflections, self.copier)
        self.read, self.slips_in_values = reader.read, reader.in_context.slips
        self.examiner, self.word_looks = Examiner(self, learned), WordLooks(tables)
        spec = tables.notation.spec
        self.writes_by_words = bool(spec.repeated or spec.arrays or spec.name == "top")
        install(self, self.inflections.hdps)
        typed = {signature.symbol for signature in learned.knowledge.signatures}
        by_types = typed.union(tables.equalities).isdisjoint(tables.scaffolding)
        by_sorts = self.plan.has("senses") and not self.plan.reranks
        self.call("prepare", (by_types, by_sorts, self.plan.guesses, self.plan.lends(tables)))
        self.word_features = None
        if learned.spans:
            install_scores(self, learned.spans)
            self.word_features = WordFeatures(self, learned.spans)

    def read_pair(self, typed: str, context: Context | None, form: Term) -> Sentence:
        """With the values that the form has, by whatever convention."""
        sentence = self.read(self.tables.splitter.split(typed), with_values=False)
        if not (finder := self.tables.finder):
            return sentence
        return sentence._replace(text=finder.for_pair(sentence.text, context, form))

    def filled(self, form: Term) -> Term:
        return self.facts.filled(self, form) if self.facts else form

    def packed(self, sentence: Sentence) -> Any:
        head = self.learned.vectors and self.learned.vectors.head
        more = head.rows(sentence.vectors) if head and sentence.vectors and sentence.words else None
        return self.sentence(
            *sentence[:3],
            guarded=sentence.guarded,
            aliases=sentence.aliases,
            looks=self.word_features.of(sentence) if self.word_features else (),
            more_scores=more,
        )

    def _recognise(self, sentence: Sentence, stretches: Any) -> bool:
        self.spent += reading_steps(sentence)
        with self.scratch():
            guarded, aliases = sentence.guarded, sentence.aliases
            packed = self.sentence(*sentence[:3], guarded=guarded, aliases=aliases, blank=True)
            return bool(self.call("recognise", packed, stretches))

    def may_parse(self, sentence: Sentence) -> bool:
        """Whether the rules have it, forms aside. That is several times as quick as a search."""
        return self._recognise(sentence, self.ffi.NULL)

    def stretches(self, sentence: Sentence) -> list[tuple[int, int]]:
        """The spans of which that is true, the longest first."""
        count = len(sentence.words)
        self._recognise(sentence, found := self.ffi.new("int32_t[]", count * (count + 1)))
        spans = ((at, at + n) for n in range(count, 0, -1) for at in range(count - n + 1))
        return [(start, end) for start, end in spans if found[start * (count + 1) + end]]

    def search(
        self,
        sentence: Sentence,
        k: int,
        max_steps: int = MAX_STEPS,
        margin: float = 0,
        floor: float = -math.inf,
    ) -> Search:
        """The k best forms above the floor, and any rivals within the margin of the best."""
        plan, deadline = self.plan, self.deadline
        if deadline and deadline.stops():
            return Search([], False)
        most = k + plan.rivals if margin else k
        sought = min(max(k, plan.listed), most)
        beam = plan.beam if max_steps <= MAX_STEPS else self.tables.beam
        exact_steps = plan.exact_steps if beam else max_steps
        if plan.reranks and not beam and max_steps <= MAX_STEPS:
            exact_steps = k * plan.exact_steps
        parses, report = self.ffi.new("gsg_parse[]", most), self.ffi.new("gsg_report *")
        with self.scratch():
            within = self.intern(sentence.within) if sentence.within else 0
            fields = sought, most, margin, floor, beam, exact_steps, within
            request = self.ffi.new("gsg_request *", fields)
            packed = self.packed(sentence)
            self.call("set_effort", max_steps)
            listed = parses[0 : self._find(packed, request, parses, report)]
            # Rivals only weigh the best, unless the list is ranked again.
            least = listed[k - 1].best if len(listed) >= k else floor
            if len(listed) and plan.reranks:
                least = min(least, listed[0].best - margin)
            in_time = deadline.rationed(listed) if deadline else listed
            candidates = self._examined(sentence, in_time)
        self.spent += report.steps + reading_steps(sentence)
        figures = report.steps, report.worst_rise, report.status
        return Search(candidates, bool(report.exact), *figures, has_gaps=report.dropped > least)

    def _find(self, *arguments: Any) -> int:
        """Gives how many parses are found by the deadline, if there is one."""
        if not (deadline := self.deadline):
            return self.call("find_parses", *arguments)
        self.call("set_time", deadline.left)
        try:
            return self.call("find_parses", *arguments)
        finally:
            deadline.has_cut |= bool(self.call("set_time", math.inf))

    def _examined(self, sentence: Sentence, parses: Iterable[Any]) -> list[Candidate]:
        candidates, examiner = list[Candidate](), self.examiner
        agrees, looks = self.tables.agreement.properties, LazyLooks(self.word_looks, sentence)
        for parse in parses:
            derived, rows = self.term(parse.form), examiner.rows(parse.form)
            faults = self.inflections.faults(rows, sentence.words) if agrees else 0
            evidence = examiner.examine(sentence, derived, rows)
            form, prior = self._as_read(derived, parse.prior)
            is_kept = len(sentence.words) >= LONG or (self.writes_by_words and not candidates)
            parts = [self.term(row.form) for row in rows] if is_kept else []
            scores = parse.best, parse.total, prior, parse.spans, faults
            candidates.append(
                Candidate(form, *scores, rows, evidence, sentence, derived, looks, parts)
            )
        return candidates

    def _as_read(self, form: Term, prior: float) -> tuple[Term, float]:
        """A conjunct that is said twice counts once, so a ranker gets the prior of that form."""
        if self.plan.reranks and repeats_member(form):
            with suppress(FormError):
                read = self.tables.notation.read(self.tables.notation.write(form))
                self.call("weigh_form", self.intern(read), weight := self.ffi.new("double *"))
                return read, weight[0]
        return form, prior

    def score(self, sentence: Sentence, form: Term) -> Candidate | None:
        parse = self.ffi.new("gsg_parse *")
        with self.scratch():
            self.call("set_effort", 10 * MAX_STEPS)
            packed = self.packed(sentence)
            if not sentence.words or not self.call("score_pair", packed, self.intern(form), parse):
                return None
            return self._examined(sentence, [parse])[0]
