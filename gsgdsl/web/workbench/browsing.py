"""In a worker: searches a project's pairs, and points out those that may be wrong."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from gsgdsl.web.views.slots import frames_in, intent_of, slots_of
from gsgdsl.web.workbench.pairs import (
    REAL,
    TESTED,
    Pairs,
    meaning_of,
    pairs_of,
    request_of,
)
from gsgdsl.web.workbench.project import Project
from gsgdsl.web.workbench.training import Disbelief
from gsgdsl.web.worker import Desk
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model

CONTRADICTED, DISBELIEVED = "contradicted", "disbelieved"


def claims_of(model: Model, pair: Example) -> Iterator[tuple[Hashable, Hashable, str]]:
    """Each is a question that other pairs should answer alike, this one's answer, and how to say
    to another pair that this one disagrees."""
    meaning, frames = meaning_of(model, pair), model._learned.frames
    yield request_of(model, pair), meaning, "has the same sentence with another form"
    if pair.context or not (frames and isinstance(meaning, Term) and len(frames_in(meaning)) == 1):
        return
    (frame,) = frames_in(meaning)
    intent, wording = intent_of(frames, frame), pair.sentence.casefold()
    for slot in slots_of(frames, frame):
        value = slot.value.casefold()
        said = re.search(rf"(\w+)\W+{re.escape(value)}(?!\w)(\W+\w+)?", pair.sentence.casefold())
        if value and said:
            wording = wording.replace(value, f"<{slot.name}>", 1)
            after = said[2] if value.isdigit() else ""  # which may be its unit
            yield (intent, said[1], value, after), slot.name, f'has "{slot.value}" as {slot.name}'
    yield tuple(re.findall(r"<?\w+", wording)), intent, f"has the same wording as {intent}"


@lru_cache(maxsize=1)
def contradictions(pairs: Pairs) -> dict[int, str]:
    """By the entries' positions. A pair that gives both answers itself settles nothing."""
    answers = defaultdict[Hashable, dict[Hashable, dict[int, str]]](lambda: defaultdict(dict))
    for at, entry in enumerate(pairs.entries):
        if not pairs.is_overruled(entry):
            for question, answer, remark in claims_of(pairs.model, entry.pair):
                answers[question][answer][at] = remark
    found: dict[int, str] = {}
    for given in (given for given in answers.values() if len(given) > 1):
        for own in given.values():
            others = (
                (at, remark)
                for rest in given.values()
                for at, remark in rest.items()
                if at not in own
            )
            for other, remark in itertools.islice(others, 1):
                said = f"{pairs.where(pairs.entries[other].pair.place)} {remark}."
                found |= {at: said for at in own if at not in found}
    return found


def browse(
    desk: Desk,
    project: Project,
    disbelief: Mapping[str, Disbelief],
    query: str,
    view: str,
    most: int,
) -> dict[str, Any]:
    """The pairs of a view that have every word of the query, in their sentence, form or place."""
    pairs, words = pairs_of(desk.model, project), query.casefold().split()
    clashes, views = contradictions(pairs), defaultdict[str, list[dict[str, Any]]](list)
    for at, entry in enumerate(pairs.entries):
        row = pairs.shown(entry.pair) | {"role": entry.role, CONTRADICTED: clashes.get(at)}
        text = " ".join(str(row[key]) for key in ("sentence", "logical_form", "where")).casefold()
        if pairs.is_overruled(entry) or not all(word in text for word in words):
            continue
        doubt = disbelief.get(entry.pair.sentence) if entry.role != TESTED else None
        row[DISBELIEVED] = doubt._asdict() if doubt and doubt.of == row["logical_form"] else None
        for name in (entry.role, *(name for name in (CONTRADICTED, DISBELIEVED) if row[name])):
            views[name].append(row)
    views[REAL].reverse()  # the newest first
    views[DISBELIEVED].sort(key=lambda row: -row[DISBELIEVED]["weight"])
    return {"counts": {name: len(own) for name, own in views.items()}, "rows": views[view][:most]}
