"""What the reader of any format gives."""

from __future__ import annotations

import re
from typing import NamedTuple

from gsgrt.base.errors import GsgError, Place
from gsgrt.inputs.cells import open_brackets
from gsgrt.inputs.context import Context
from gsgrt.inputs.rows import Fit

# The names that a column or a key may have.
SENTENCE = ("sentence", "utterance", "question", "text", "input", "nl", "source", "query")
SURELY_FORM = ("form", "logical form", "logicalform", "lf", "mr", "meaning", "semantic", "parse")
TOP_FORM = ("semantic parse", "seqlogical")
FORM = (*SURELY_FORM, "output", "target", "label", "answer", *TOP_FORM)
BY_MODEL = {"labelled_by": "model"}  # marks a line of JSON that a language model wrote


class Mark(NamedTuple):
    """`sentence[start:end]` says this value of this slot."""

    start: int
    end: int
    slot: str
    value: str


class Synonym(NamedTuple):
    """A phrase for a value, which may be the phrase itself. The slot is empty if it is unknown."""

    phrase: str
    value: str
    slot: str


class Pair(NamedTuple):
    place: Place
    sentence: str
    form: str
    marks: tuple[Mark, ...] = ()
    context: Context | None = None
    is_taught: bool = False


Item = Pair | Synonym | GsgError


def and_more(places: list[Place]) -> str:
    """The end of a warning that is given at the first of these."""
    return f", and {len(places) - 1} more like it" if places[1:] else ""


def any_form_fit(text: str) -> Fit:
    """How well a text serves as a form, when the notation is not known."""
    if text.endswith((")", "]", "}")) and not open_brackets(text):
        return Fit.TELLING
    return Fit.PLAIN if re.fullmatch(r"""[^\s()\[\]{}]+|".*"|'.*'""", text) else Fit.WRONG
