"""In a worker: picks the sentences most worth labelling, from files, teachers and logs."""

from __future__ import annotations

import time
import warnings
from collections.abc import Collection
from typing import Any

from gsgdsl.web.views.reading import attached
from gsgdsl.web.workbench.pairs import TAUGHT, meaning_of, off_topic_in, pairs_of, readable
from gsgdsl.web.workbench.project import Project, name_in
from gsgdsl.web.worker import Desk
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.scoring.suggestions import Worth, best_picks

BATCH, MOST_PARSED, MOST_WEIGHED = 10, 150, 5000
SECONDS = 1.5  # of parsing for one batch, for which a person waits

Phrase = tuple[str, ...]


def waiting_in(model: Model, project: Project) -> list[Example]:
    """A sentence that has no label has an empty form. A model's labels come last."""
    lines = off_topic_in(project.unlabelled) if project.unlabelled else []
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        logged = readable(model, project.logs)
    taught = [entry.pair for entry in pairs_of(model, project).entries if entry.role == TAUGHT]
    return [*(Example(line.sentence, "", place=line.place) for line in lines), *taught, *logged]


def belief_in(model: Model, pair: Example, doubted: Collection[str]) -> float:
    """How sure the model is of its guess. It has none in a label that it would not give."""
    try:
        result = model.parse(pair.sentence, context=pair.context, min_confidence=0, timeout=SECONDS)
    except GsgError:  # a log's context may be another model's
        return 0
    sure = result[0].confidence if result else 0
    if pair._is_null or not pair.logical_form:
        return 1 - sure if pair._is_null else sure
    guess = result and meaning_of(model, Example("", result[0].logical_form))
    return sure if guess == meaning_of(model, pair) and pair.sentence not in doubted else 0


def next_batch(
    desk: Desk, project: Project, skipped: Collection[str], doubted: Collection[str]
) -> dict[str, Any]:
    """As `Model.suggest`, but it parses only as many as it has time for, the most promising first.

    No sentence of the test file is picked.
    """
    model, pairs = attached(desk), pairs_of(desk.model, project)
    split = model._tables.splitter.split
    labelled = {split(entry.pair.sentence).words for entry in pairs.entries if entry.role != TAUGHT}
    waiting: dict[Phrase, Example] = {
        words: pair
        for pair in waiting_in(desk.model, project)
        if 0 < len(words := split(pair.sentence).words) <= limits.WORDS.value
        if words not in labelled and pair.sentence not in skipped
    }

    def worthiest(beliefs: dict[Phrase, float], count: int) -> list[Phrase]:
        own, listed = list(beliefs), model._learned.vocabulary.listed
        return [own[n] for n in best_picks(Worth(own, beliefs.values(), labelled, listed), count)]

    weighed = list(waiting)[:: len(waiting) // MOST_WEIGHED + 1]
    before_parsing = {words: 0.5 * (waiting[words].sentence not in doubted) for words in weighed}
    beliefs, end = dict[Phrase, float](), time.monotonic() + SECONDS
    for words in worthiest(before_parsing, MOST_PARSED):
        beliefs[words] = belief_in(model, waiting[words], doubted)
        if time.monotonic() > end and len(beliefs) >= BATCH:
            break
    files = filter(None, (project.unlabelled, *project.taught, *project.logs))
    return {
        "waiting": len(waiting),
        "files": [name_in(project.folder, file) for file in files],
        "items": [pairs.shown(waiting[words]) for words in worthiest(beliefs, BATCH)],
    }
