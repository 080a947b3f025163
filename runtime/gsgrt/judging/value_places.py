"""Whether a new word stands where a value would, as "kimchi" does in "a pizza with kimchi".

A new word is like the many different words that training had in its place, and not like the few
frequent ones. So each word counts once beside each neighbour, and stopwords not at all.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

ANYWHERE, EDGE, VALUE = "", "\t", "\n"  # no words, since those have no such characters

Neighbours = Mapping[str, Sequence[int]]


def places_of(words: Sequence[str], values: Container[int], span: range) -> tuple[str, str]:
    """What comes before the span, and what comes after it."""
    before, after = (
        EDGE if not 0 <= at < len(words) else VALUE if at in values else words[at]
        for at in (span.start - 1, span.stop)
    )
    return f"{before} _", f"_ {after}"


def count_neighbours(
    sentences: Iterable[tuple[Sequence[str], Container[int]]], stopwords: Container[str]
) -> Neighbours:
    """Each sentence comes with the positions of its values."""
    seen = defaultdict[str, tuple[set[str], set[str]]](lambda: (set(), set()))
    for words, values in sentences:
        for at, word in enumerate(words):
            if word not in stopwords:
                for place in (ANYWHERE, *places_of(words, values, range(at, at + 1))):
                    seen[place][at not in values].add(word)
    return {place: [len(values), len(others)] for place, (values, others) in seen.items()}


def value_chance(
    neighbours: Neighbours, words: Sequence[str], values: Container[int], span: range
) -> float:
    """By naive Bayes from the two neighbours, each smoothed by one word from anywhere."""
    as_value, as_other = neighbours.get(ANYWHERE, (0, 0))
    if not as_value:
        return 0.0
    usual = as_value / (as_value + as_other + 1)
    odds = usual / (1 - usual)
    counts = [neighbours.get(place, (0, 0)) for place in places_of(words, values, span)]
    odds = math.prod((a + usual) / (b + 1 - usual) for a, b in counts) / odds
    return odds / (1 + odds)


def lost_value(tables: Tables, learned: Learned, sentence: Sentence, candidate: Candidate) -> range:
    """A run of unknown words that computes a value or stands where one would, and is not used."""
    evidence, words = candidate.evidence, sentence.words
    kept = [at for at in range(len(words)) if at not in candidate.skipped]
    values = {kept[at] for at in evidence.values}
    passed_over = {kept[at] for at in evidence.ignored + evidence.guessed}.union(candidate.skipped)
    slips = (range(own.start, own.end) for own in sentence.aliases if not own.is_borrowed)
    unknown = {
        at
        for at in (passed_over & sentence.unknown).difference(values, sentence.courtesies, *slips)
        if words[at] not in tables.stopwords and any(map(str.isalnum, words[at]))
    }
    computed = (range(own.start, own.end) for own in sentence.text.given if own.category)
    for span in computed:
        if passed_over.issuperset(span) and not unknown.isdisjoint(span):
            return span
    for start in sorted(at for at in unknown if at - 1 not in unknown):
        span = range(start, next(at for at in range(start, len(words) + 1) if at not in unknown))
        if value_chance(learned.wording.neighbours, words, values, span) > 0.5:
            return span
    return range(0)
