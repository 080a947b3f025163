"""Says a computed value: it tries a few plain wordings, and keeps one that reads back."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from gsgrt.forms.terms import Term
from gsgrt.inputs.times import clock, dates, durations
from gsgrt.values.finder import ValueFinder, items_of
from gsgrt.values.rules import WORD, ValueRules

MOST_TRIES = 300


def words_for(rules: ValueRules, name: str) -> Iterator[str]:
    """The first phrases of the rules that give a name, such as a unit's."""
    choices = {rule.category: rule for rule in reversed(rules.rules)}
    for rule in (rule for rule in rules.rules if rule.template == ["name", name]):
        needed = (c for n, c in enumerate(rule.children) if n not in rule.optional)
        words = (choices[c].children if c.startswith("(") else [c] for c in needed)
        yield " ".join(word.removeprefix(WORD) for own in words for word in own)


def wordings(finder: ValueFinder, text: str) -> list[str]:
    """By CLDR's formats for a time, a date or a duration, and then as it is."""
    readers, (day, _, time) = finder.chart.reader.readers, text.replace(" ", "T").partition("T")
    if not finder.chart.splitter.language:
        return [text]
    if dates.ISO.fullmatch(day) and time:
        return [f"{a} {b}" for a in wordings(finder, day)[:1] for b in wordings(finder, time[:8])]
    text = text.removesuffix(":00") if clock.ISO.fullmatch(text) and text[5:] else text
    kinds = ("time", "date", "duration") if durations.amounts_of(text) else ("time", "date")
    return [*(own for kind in kinds for own in readers[kind].texts(text)), text]


def guesses(finder: ValueFinder, value: Term) -> Iterator[str]:
    texts, rules = [item.text for item in items_of(value)], finder.chart.rules
    for pieces in itertools.product(*(wordings(finder, text) for text in texts)):
        yield from (" ".join(pieces), " - ".join(pieces))
    yield from ("-".join(texts), ":".join(text.zfill(2) for text in texts))
    yield from (f"{texts[0]} {word}" for unit in rules.units for word in words_for(rules, unit))


def reads_as(finder: ValueFinder, category: str, value: Term, text: str) -> bool:
    """Whenever it is said."""
    words = finder.chart.splitter.split(text)
    return any(
        (own.category, own.start, own.end) == (category, 0, len(words.words))
        and any(c.form == value and not c.uses_now for c in own.candidates)
        for own in finder.of_pair(words, None)
    )


def sayings(finder: ValueFinder, category: str, value: Term) -> list[str]:
    for text in itertools.islice(dict.fromkeys(guesses(finder, value)), MOST_TRIES):
        if reads_as(finder, category, value, text):
            return [finder.chart.splitter.fold(text)]
    return []
