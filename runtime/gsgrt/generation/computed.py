"""Says a computed value with the units and the joining words that the pairs use for its like."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, islice, pairwise

from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.values.finder import ValueFinder, items_of
from gsgrt.values.measures import figure
from gsgrt.values.sayings import reads_as, sayings, wordings

JOINTS = 20  # the most that are tried
MOMENT = re.compile(r"(?<=\d)T(?=\d\d:)")  # between the day and the time, in ISO 8601


def with_units(
    finder: ValueFinder, category: str, value: Term, phrases: list[str]
) -> Iterator[str]:
    """If "2 minutes" is 120, then 2700 is "45 minutes"."""
    splitter = finder.chart.splitter
    bigrams = (pair for phrase in phrases for pair in pairwise(splitter.split(phrase).words))
    units = ((unit, count == "1") for word, unit in bigrams if (count := splitter.number(word)))
    number, *names = items_of(value)
    for unit, is_singular in dict.fromkeys([*units, *((name.text, False) for name in names)]):
        for own in finder.of_pair(splitter.split(f"1 {unit}"), None):
            size = items_of(own.candidates[0].form)[0]
            if (own.category, own.end) == (category, 2) and size.kind == Kind.NUMBER:
                amount = Fraction(number.text) / (Fraction(size.text) or 1)
                is_exact = amount.denominator == 1 or size.text.rstrip("0") == "1"
                if is_exact and (amount == 1) == is_singular:
                    mark = splitter.numerals.decimal_mark or "."
                    yield f"{figure(amount).replace('.', mark)} {unit}"


def with_joints(
    finder: ValueFinder, stopwords: Collection[str], value: Term, phrases: list[str]
) -> Iterator[str]:
    """A day and a time get a word such as "at", and a range two such as "from" and "to"."""
    is_joint = stopwords.__contains__ if stopwords else str.isalpha
    small = [list(filter(is_joint, phrase.lower().split())) for phrase in phrases]
    texts = dict.fromkeys(item.text for item in items_of(value))
    items = [[wordings(finder, part)[0] for part in MOMENT.split(text)] for text in texts]
    if len(items) == 1:
        yield from (f" {w} ".join(items[0]) for w, _ in Counter(chain(*small)).most_common(JOINTS))
    elif len(items) == 2:
        day = items[0][:1] if items[0][0] == items[1][0] else []  # which is said once
        start, end = (item[len(day) :] for item in items)
        for (lead, joint), _ in Counter(
            chain(*(combinations(own, 2) for own in small))
        ).most_common(JOINTS):
            yield " ".join([*day, lead, *start, joint, *end])
    yield " ".join(chain(*items))


def computed_phrases(tables: Tables, symbol: int, value: Term, phrases: list[str]) -> list[str]:
    """Only those that are read as the value on any day. The `phrases` are of other values."""
    finder, category = tables.finder, tables.families[symbol].name
    assert finder
    reads_back = partial(reads_as, finder, category, value)
    are_numbers = [item.kind == Kind.NUMBER for item in items_of(value)]
    if are_numbers == [True, True]:  # such as an hour and a minute
        texts = ["{}:{:0>2}".format(*(item.text for item in items_of(value)))]
    elif are_numbers[0]:
        texts = list(with_units(finder, category, value, phrases))
    else:
        joined = with_joints(finder, tables.stopwords, value, phrases)
        texts = list(islice(filter(reads_back, joined), 1))
    return list(filter(reads_back, texts)) or sayings(finder, category, value)
