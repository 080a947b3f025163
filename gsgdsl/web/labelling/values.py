"""Works out the value that some words give a slot: "five" is 5, and "the lounge" is living_room."""

from __future__ import annotations

import difflib
import re
from collections import defaultdict

from gsgdsl.web.labelling.catalogue import Catalogue, Usage
from gsgdsl.web.views.slots import readings
from gsgrt.inputs.context import Context
from gsgrt.inputs.words import Words
from gsgrt.model import Model

MOST_OFFERED = 12
LIKELY = 0.6  # below which the words themselves are the better guess


def shape_of(value: str) -> str:
    """The same for all times, all numbers or all durations."""
    return re.sub(r"(?<=^P).*", "", re.sub(r"-?[\d.]+", "0", value))


def as_copied(usage: Usage, typed: str) -> str:
    """Some corpora put all their values in lowercase, which many of them then have to show."""
    is_lowered = usage.uses >= 20 and all(value == value.lower() for value in usage.sentences)
    return typed.lower() if is_lowered else typed


def values_for(
    model: Model, catalogue: Catalogue, slot: str, text: Words, said: range, context: Context | None
) -> list[str]:
    """The likeliest first. With no words, those that the slot has had."""
    usage = catalogue.usage(slot)
    known = [] if usage.is_copied else usage.values
    if not said:
        return known[:MOST_OFFERED]
    typed = as_copied(usage, text.as_typed(said.start, said.stop))
    folded, shapes = typed.casefold(), set(map(shape_of, known))
    scores = defaultdict[str, float](float, {typed: 3 if usage.is_copied else LIKELY})
    whole = re.compile(rf"(?<!\w){re.escape(folded)}(?!\w)")
    counts = {value: sum(bool(whole.search(s)) for s in usage.sentences[value]) for value in known}
    for value in known:
        spelled = value.casefold().replace("_", " ")
        likeness = difflib.SequenceMatcher(None, folded, spelled).ratio()
        share = counts[value] / (sum(counts.values()) + 0.25)
        scores[value] = max(scores[value], likeness * value[:1].isalpha(), share)
    conventions = model._learned.conventions.slots
    given = model._searcher.read(text, context).text.given
    usual = {g.form for g in given if slot in conventions.get(g.category, ())}
    for atom, start, end in readings(model, text, context):
        if shared := len(set(said).intersection(range(start, end))):
            fit = shared / max(len(said), end - start)
            is_apt = shape_of(atom.text) in shapes or not (known or usage.is_string)
            score = 1 + fit + (atom in usual) / 2 if is_apt else LIKELY * fit / 2
            scores[atom.text] = max(scores[atom.text], score)
    return sorted(scores, key=lambda value: -scores[value])[:MOST_OFFERED]
