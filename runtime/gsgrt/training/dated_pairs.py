"""Prepares the pairs that have dates and times."""

from __future__ import annotations

from collections.abc import Sequence

from gsgrt.base.errors import warn
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import parts
from gsgrt.inputs.corpus import Example, form_of


def with_moments_gathered(tables: Tables, examples: Sequence[Example]) -> Sequence[Example]:
    """A pair whose day and time stand apart is learned as it would be parsed."""
    if not (finder := tables.finder):
        return examples
    from gsgrt.values.gathering import MOMENT, gathered

    def lacks_moment(example: Example, sentence: str) -> bool:
        form = form_of(example, tables.notation)
        given = finder.for_pair(tables.splitter.split(sentence), example.context, form).given
        moments = {part for part in parts(form) if MOMENT.match(part.text)}
        return bool(moments.difference(*(parts(own.form) for own in given)))

    def as_parsed(example: Example) -> Example:
        if example.marks or example.derivation or not lacks_moment(example, example.sentence):
            return example
        text, form = tables.splitter.split(example.sentence), form_of(example, tables.notation)
        moved = gathered(finder, text, finder.for_pair(text, None, form).given, tables.stopwords)
        return (
            example._changed(sentence=moved)
            if moved and not lacks_moment(example, moved)
            else example
        )

    return list(map(as_parsed, examples))


def ask_for_now(tables: Tables, examples: Sequence[Example]) -> None:
    """Warns of the pairs whose dates cannot be worked out without it."""
    if not (finder := tables.finder):
        return
    from gsgrt.values.finder import in_form

    def needs_now(example: Example) -> bool:
        text, form = tables.splitter.split(example.sentence), form_of(example, tables.notation)
        for spanned in finder.of_pair(text, None):
            ways = {c.uses_now for c in spanned.candidates if any(in_form(c, form, False))}
            if ways == {True}:
                return True
        return False

    if lacking := [e for e in examples if "now" not in (e.context or {}) and needs_now(e)]:
        message = f'{len(lacking)} pairs, such as "{lacking[0].sentence[:80]}", have a date that '
        message += "depends on when they were said, so they cannot teach which one is meant"
        hint = 'give each its "context": {"now": "2022-03-15T09:00"}, or all of them --now'
        warn(message, lacking[0].place, hint)
