"""What each span of a sentence may be, by the value categories that ordinary rules use."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from gsgrt.forms.terms import BRACKETS, Kind, Term, apply, name, parts
from gsgrt.inputs.context import SOME_DAY, Context, moment_of
from gsgrt.inputs.words import Given, Splitter, Words
from gsgrt.values.chart import Chart, Phrase
from gsgrt.values.formats import Option
from gsgrt.values.functions import UNCONVERTED, Form, Name, Pending
from gsgrt.values.intervals import Choice, Occasion
from gsgrt.values.measures import figure
from gsgrt.values.rules import ValueRules
from gsgrt.values.times import PAST, PM

DEFAULT = "default"  # the feature that sums the choices' own scores
KEPT_PAIRS = 5000
DECORATIONS = "<>*_#~"  # that a word may have around its value
DOUBTFUL = math.log(0.001)  # of the weights of a phrase's rules
UNLIKELY = 0.5  # a value that is less sure than this does not overrule another

Features = dict[str, float]
Respeller = Callable[[str], Iterable[tuple[str, float]]]


class Candidate(NamedTuple):
    form: Term
    choices: tuple[Choice, ...]
    uses_now: bool


class Spanned(NamedTuple):
    """All that a category may be on some words."""

    category: str
    start: int
    end: int
    candidates: list[Candidate]

    def holds(self, start: int, end: int) -> bool:
        return self.start <= start and end <= self.end and end - start < self.end - self.start


def occasion_of(now: datetime) -> Occasion:
    return Occasion(now.replace(tzinfo=None, microsecond=0), now.tzinfo)


def term_of(value: object) -> Term | None:
    if isinstance(value, Fraction):
        return Term(Kind.NUMBER, figure(value))
    if isinstance(value, str | Name):
        return Term(Kind.STRING, value) if isinstance(value, str) else name(value.text)
    items = list(map(term_of, value)) if type(value) is tuple else [None]
    return apply(BRACKETS, *filter(None, items)) if all(items) else None


def candidates_of(value: object, occasion: Occasion, made: tuple[Choice, ...]) -> list[Candidate]:
    candidates = []
    with suppress(ValueError, ArithmeticError):  # such as a year past 9999
        for own in value.options(occasion) if isinstance(value, Pending) else [Option(value)]:
            if form := term_of(own.value):
                candidates.append(Candidate(form, made + own.choices, own.uses_now))
    return candidates


def items_of(form: Term) -> tuple[Term, ...]:
    return form.kids[1:] or (form,)


def outline_of(atom: Term) -> str:
    return re.sub(r"\d", "0", atom.text)


def words_of(text: Words, phrase: Phrase) -> range:
    """Empty if the phrase begins or ends inside a word."""
    start = bisect_right(text.spans, phrase.start, key=lambda span: span[1])
    end = bisect_left(text.spans, phrase.end, key=lambda span: span[0])
    if start >= end:
        return range(0)
    outside = text.text[text.spans[start][0] : phrase.start]
    outside += text.text[phrase.end : text.spans[end - 1][1]]
    return range(0) if outside.strip(DECORATIONS) else range(start, end)


def features_of(spanned: Spanned, candidate: Candidate, words: tuple[str, ...]) -> Features:
    """A choice counts for all slots, and for its own. "Was" or "dinner" may bear on it too."""
    features = {DEFAULT: sum(score for _, score in candidate.choices)}
    for choice, _ in candidate.choices:
        features[choice] = features[f"{spanned.category}: {choice}"] = 1
        for word in words[: spanned.start] + words[spanned.end :] if choice in (PM, PAST) else ():
            features[f"{choice} with {word}"] = 0.5
    return features


def in_form(candidate: Candidate, form: Term, knows_now: bool) -> Iterator[Term]:
    """As the form spells it, if it has it. With no `now`, a date may be any that looks alike."""
    atoms = [part for part in parts(form) if part.kind in (Kind.NUMBER, Kind.STRING, Kind.NAME)]

    def matches(item: Term, atom: Term) -> bool:
        if candidate.uses_now and not knows_now:
            return item.kind == atom.kind and outline_of(item) == outline_of(atom)
        is_number = item.kind == atom.kind == Kind.NUMBER and "e" not in atom.text.lower()
        return Fraction(item.text) == Fraction(atom.text) if is_number else item == atom

    options = ([a for a in atoms if matches(item, a)] for item in items_of(candidate.form))
    for items in dict.fromkeys(product(*options)):
        yield items[0] if candidate.form.is_atom else apply(BRACKETS, *items)


class ValueFinder:
    def __init__(self, rules: ValueRules, splitter: Splitter, used: Collection[str]) -> None:
        self.chart, self.used = Chart(rules, splitter), set(used)
        self.candidates = lru_cache(KEPT_PAIRS)(self._candidates)
        self.at_time = lru_cache(KEPT_PAIRS)(self._at_time)  # since each fold asks again
        # The categories whose phrases the used ones compute from.
        self.sources = {c for rule in rules.rules if rule.category in used for c in rule.children}
        self.wanted = self.used | self.sources

    def _candidates(
        self, form: Form, made: tuple[Choice, ...], occasion: Occasion
    ) -> list[Candidate]:
        return candidates_of(self.chart.calculator.value(form), occasion, made)

    def spanned(
        self,
        text: Words,
        phrases: Iterable[Phrase],
        occasion_for: Callable[[str], Occasion],
    ) -> list[Spanned]:
        """A part of a value is no value of the same category, unless the whole is doubtful."""
        by_place = defaultdict[tuple[str, int, int], list[Phrase]](list)
        for phrase in phrases:
            if phrase.category in self.used and (span := words_of(text, phrase)):
                by_place[phrase.category, span.start, span.stop].append(phrase)
        kept, sure = list[Spanned](), list[Spanned]()
        for category, start, end in sorted(by_place, key=lambda key: (key[1] - key[2], key)):
            if any(own.category == category and own.holds(start, end) for own in sure):
                continue
            alike, occasion = by_place[category, start, end], occasion_for(category)
            candidates = [c for p in alike for c in self.candidates(p.form, p.choices, occasion)]
            if candidates or any(self.chart.calculator.value(p.form) is UNCONVERTED for p in alike):
                kept.append(Spanned(category, start, end, list(dict.fromkeys(candidates))))
                if any(sum(score for _, score in p.choices) > DOUBTFUL for p in alike):
                    sure.append(kept[-1])
        return [own for own in kept if own.candidates]

    def of_pair(self, text: Words, context: Context | None) -> list[Spanned]:
        """Training never reads the clock."""
        return self.at_time(text._replace(given=()), (context or {}).get("now", ""))

    def _at_time(self, text: Words, now: str) -> list[Spanned]:
        occasion = occasion_of(moment_of(now) if now else SOME_DAY)
        return self.spanned(
            text, self.chart.phrases(text.text, wanted=self.used), lambda _: occasion
        )

    def for_pair(self, text: Words, context: Context | None, form: Term) -> Words:
        """With every value that the form has, and one for each other span."""
        given = []
        for own in self.of_pair(text, context):
            knows_now = bool(context and "now" in context)
            forms = [f for c in own.candidates for f in in_form(c, form, knows_now)]
            # A rule may put another atom in the place of a unit's name.
            others = [c.form for c in own.candidates if items_of(c.form)[-1].text.isalpha()]
            for value in dict.fromkeys(forms or others or [own.candidates[0].form]):
                given.append(Given(own.start, own.end, own.category, value))
        return text._replace(given=tuple(given))

    def read(
        self,
        text: Words,
        occasion_for: Callable[[str], Occasion],
        conventions: Mapping[str, float],
        respell: Respeller,
    ) -> tuple[list[Given], list[range]]:
        """The likeliest value of each span, and the words of all the phrases that may be one."""
        if not (phrases := self.chart.phrases(text.text, respell, self.wanted)):
            return [], []
        spanned = self.spanned(text, phrases, occasion_for)
        given = [likeliest(own, text.words, conventions) for own in spanned]
        for whole, own in zip(given.copy(), spanned, strict=True):
            if not whole.form.is_atom and whole.score > math.log(UNLIKELY):
                given = [
                    g for g in given if not (own.holds(*g[:2]) and differs(g.form, whole.form))
                ]
        sure = {p[1:3]: p for p in phrases if p.category in self.sources and not p.choices}
        return given, list({words_of(text, phrase) for phrase in sure.values()})


def differs(inner: Term, whole: Term) -> bool:
    """Whether a list has another value in its place, as "1 to 2 pm" has for "1"."""
    items = items_of(whole)
    return inner.is_atom and inner not in items and outline_of(inner) in map(outline_of, items)


def likeliest(spanned: Spanned, words: tuple[str, ...], conventions: Mapping[str, float]) -> Given:
    """Only that is given, since the prior would favour any value that training happens to have."""
    odds = dict.fromkeys((candidate.form for candidate in spanned.candidates), 0.0)
    for candidate in spanned.candidates if len(odds) > 1 else ():
        features = features_of(spanned, candidate, words)
        score = features.pop(DEFAULT) + sum(conventions.get(f, 0) * n for f, n in features.items())
        odds[candidate.form] += math.exp(max(min(score, 50), -50))
    best = max(sorted(odds), key=odds.__getitem__)
    uses_now = any(c.uses_now for c in spanned.candidates if c.form == best)
    score = math.log(odds[best] / sum(odds.values())) if len(odds) > 1 else 0.0
    return Given(spanned.start, spanned.end, spanned.category, best, score, uses_now=uses_now)
