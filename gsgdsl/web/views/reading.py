"""All that the page shows of a sentence: its answer or why it has none, its slots and rivals."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from functools import partial
from typing import Any

from gsgdsl.web.views.drawing import drawn_parse
from gsgdsl.web.views.layout import differences, indented
from gsgdsl.web.views.slots import frames_in, intent_of, located, shown_words
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import GsgError
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import read_form
from gsgrt.inputs.words import Words
from gsgrt.model import Model
from gsgrt.parsing.results import Parse

# For someone with no flags to give. The page says how sure the guess was in its own words.
ASIDE = re.compile(r", so the best parse has a confidence .*| \([^()]*--[a-z][^()]*\)")


def plain_reason(reason: str) -> str:
    return ASIDE.sub("", reason)


def attached(desk: Desk) -> Model:
    """With its database's values, unless that is down. Asking for the rows will say so."""
    with suppress(GsgError):
        return desk.model._with_database(desk.database) if desk.database else desk.model
    return desk.model


def intent_first(model: Model, written: str) -> str:
    """The parser sorts the keys of JSON, which people begin with the intent."""
    frames, notation = model._learned.frames, model._tables.notation
    if not (frames and frames.selector and notation.spec.name == "json"):
        return written

    def ordered(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        return dict(sorted(fields, key=lambda field: field[0] != frames.selector))

    with suppress(ValueError):
        text = json.dumps(json.loads(written, object_pairs_hook=ordered), ensure_ascii=False)
        return text if notation.read(text) == notation.read(written) else written
    return written


def shown_form(model: Model, text: Words, written: str, context: Context | None) -> dict[str, Any]:
    notation, frames = model._tables.notation, model._learned.frames
    written = intent_first(model, written)
    shown: dict[str, Any] = {"logical_form": written, "intents": [], "slots": None}
    with suppress(GsgError):  # the rules may build a form that the notation cannot read back
        if frames and (own := frames_in(form := read_form(notation, written))):
            slots = located(model, text, written, form, context)
            shown["intents"] = list(filter(None, (intent_of(frames, frame) for frame in own)))
            shown["slots"] = [slot._asdict() for slot in slots]
    return shown | {"indented": indented(written, notation.spec.name)}


def shown_parse(
    model: Model, text: Words, parse: Parse, best: Parse, context: Context | None
) -> dict[str, Any]:
    """Its `tree` may have only some of the words, as when the sentence has two commands."""
    shown = parse.__getstate__() | shown_form(model, text, parse.logical_form, context)
    shown["tree"] = drawn_parse(model, parse)
    if parse is not best:
        first = intent_first(model, best.logical_form)
        shown["differences"] = differences(first, shown["logical_form"])
    return shown


def reading(
    desk: Desk,
    typed: str,
    k: int,
    context: Context | None,
    min_confidence: float | None,
    timeout: float | None,
) -> dict[str, Any]:
    """`guesses` are the parses that the model is too unsure of to give."""
    model = attached(desk)
    text = model._tables.splitter.split(typed)
    parse = partial(model.parse, typed, k, context=context, timeout=timeout)
    least = model._least_confidence if min_confidence is None else min_confidence
    result = found = parse(min_confidence=least)
    if not (result or result.incomplete) and least:
        found = parse(min_confidence=0)
    parses = [shown_parse(model, text, own, found[0], context) for own in found]
    if not parses and (lacking := found.incomplete):
        parses = [vars(lacking) | shown_form(model, text, lacking.logical_form, context)]
    shown = {
        "parses": parses if result else [],
        "guesses": [] if result else parses,
        "least": least,
    }
    return result.as_dict() | shown_words(text) | shown | {"reason": plain_reason(result.reason)}
