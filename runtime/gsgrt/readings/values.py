"""Gives a sentence's words the values and the names that its context allows."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from functools import cache, cached_property, lru_cache

from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, parts
from gsgrt.inputs.context import Context, moment_of
from gsgrt.inputs.corpus import form_of, read_form
from gsgrt.inputs.words import Given, Words
from gsgrt.knowledge.frames import atoms_of, label_of
from gsgrt.readings.names import names_in
from gsgrt.readings.sentence import Alias, Sentence
from gsgrt.readings.spelling import OMISSION, Speller

SHORTEST_SLIP = 6  # letters. A shorter word is too often one slip from a month or a unit.


@cache
def local_zone(name: str) -> tzinfo:
    """With its rules for daylight saving, where the system has them."""
    from zoneinfo import ZoneInfo

    with suppress(LookupError, ValueError, OSError):
        if name:
            return ZoneInfo(name.lstrip(":"))
        with open("/etc/localtime", "rb") as file:
            return ZoneInfo.from_file(file)
    return datetime.now().astimezone().tzinfo or UTC


def clock() -> datetime:
    return datetime.now(local_zone(os.environ.get("TZ", ""))).replace(microsecond=0)


class ContextReader:
    def __init__(self, tables: Tables, learned: Learned, is_known: Callable[[str], bool]) -> None:
        self.tables, self.learned, self.is_known = tables, learned, is_known
        self.respell = lru_cache(KEPT_WORDS)(self._respell)

    @cached_property
    def speller(self) -> Speller:
        words = self.tables.finder.chart.words if self.tables.finder else ()
        return Speller((word,) for word in sorted(words) if len(word) >= SHORTEST_SLIP)

    def _respell(self, word: str) -> Iterable[tuple[str, float]]:
        if (
            len(word) < SHORTEST_SLIP
            or self.is_known(word)
            or not self.learned.plan.has("corrections")
        ):
            return ()
        return [
            (other, cost) for other, cost in self.speller.near(word).items() if cost <= OMISSION
        ]

    def slips(self, sentence: Sentence, values: Iterable[Given]) -> list[Alias]:
        """The misspelled words within these computed values."""
        known = self.tables.finder.chart.words if self.tables.finder else ()
        inside = {at for own in values if own.category for at in range(own.start, own.end)}
        words = {at: sentence.words[at].lower() for at in sorted(inside & sentence.unknown)}
        return [
            Alias(at, at + 1, (other,), cost)
            for at, word in words.items()
            if word not in known
            for other, cost in sorted(self.respell(word), key=lambda near: near[1])[:1]
        ]

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        """Of the atoms in each slot. JSON has only strings."""
        notation = self.tables.notation
        pairs = self.learned.examples if notation.spec.name not in ("json", "top") else ()
        slots = (p for pair in pairs for p in parts(form_of(pair, notation)) if p.kids[1:])
        return {label_of(p): Kind.NAME for p in slots if p.kids[-1].kind == Kind.NAME}

    def computed(self, text: Words, context: Context) -> tuple[list[Given], list[range]]:
        if not (finder := self.tables.finder):
            return [], []
        from gsgrt.values.finder import occasion_of
        from gsgrt.values.intervals import Occasion

        def occasion_for(category: str) -> Occasion:
            occasion = occasion_of(moment_of(context["now"]) if "now" in context else clock())
            if "previous" not in context:
                return occasion
            slots = self.learned.conventions.slots.get(category, ())
            members = parts(read_form(self.tables.notation, context["previous"]))
            earlier = (atoms_of(m) for m in members if m.kids and label_of(m) in slots)
            return occasion._replace(earlier=tuple(a.text for atoms in earlier for a in atoms))

        return finder.read(text, occasion_for, self.learned.conventions.weights, self.respell)

    def read(self, sentence: Sentence, context: Context) -> Sentence:
        """The words of a longer value are kept as a number's are, or a part could pass for it."""
        text, stopwords = sentence.text, self.tables.stopwords
        given, phrases = self.computed(text, context)
        given = [  # an article that is also a number is no amount by itself
            own
            for own in given
            if own.form.kind != Kind.NUMBER
            or not stopwords.issuperset(text.words[own.start : own.end])
        ]
        if "names" in context:
            sentence = sentence._replace(names=context["names"])
            given += names_in(text, context["names"], sentence.unknown, self.kinds)
        if not (given or phrases):
            return sentence
        numeric = set(sentence.numeric)
        for phrase in phrases if self.learned.plan.has("guards") else ():
            content = [at for at in phrase if text.words[at] not in stopwords]
            numeric.update(content if content[1:] else ())
        return sentence._replace(text=text._replace(given=tuple(given)), numeric=frozenset(numeric))
