"""From a question's readings to its result: confidences, English, and any second reading."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from datetime import date
from functools import partial
from typing import Any

from gsgrt.databases.probing import NO_ROWS, REFUSED, Probe
from gsgrt.forms.notations import FormError, Notation
from gsgrt.forms.terms import Term
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.questions.parser import Reading, Readings
from gsgrt.questions.queries.paraphrase import paraphrase
from gsgrt.questions.reading.chart import Phrase, Production, text_of
from gsgrt.questions.reading.leaves import Leaf, Moment, Sentence
from gsgrt.questions.reading.words import STORED, Word
from gsgrt.questions.schema.schema import Schema
from gsgrt.search.derivations import Derivation
from gsgrt.values.chart import NO_FORM
from gsgrt.values.rules import WORD

LEAST_CONFIDENCE = 0.25
MOST_PROBED, CLOSE = 4, 0.3  # a second reading is offered if its odds are this share of the best's
BY_ROWS = {NO_ROWS: -0.7, REFUSED: -5.0}
SHARPNESS = 1.5  # the scores are flatter than the odds that they stand for
# A reading that the words fit this badly, in log probability, is as often wrong as right.
PER_PIECE, EVEN, SPREAD = 0.6, -11.0, 1.7
SLIP, PARTIAL = 0.85, 0.85  # for each word that is mended, and each value that is only half said


def shown(form: Any) -> str:
    if isinstance(form, Word):
        return f'"{form.typed}"' if form.typed else form.key
    if isinstance(form, Moment):
        return shown(form.form)
    if isinstance(form, tuple):
        return form[0] + f"({', '.join(map(shown, form[1:]))})" * bool(form[1:])  # type: ignore[no-any-return]
    return str(form)


def derivation_of(phrase: Phrase, sentence: Sentence) -> Derivation:
    source, words = phrase.source, sentence.typed(phrase.start, phrase.end)
    own = phrase.score - sum(child.score for child in phrase.children)
    form = "" if phrase.form is NO_FORM else shown(phrase.form)
    if not isinstance(source, Production):
        return Derivation(source.category, words, form, "", own, ())
    children = tuple(derivation_of(child, sentence) for child in named_children(phrase))
    return Derivation(source.rule.category, words, form, text_of(source.rule), own, children)


def named_children(phrase: Phrase) -> list[Phrase]:
    """Not its fixed words."""

    def category(child: Phrase) -> str:
        return (
            child.source.category if isinstance(child.source, Leaf) else child.source.rule.category
        )

    return [child for child in phrase.children if category(child)[0] not in (WORD, "(")]


def corrections(reading: Reading, sentence: Sentence) -> tuple[tuple[str, str], ...]:
    words = (part.form for part in reading.phrase.parts()) if reading.phrase else ()
    slips = {word.typed: word.read_as for word in words if isinstance(word, Word) and word.read_as}
    mended = {sentence.typed(at, at + 1): word for at, word in sentence.corrections.items()}
    ignored = {word.typed for word in reading.unknown}
    return tuple(
        (typed, meant) for typed, meant in (slips | mended).items() if typed not in ignored
    )


def trust_in(reading: Reading, sentence: Sentence) -> float:
    """The probability that it is right, if it has no rival."""
    fit = reading.score + PER_PIECE * reading.pieces + 5.0 * len(reading.unknown)
    trust = 1 / (1 + math.exp(min((EVEN - fit) / SPREAD, 50)))
    trust *= math.prod(factor for factor, _ in reading.doubts)
    parts = reading.phrase.parts() if reading.phrase else ()
    trust *= PARTIAL ** sum(
        isinstance(p.source, Leaf) and p.source.category == STORED and p.source.score < -1.5
        for p in parts
    )
    return trust * SLIP ** len(corrections(reading, sentence))


class Answerer:
    def __init__(self, schema: Schema, notation: Notation, today: date) -> None:
        self.schema, self.notation, self.today = schema, notation, today

    def pooled(
        self, readings: list[Reading], probe: Callable[[Term], Probe] | None
    ) -> list[tuple[Reading, float]]:
        """Best first, each with its share. Those that give the same rows share as one."""
        odds, firsts = dict[Hashable, float](), dict[Hashable, Reading]()
        scores = dict[Hashable, float]()
        for number, reading in enumerate(readings):
            is_probed = (
                probe
                and number < MOST_PROBED
                and readings[1:]
                and readings[max(number, 1)].score > readings[0].score - 3
            )
            answer, features = probe(reading.form) if probe and is_probed else (reading.form, {})
            score = reading.score - readings[0].score + sum(BY_ROWS[name] for name in features)
            firsts.setdefault(answer, reading)
            scores.setdefault(answer, score)
            odds[answer] = odds.get(answer, 0.0) + math.exp(max(SHARPNESS * score, -50))
        total = sum(odds.values())
        return [(firsts[a], odds[a] / total) for a in sorted(odds, key=lambda a: -scores[a])]

    def parse(self, reading: Reading, share: float, sentence: Sentence) -> Parse:
        phrase, query = reading.phrase, reading.query
        return Parse(
            self.notation.write(reading.form),
            reading.score,
            share * trust_in(reading, sentence),
            _trace=partial(derivation_of, phrase, sentence) if phrase else None,
            ignored=tuple(word.typed for word in reading.unknown),
            corrected=corrections(reading, sentence),
            paraphrase=paraphrase(self.schema, self.today, query) if query else reading.like,
            _form=reading.form,
            _uses_now=reading.uses_now,
        )

    def result(
        self,
        text: str,
        found: Readings,
        k: int,
        least: float,
        probe: Callable[[Term], Probe] | None,
    ) -> ParseResult:
        pooled, parses = self.pooled(found.best, probe), list[Parse]()
        is_close = len(pooled) > 1 and pooled[1][1] >= CLOSE * pooled[0][1]
        try:
            parses += (self.parse(*own, found.sentence) for own in pooled[: max(k, 1 + is_close)])
        except FormError as problem:
            return ParseResult(text, (), reason=f"it has no query: {problem}")
        if not parses:
            return ParseResult(text, (), reason=found.problem)
        if parses[0].confidence < least:
            doubts = [reason for _, reason in sorted(pooled[0][0].doubts) if reason]
            unsure = f"the best reading has a confidence of only {parses[0].confidence:.2f}"
            return ParseResult(text, (), reason=doubts[0] if doubts else unsure)
        return ParseResult(text, tuple(parses[:k]), alternative=parses[1] if is_close else None)
