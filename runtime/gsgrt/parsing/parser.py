"""A sentence's way to an answer."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

from gsgrt.base import limits
from gsgrt.base.deadlines import Deadline
from gsgrt.databases.database import Database
from gsgrt.databases.probing import NO_ROWS, Probe, Prober
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNKNOWN, Kind, Term, parts
from gsgrt.parsing.candidates import Candidates, find_candidates, quoted
from gsgrt.parsing.confidence import Signs, lost_value, on_topic, probability, signs_of
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.parsing.topic import Topic
from gsgrt.parsing.writer import Writer
from gsgrt.ranking.ranker import Ranker, log_sum
from gsgrt.search.derivations import Derivation, best_derivation
from gsgrt.search.reading import Alias, Sentence
from gsgrt.search.searcher import Reading, Searcher

# A skipped word may have been the one that mattered: about half of such parses are wrong.
AFTER_SKIPPING = 0.5
# A parse that loses a value keeps this share of its confidence, which is below every default limit.
AFTER_LOSS = 0.04
OFF_TOPIC = "the sentence seems to be off topic"


class Ranked(NamedTuple):
    form: Term
    reading: Reading  # its best
    log_probability: float
    confidence: float


def too_unsure(confidence: float, cause: str = "") -> str:
    doubt = f"the best parse has a confidence of only {confidence:.2f}"
    return f"{cause}, so " * bool(cause) + f"{doubt} (--min-confidence 0 shows it)"


class Parser:
    """Threads may share it."""

    def __init__(self, tables: Tables, learned: Learned, database: Database | None = None) -> None:
        self.tables, self.learned = tables, learned
        self.database = database if NO_ROWS in learned.feature_weights else None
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

    @cached_property
    def topic(self) -> Topic:
        return Topic(self.tables, self.learned)

    def parse_within(
        self, seconds: float, typed: str, k: int, max_steps: int, least: float
    ) -> ParseResult:
        searcher = self.searcher
        if self.ranker and self.ranker.expects:
            _ = self.ranker.expectations  # like the engine, built before the clock starts
        searcher.deadline = Deadline(seconds)
        try:
            return self.parse(typed, k, max_steps, least)
        finally:
            searcher.deadline = None

    def parse(self, typed: str, k: int, max_steps: int, least: float) -> ParseResult:
        text = self.tables.splitter.split(typed)
        if len(text.words) > limits.WORDS.value:
            return ParseResult(typed, (), False, limits.WORDS.refusal("the sentence"))
        sentence = self.searcher.read(text)
        candidates = self.search(sentence, k, max_steps, least)
        ranked = self.rank(sentence, candidates)
        if ranked and (whole := self.quoting_courtesies(sentence, ranked[0].reading)):
            others = self.search(whole, k, max_steps, least)
            if others.forms:
                sentence, candidates, ranked = whole, others, self.rank(whole, others)
        parses, reason = self.judge(sentence, ranked[:k], candidates.exact, least)
        best_of = len(ranked) if self.ranker else None
        if not parses:
            reason = (candidates.reason or reason) + self.limits_met(sentence, ranked)
        return ParseResult(typed, parses, candidates.exact, reason, best_of)

    def quoting_courtesies(self, sentence: Sentence, best: Reading) -> Sentence | None:
        """The sentence with its closing courtesy kept, if that goes on from copied prose with no
        punctuation between, as in "remind me to say thank you"."""
        text, evidence = sentence.text, best.found.evidence
        last = max(set(range(len(text.words))).difference(best.skipped))
        closing = frozenset(at for at in sentence.courtesies if at > last)
        slot = evidence.quoted.get(len(text.words) - len(best.skipped) - 1)
        if (
            last + 1 not in closing
            or text.text[text.spans[last][1] : text.spans[last + 1][0]].strip()
        ):
            return None
        if slot not in self.learned.wording.prose:
            return None
        opening = tuple(at for at in sentence.courtesies if at not in closing)
        return sentence._replace(courtesies=opening, guarded=sentence.guarded | closing)

    def limits_met(self, sentence: Sentence, ranked: list[Ranked]) -> str:
        """Names each preterminal whose limit on copied text may be why there is no answer."""
        quoted = len(ranked[0].reading.found.evidence.quoted) if ranked else len(sentence.words) - 1
        return "".join(
            f"; {family.name} copies at most {symbol.max_words} words (`up to` in the grammar)"
            for family, symbol in zip(self.tables.families, self.tables.symbols, strict=False)
            if family.copies == "string" and quoted >= symbol.max_words
        )

    def search(self, sentence: Sentence, k: int, max_steps: int, least: float) -> Candidates:
        """Nonsense is the slowest to parse, and no parse of it could be sure enough."""
        calibration = self.learned.calibration
        if calibration and on_topic(self.topic.hope(sentence), calibration.topic_floor) < least:
            unknown = quoted(sentence.words[at] for at in sorted(sentence.unknown))
            return Candidates({}, True, f"{OFF_TOPIC} (unknown words: {unknown})")
        found = find_candidates(self.searcher, sentence, k, max_steps)
        if (deadline := self.searcher.deadline) and deadline.has_cut:
            return Candidates(found.forms, False, "" if found.forms else deadline.reason)
        return found

    def rank(self, sentence: Sentence, candidates: Candidates) -> list[Ranked]:
        """Each form once, best first."""
        if not (forms := candidates.forms):
            return []
        if self.ranker:
            scores = self.ranker.rank(sentence, forms.values(), self.probe_of(list(forms)))
            figures = zip(forms, scores, strict=True)
            ranked = [Ranked(form, forms[form][0], *own) for form, own in figures]
            ranked.sort(key=lambda one: -one.log_probability)
            # Training may have had no such parse from which to learn its doubt.
            best = ranked[0]
            excess = (
                max(best.confidence / AFTER_SKIPPING, 1)
                if self.is_doubted(sentence, best.reading)
                else 1
            )
            return [one._replace(confidence=one.confidence / excess) for one in ranked]
        whole = log_sum(found.total for own in forms.values() for found, _ in own)
        shares = (sum(math.exp(f.total - whole) for f, _ in own) for own in forms.values())
        return [
            Ranked(
                form,
                best,
                best.found.best,
                share * (AFTER_SKIPPING if self.is_doubted(sentence, best) else 1),
            )
            for (form, (best, *_)), share in zip(forms.items(), shares, strict=True)
        ]

    def probe_of(self, forms: list[Term]) -> Callable[[int], Probe] | None:
        if not self.database:
            return None
        prober = Prober(self.database, self.tables.notation)
        if deadline := self.searcher.deadline:
            prober.left = min(prober.left, deadline.left / 2)
        return lambda number: prober(forms[number])

    def is_doubted(self, sentence: Sentence, reading: Reading) -> bool:
        """Whether it skips words. A calibrated generative model has learned what that costs."""
        is_learned = "calibration" in self.learned.refinements and not self.ranker
        return not is_learned and bool(set(reading.skipped).difference(sentence.courtesies))

    def signs(self, sentence: Sentence, best: Ranked, exact: bool) -> Signs:
        return signs_of(self.learned, self.topic, sentence, best.reading, best.confidence, exact)

    def judge(
        self, sentence: Sentence, ranked: list[Ranked], exact: bool, least: float
    ) -> tuple[tuple[Parse, ...], str]:
        """The parses, or none and the reason for declining."""
        topical = 1.0
        if ranked and (calibration := self.learned.calibration):
            best = ranked[0]
            topical = on_topic(self.topic.score(sentence, best.reading), calibration.topic_floor)
            signs = None if self.ranker else self.signs(sentence, best, exact)
            sure = topical * (probability(calibration.weights, signs) if signs else best.confidence)
            # The others share what is left, and are never surer than in proportion.
            scale = min(
                sure / max(best.confidence, 1e-300), (1 - sure) / max(1 - best.confidence, 1e-9)
            )
            others = (
                one._replace(confidence=min(one.confidence * scale, sure)) for one in ranked[1:]
            )
            ranked = [best._replace(confidence=sure), *others]
        lost = ranked and lost_value(self.learned, self.tables, sentence, ranked[0].reading)
        if lost:
            ranked = [one._replace(confidence=one.confidence * AFTER_LOSS) for one in ranked]
        parses = tuple(self.describe(sentence, one) for one in ranked)
        if parses and parses[0].confidence < least:
            cause = self.cause_of_doubt(sentence, ranked[0].reading, topical)
            if lost and topical > 0.5:
                typed = sentence.text.as_typed(lost.start, lost.stop)
                cause = f'"{typed}" is unknown, and stands where a value would'
            return (), too_unsure(parses[0].confidence, cause)
        return parses, ""

    def cause_of_doubt(self, sentence: Sentence, reading: Reading, topical: float) -> str:
        (found, skipped), kept = reading, sentence.without(reading.skipped)
        evidence, typed = found.evidence, sentence.text.words
        doubted = sorted({*evidence.ignored, *evidence.guessed, *evidence.named, *evidence.strange})
        unknown = [kept.words[at] for at in doubted if at in kept.unknown]
        unknown += [typed[at] for at in skipped if at in sentence.unknown]
        unused = [kept.words[at] for at in doubted] + [typed[at] for at in skipped]
        cause = OFF_TOPIC * (topical < 0.5)
        if unknown or unused:
            words = (
                f"unknown words: {quoted(unknown)}"
                if unknown
                else f"unused words: {quoted(unused)}"
            )
            return f"{cause} ({words})" if cause else f"there are {words}"
        return (
            cause
            or "training has shown little like this sentence, or it can be read in several ways"
        )

    def describe(self, sentence: Sentence, one: Ranked) -> Parse:
        (found, skipped), write = one.reading, self.tables.notation.write
        evidence, text = found.evidence, sentence.without(skipped).text
        believed = [] if one.form == found.form else [p for p in parts(one.form) if p.is_atom]
        assumed = [*evidence.assumed, *(atom for atom in believed if atom not in parts(found.form))]

        def read_as(aliases: list[Alias]) -> tuple[tuple[str, str], ...]:
            join = self.tables.splitter.join
            return tuple(
                (text.as_typed(start, end), join(words)) for start, end, words, _ in aliases
            )

        if self.tables.notation_spec.name == "sql":  # whose names are all written by rules
            assumed = [atom for atom in assumed if atom.kind != Kind.NAME]
        return Parse(
            self.writer.write(self.searcher, sentence, one.form, skipped),
            one.log_probability,
            one.confidence,
            tuple(sentence.text.words[index] for index in skipped),
            bool(self.tables.weights) and UNKNOWN in parts(one.form),
            partial(self.derivation, sentence, one.reading),
            ignored=tuple(
                text.words[index] for index in sorted(evidence.ignored + evidence.strange)
            ),
            corrected=read_as(evidence.corrected),
            borrowed=read_as(evidence.borrowed),
            _form=one.form,
            _read=(sentence, one.reading),
            assumed=tuple(map(write, dict.fromkeys(assumed))),
        )

    def derivation(self, sentence: Sentence, reading: Reading) -> Derivation | None:
        found, skipped = reading
        return best_derivation(self.searcher, sentence.without(skipped), found.said or found.form)
