"""Works out the value that some words give a slot: "five" is 5, and "the lounge" is living_room."""

from __future__ import annotations

import difflib
import re

from gsgdsl.web.labelling.catalogue import Catalogue, Usage
from gsgdsl.web.views.slots import readings
from gsgrt.inputs.context import Context
from gsgrt.inputs.words import Words
from gsgrt.model import Model

MOST_OFFERED = 12
LIKELY = 0.6  # below which the words themselves are the better guess
DURATION = re.compile(r"PT?\d")


def shape_of(value: str) -> str:
    """The same for all names, all times, all numbers or all durations."""
    if is_name(value):
        return "name"
    return "P" if DURATION.match(value) else re.sub(r"-?[\d.]+", "0", value)


def is_name(value: str) -> bool:
    """And no number, time or duration."""
    return value[:1].isalpha() and not DURATION.match(value)


def as_copied(usage: Usage, typed: str) -> str:
    """Some corpora put all their values in lowercase, which many of them then have to show."""
    is_lowered = usage.uses >= 20 and all(value == value.lower() for value in usage.sentences)
    return typed.lower() if is_lowered else typed


def among_names(usage: Usage, typed: str) -> dict[str, float]:
    """Scores a closed slot's names by their spelling, and by their sentences with these words."""
    folded, names = typed.casefold(), [value for value in usage.values if is_name(value)]
    whole = re.compile(rf"(?<!\w){re.escape(folded)}(?!\w)")
    counts = {name: sum(bool(whole.search(s)) for s in usage.sentences[name]) for name in names}

    def likeness(name: str) -> float:
        return difflib.SequenceMatcher(None, folded, name.casefold().replace("_", " ")).ratio()

    return {n: max(likeness(n), counts[n] / (sum(counts.values()) + 0.25)) for n in names}


def values_for(
    model: Model, catalogue: Catalogue, slot: str, text: Words, said: range, context: Context | None
) -> list[str]:
    """The likeliest first. With no words, those that the slot has had."""
    usage = catalogue.usage(slot)
    if not said:
        return usage.values[:MOST_OFFERED]
    typed = as_copied(usage, text.with_marks(said.start, said.stop))
    if usage.is_copied:
        return [typed]
    scores, shapes = among_names(usage, typed), set(map(shape_of, usage.sentences)) or {"0"}
    given, conventions = model._searcher.read(text, context).text.given, model._learned.conventions
    usual = {own.form for own in given if slot in conventions.slots.get(own.category, ())}
    for atom, start, end in readings(model, text, context):
        shared = len(set(said).intersection(range(start, end)))
        if shared and shape_of(atom.text) in shapes:
            score = 1 + shared / max(len(said), end - start) + (atom in usual) / 2
            scores[atom.text] = max(scores.get(atom.text, 0), score)
    if not (usage.is_enum or (usage.uses and max(scores.values(), default=0) >= 1)):
        scores.setdefault(typed, LIKELY)
    return sorted(scores, key=lambda value: -scores[value])[:MOST_OFFERED]
