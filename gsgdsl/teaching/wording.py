"""Whether a sentence says a value: in its own letters, or by a phrase that a library computes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsgdsl.auto.computed import Chooser, written
from gsgdsl.auto.libraries import with_usage, with_values
from gsgdsl.auto.splitting import find_splitting
from gsgdsl.auto.time_formats import formats_fitting
from gsgdsl.auto.values import Slots, SplitPair
from gsgdsl.auto.views import (
    ADDRESSES,
    CARDINAL,
    CURRENCY,
    MEASURE,
    PERIOD,
    PHRASE,
    TIMES,
    Said,
    View,
    call,
    chart_of,
)
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.mentions import words_in
from gsgrt.knowledge.given import Knowledge
from gsgrt.values.finder import in_form, items_of
from gsgrt.values.gathering import MOMENT


def spells(sentence: str, text: str) -> bool:
    """Whatever its case, its marks and any ending of its last word, unless that is a figure."""
    words = " ".join(words_in(text))
    return f" {words}{' ' * words[-1:].isdigit()}" in f" {' '.join(words_in(sentence))} "


class Wording:
    """The pairs tell the language."""

    def __init__(self, pairs: Sequence[tuple[str, Term]]) -> None:
        sentences = [sentence for sentence, _ in pairs]
        splitting = with_usage(find_splitting(pairs), sentences)
        self.chart = chart_of(with_values(splitting, all(map(str.isascii, sentences))))
        self.slots = Slots(self.chart.splitter, Knowledge())

    def views(self, pair: SplitPair, atom: Term) -> Iterator[View]:
        """The ways in which `auto` could compute it."""
        for text in formats_fitting(atom):
            yield from (View(source, call("write", PHRASE, written(text))) for source in TIMES)
            yield View(PERIOD, call("write", PHRASE, written(text, is_end=True)))
        chooser = Chooser([pair], self.chart, None, {})
        yield from chooser.several_numbers()
        yield from chooser.unit_views([(holder, atom) for holder in chooser.holders[:1]], None)
        yield from (View(source, call("iso", PHRASE)) for source in (MEASURE, CARDINAL))
        yield View(CARDINAL, call("times", PHRASE, 100))
        forms = PHRASE, *(call(change, PHRASE) for change in ("lower", "upper", "digits"))
        yield from (View(source, form) for source in ADDRESSES for form in forms)
        yield View(CURRENCY, call("name", PHRASE))

    def says(self, example: Example, atom: Term, form: Term) -> bool:
        pair = SplitPair(example, form, self.chart.splitter)
        if self.slots.copies(atom, pair)[0] or spells(example.sentence, atom.text):
            return True
        said = Said(pair, self.chart)
        for view in self.views(pair, atom):
            for candidate in said.candidates(view):
                if any(atom in items_of(own) for own in in_form(candidate, form, True)):
                    return True
        if MOMENT.match(atom.text):  # whose day and time may stand apart
            halves = (Term(Kind.STRING, half) for half in (atom.text[:10], atom.text[11:16]))
            return all(self.says(example, half, half) for half in halves)
        return False

    def has_phrase(self, example: Example, form: Term) -> bool:
        """Whether it has any number, measure or time."""
        return any(Said(SplitPair(example, form, self.chart.splitter), self.chart).phrases.values())
