"""Reads sentence/form pairs from files of any format, and their forms in a notation."""

from __future__ import annotations

import itertools
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gsgrt.base.errors import NOWHERE, GsgError, Place, error
from gsgrt.base.files import PathLike
from gsgrt.base.garbage import in_bulk
from gsgrt.forms.notations import NOTATIONS, FormError, Notation, NotationSpec
from gsgrt.forms.terms import Term
from gsgrt.inputs.context import Context, read_context, read_now
from gsgrt.inputs.formats.pairs import Item, Mark, Pair, Synonym
from gsgrt.inputs.python_values import as_calls, form_text
from gsgrt.inputs.rows import MOST_TITLES, Fit, read_each

LEAST_ALIKE, MOST_ALIKE = 3, 20  # rows, from which the notation of a file is judged
NULL = "null"


@dataclass(frozen=True)
class Example:
    """A sentence, and its form in the grammar's notation.

    Attributes:
        sentence: The text as it was typed.
        logical_form: What it means. JSON may be given as a Python value: a dict, an instance of a
            Pydantic model or a dataclass, `functools.partial` for a call, or None for no answer.
        derivation: Optional: the sentence with phrases marked, as in `[N Chopin] [VP swims]`.
            Training then uses only derivations that have those phrases.
        place: The file and line that it was read from.
        marks: The spans that its file marks, each as (start, end, slot, value), in characters.
        synonyms: All the (phrase, value, slot) that its files list. They join the lexicon.
        context: What it was said after: a dict with any of `now`, `previous`, `prompt` and `names`.
            The form of a later turn is the whole form so far.
    """

    sentence: str
    logical_form: Any
    derivation: str = ""
    place: Place = field(default=NOWHERE, compare=False, repr=False, kw_only=True)
    marks: tuple[Mark, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    synonyms: tuple[Synonym, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    # Older pickles lack it, and get the class's default.
    context: Context | None = field(default=None, hash=False, repr=False, kw_only=True)
    # The sentence and the form as they were given, if training has made it say only what a turn
    # says, or has moved its words.
    _given: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    _is_taught: bool = field(default=False, compare=False, repr=False, kw_only=True)  # by a model
    _as_calls: str = field(default="", compare=False, repr=False, kw_only=True)  # if of instances

    def __post_init__(self) -> None:
        if not isinstance(self.sentence, str):
            raise error(f"a sentence must be a string, not {self.sentence!r:.80}", self.place)
        if type(form := self.logical_form) is not str:
            object.__setattr__(self, "logical_form", form_text(form, self.place))
            object.__setattr__(self, "_as_calls", as_calls(form))
        if self.context is not None:
            object.__setattr__(self, "context", read_context(self.context, self.place))

    @property
    def _is_null(self) -> bool:
        """Which is how a file says that a sentence should get no answer."""
        return bool(self.logical_form == NULL)

    def _as_given(self) -> Example:
        if not self._given:
            return self
        return replace(self, sentence=self._given[0], logical_form=self._given[1], _given=())

    def _changed(self, **changes: Any) -> Example:
        return replace(self, **changes, _given=self._given or (self.sentence, self.logical_form))


def with_now(examples: Sequence[Example], now: object) -> Sequence[Example]:
    """For those that have none of their own."""
    if now is None:
        return examples
    given: Context = {"now": read_now(now)}
    return [replace(example, context=given | (example.context or {})) for example in examples]


def as_tool_calls(examples: Sequence[Example]) -> list[Example]:
    """For a schema of tools, where an instance stands for a call of its class."""
    return [replace(e, logical_form=e._as_calls) if e._as_calls else e for e in examples]


def read_form(notation: Notation, form: object, place: Place = NOWHERE) -> Term:
    text = form_text(form, place)
    try:
        return notation.read(unicodedata.normalize("NFC", text))
    except FormError as problem:
        start = place.source.rfind(text)
        if start < 0:
            message = f"{problem}, at character {problem.offset + 1} of {text[:200]}"
            raise error(message, place) from None
        before = place.source[: start + problem.offset].split("\n")
        source = place.source.split("\n")[len(before) - 1]
        exact = Place(place.file, place.line + len(before) - 1, len(before[-1]) + 1, 1, source)
        raise error(str(problem), exact) from None


def form_of(example: Example, notation: Notation) -> Term:
    """Reading is slow, and each fold needs every form, so the example remembers it."""
    form: Term | None
    spec, form = vars(example).get("_read", (None, None))
    # An older pickle's description of its notation may lack fields.
    if form is None or (spec is not notation.spec and vars(spec) != vars(notation.spec)):
        remember_form(
            example, notation, form := read_form(notation, example.logical_form, example.place)
        )
    return form


def remember_form(example: Example, notation: Notation, form: Term) -> None:
    vars(example)["_read"] = notation.spec, form


def form_fit(notation: Notation, text: str) -> Fit:
    try:
        return Fit.PLAIN if notation.read(text).is_atom else Fit.TELLING
    except FormError:
        return Fit.WRONG


def read_example(notation: Notation | None, synonyms: tuple[Synonym, ...], pair: Pair) -> Example:
    place, sentence, form, marks, context, is_taught = pair
    if not (sentence.strip() and form):
        hint = "a title needs a header below it" * (not form and place.line < MOST_TITLES)
        raise error(f"the {'sentence' if form else 'form'} is empty", place, hint)
    sentence = re.sub(r"\s*\n\s*", " ", sentence)
    example = Example(
        sentence,
        form,
        place=place,
        marks=marks,
        synonyms=synonyms,
        context=context,
        _is_taught=is_taught,
    )
    if notation and not example._is_null:
        form_of(example, notation)
    return example


def refuse_other_notation(notation: Notation, first: Sequence[Item]) -> None:
    """One error in place of one for each row."""
    rows = [row for row in first if isinstance(row, Pair)]
    if len(rows) < LEAST_ALIKE or any(form_fit(notation, row.form) for row in rows):
        return
    others = [
        f"`notation {name}`"
        for name, kind in NOTATIONS.items()
        if all(form_fit(kind(NotationSpec(name)), row.form) == Fit.TELLING for row in rows)
    ]
    try:
        read_form(notation, rows[0].form, rows[0].place)
    except GsgError as problem:
        if others:
            ours, theirs = f"`notation {notation.spec.name}`", " or ".join(others)
            hint = f"the grammar has {ours}, but the file's first {len(rows)} forms fit {theirs}"
            raise GsgError(replace(problem.diagnostics[0], hint=hint)) from None


def refuse_path(examples: object) -> None:
    if isinstance(examples, str | os.PathLike):
        raise error("this takes examples, not a file", hint="read them with read_examples")


def synonyms_of(examples: Iterable[Example]) -> list[Synonym]:
    shared = {id(example.synonyms): example.synonyms for example in examples}
    return list(dict.fromkeys(itertools.chain(*shared.values())))


@in_bulk()
def read_pairs(paths: Iterable[PathLike], notation: Notation | None = None) -> list[Example]:
    """Every pair in the files, or an error that lists the lines of one that are wrong.

    With no notation, the forms are texts that have not been checked.
    """
    from gsgrt.inputs.formats.recognition import read_files

    examples: list[Example] = []
    for file, content in read_files(paths, partial(form_fit, notation) if notation else None):
        items = list(content)
        synonyms = tuple(dict.fromkeys(item for item in items if isinstance(item, Synonym)))
        if not (rows := [item for item in items if not isinstance(item, Synonym)]):
            hint = "give it together with a file that has" * bool(synonyms)
            raise error("the file has no sentence/form pairs", Place(file), hint)
        if notation:
            refuse_other_notation(notation, rows[:MOST_ALIKE])
        examples += read_each(rows, partial(read_example, notation, synonyms))
    return examples
