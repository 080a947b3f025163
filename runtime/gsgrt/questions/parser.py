"""A question's way to its queries: leaves, the chart, the resolver, and then SQL."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from gsgrt.databases.stored import StoredValues
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations import FormError
from gsgrt.forms.terms import Term
from gsgrt.questions.queries.lifting import lifted
from gsgrt.questions.queries.query import Misfit, Query
from gsgrt.questions.queries.writing import Writer
from gsgrt.questions.reading.chart import Chart, Phrase, Production, Rules
from gsgrt.questions.reading.functions import Functions
from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.questions.reading.lexicon import Lexicon
from gsgrt.questions.reading.words import Word
from gsgrt.questions.resolving.assembling import assembled
from gsgrt.questions.resolving.choices import Chooser, Search
from gsgrt.questions.resolving.follow_ups import FollowUp, follow_up_odds
from gsgrt.questions.resolving.items import Question
from gsgrt.questions.resolving.periods import Periods
from gsgrt.questions.resolving.resolver import Setting
from gsgrt.questions.shapes import MARK, filled, stem_at
from gsgrt.questions.taught import Taught
from gsgrt.values.intervals import Occasion

UNKNOWN_WORD = 0.15  # a factor of the confidence
KEPT_GRAMMARS = 4


class Effort(NamedTuple):
    beam: int  # of the chart
    margin: float  # in log probability, below the best query
    runs: int  # of the resolver


USUAL = Effort(8, 2.5, 12)


class Reading(NamedTuple):
    score: float
    form: Term  # in the `sql` notation, with all its tables
    query: Query | None  # which a shape may lack
    phrase: Phrase | None = None  # and which it does lack
    features: Sequence[str] = ()  # of the resolver's choices
    doubts: Sequence[tuple[float, str]] = ()
    unknown: Sequence[Word] = ()
    uses_now: bool = False
    like: str = ""  # says which pair a shape is from

    def all_features(self) -> list[str]:
        sources = (part.source for part in self.phrase.parts()) if self.phrase else ()
        return [*self.features, *(source.feature for source in sources if source.feature)]

    @property
    def pieces(self) -> int:
        parts = self.phrase.parts() if self.phrase else ()
        sources = (part.source for part in parts if isinstance(part.source, Production))
        return sum(source.rule.children[0] == source.rule.category for source in sources)


class Readings(NamedTuple):
    sentence: Sentence
    best: list[Reading]  # first, and each with another form
    problem: str = ""  # if there is none


@lru_cache(KEPT_GRAMMARS)
def rules_of(grammar: Grammar) -> Rules:
    return Rules(Language(grammar.tables))


class Grammar:
    """Tables, as a key: two that were compiled from one text are the same."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.key = tables, tuple(sorted(tables.sources.files.items()))

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grammar) and self.key == other.key


def language_of(tables: Tables) -> Language:
    return rules_of(Grammar(tables)).language


class QuestionParser:
    def __init__(self, tables: Tables, taught: Taught, stored: StoredValues) -> None:
        self.rules, self.schema = rules_of(Grammar(tables)), taught.schema
        self.lexicon = Lexicon(self.rules.language, taught.schema, stored)
        self.lexicon.teach(taught.entries)
        self.functions = Functions(self.lexicon)
        self.weights: Mapping[str, float] = taught.weights
        self.shapes = taught.shapes

    def read(
        self, text: str, occasion: Occasion, previous: Query | None = None, effort: Effort = USUAL
    ) -> Readings:
        sentence = Sentence(self.lexicon, text)
        chart = Chart(self.rules, sentence, self.functions, self.weights, effort.beam)
        phrases = chart.whole(self.rules.language.start)[: 2 * effort.beam]
        questions: dict[int, Question] = {}
        writer = Writer(self.schema, occasion.now.date())
        forms: dict[Query, Term] = {}

        def resolve(start: int, chooser: Chooser) -> tuple[Query, bool]:
            if start not in questions:
                questions[start] = Question.of(phrases[start].form)
            setting = Setting(self.functions, chooser, Periods(occasion, chooser))
            query = self.resolved(setting, questions[start], previous)
            if query not in forms:
                forms[query] = writer.form(query)
            return query, setting.periods.uses_now

        search, best = Search(resolve, self.weights), dict[Term, Reading]()
        outcomes = search.outcomes([phrase.score for phrase in phrases], *effort[1:])
        for score, start, (query, uses_now), chooser in sorted(outcomes, key=lambda o: -o.score):
            unknown = questions[start].unknown
            own = phrases[start], chooser.features, chooser.doubts, unknown, uses_now
            best.setdefault(forms[query], Reading(score, forms[query], query, *own))
        readings = list(best.values())
        if shaped := self.by_shape(sentence, occasion, readings):
            readings = [shaped, *(reading for reading in readings if reading.form != shaped.form)]
        return Readings(sentence, readings, "" if readings else problem_of(sentence, chart, search))

    def resolved(self, setting: Setting, question: Question, previous: Query | None) -> Query:
        chooser = setting.chooser
        chooser.doubts += ((UNKNOWN_WORD, f'"{w.typed}" is unknown') for w in question.unknown)
        if question.is_odd:
            chooser.charge("relative first", -6.0)
        odds = follow_up_odds(question) if previous else None
        if previous and odds is not None and chooser.whether("follows", odds):
            return FollowUp(setting, question, previous).edited()
        if "follow" in question.flags and not previous:
            chooser.charge("follows nothing", -1.0)
        return assembled(setting, question)

    def by_shape(
        self, sentence: Sentence, occasion: Occasion, rivals: list[Reading]
    ) -> Reading | None:
        stems = {stem_at(sentence, at) for at in range(len(sentence.words))} if self.shapes else ()
        for shape in self.shapes:
            if all(word in stems or word[0] == MARK for word in shape.words):
                periods = Periods(occasion, Chooser(self.weights))
                if form := filled(shape, sentence, periods):
                    query = None
                    with suppress(Misfit, FormError):
                        query = lifted(self.schema, form)
                    like = (
                        f'The query of the pair "{shape.sentence}", with this question\'s values.'
                    )
                    score = max(rivals[0].score if rivals else -math.inf, -3.0) + 3.0
                    return Reading(score, form, query, uses_now=periods.uses_now, like=like)
        return None


def problem_of(sentence: Sentence, chart: Chart, search: Search[tuple[Query, bool]]) -> str:
    if not sentence.words:
        return "the question has no words"
    if sentence.unknown:
        return f'"{sentence.typed(sentence.unknown[0], sentence.unknown[0] + 1)}" is unknown'
    if search.problems:
        return search.problems[0]
    ends = (phrase.end for phrase in chart.phrases(sentence.language.start, 0))
    stuck = min(max(ends, default=0), len(sentence.words) - 1)
    return f'no rule goes on at "{sentence.typed(stuck, len(sentence.words))}"'
