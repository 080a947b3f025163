"""Why a training pair has no derivation, or is ill-typed."""

from __future__ import annotations

import math
import re
from enum import Enum, auto

from gsgrt.base.errors import GsgError
from gsgrt.forms.notations.parts import write_part
from gsgrt.forms.terms import Kind, Term, name, parts
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.words import UNSPACED_LETTER, Words
from gsgrt.parsing.dead_ends import PossibleSayings, barred_negations, where_stuck
from gsgrt.readings.sentence import Sentence
from gsgrt.search.derivations import best_derivation
from gsgrt.search.searcher import Searcher

UNSPACED = re.compile(UNSPACED_LETTER.pattern + "{2}")
UNTYPED = name("\0")


class Cause(Enum):
    NO_WORDS = auto()
    UNSPACED = auto()
    FORM = auto()  # the rules cannot even divide it
    PART = auto()
    WORDS = auto()
    NEGATION = auto()
    MARKS = auto()
    TOO_HARD = auto()


def is_unspaced(text: Words) -> bool:
    """Text in these scripts that has been split has more words than this."""
    runs = [word for word in text.words if UNSPACED.search(word)]
    return 0 < len(runs) <= 2 and 2 * sum(map(len, runs)) > sum(map(len, text.words))


def why_underivable(searcher: Searcher, example: Example) -> tuple[Cause, str]:
    """The kind of cause, and where this pair is stuck, if there is more to say."""
    splitter, form = searcher.tables.splitter, form_of(example, searcher.tables.notation)
    if not (text := splitter.split(example.sentence)).words:
        return Cause.NO_WORDS, ""
    if finder := searcher.tables.finder:
        text = finder.for_pair(text, example.context, form)
    try:
        if best_derivation(searcher, Sentence(text, text.words), form):
            if negations := barred_negations(searcher, text, form):
                return Cause.NEGATION, f'{negations} in "{example.sentence}"'
            return (Cause.MARKS, example.derivation) if example.derivation else (Cause.TOO_HARD, "")
        if is_unspaced(text):
            return Cause.UNSPACED, f'"{max(text.words, key=len)}" is read as one word'
        sayings = PossibleSayings(searcher, form)
        if sayings.best[0] > -math.inf:
            return Cause.WORDS, "" if sayings.unlearned else where_stuck(searcher, text, form)
        if (part := sayings.smallest_dead_end(form)) == form:
            return Cause.FORM, example.logical_form
        return Cause.PART, f"{write_part(searcher.tables.notation, part)} in {example.logical_form}"
    except GsgError:
        return Cause.TOO_HARD, ""


def without_type(form: Term, symbol: Term) -> Term:
    if form == symbol:
        return UNTYPED
    return form.with_kids(without_type(kid, symbol) for kid in form.kids) if form.kids else form


def blamed_symbols(searcher: Searcher, example: Example) -> list[str] | None:
    """Those without whose signature the form would be well typed. None if it is so already."""

    def is_well_typed(form: Term) -> bool:
        with searcher.scratch():
            return bool(searcher.call("run_types", searcher.intern(form)))

    if is_well_typed(form := form_of(example, searcher.tables.notation)):
        return None
    heads = [part.kids[0] for part in parts(form) if part.kind == Kind.APPLY]
    symbols = dict.fromkeys([*heads, *(part for part in parts(form) if part.is_atom)])
    return [symbol.text for symbol in symbols if is_well_typed(without_type(form, symbol))]
