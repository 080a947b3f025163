"""In a worker: picks the sentences most worth labelling, from files, teachers and logs."""

from __future__ import annotations

import json
import time
import warnings
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from gsgdsl.web.views.layout import differences
from gsgdsl.web.views.reading import attached, intent_first
from gsgdsl.web.workbench.pairs import TAUGHT, meaning_of, pairs_of, readable, sentences_in
from gsgdsl.web.workbench.project import Project, name_in
from gsgdsl.web.worker import Desk
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.inputs.context import read_context
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.parsing.results import Parse
from gsgrt.scoring.suggestions import Worth, best_picks

BATCH, MOST_PARSED, MOST_WEIGHED = 10, 150, 5000
SECONDS = 1.5  # of parsing for one batch, for which a person waits

Phrase = tuple[str, ...]


def unlabelled(line: Example) -> Example:
    """The line has a sentence, or a request in JSON. Its form is empty."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        request = json.loads(line.sentence)
        context = read_context(request.get("context"), line.place, is_strict=False)
        return Example(request["sentence"], "", place=line.place, context=context)
    return Example(line.sentence.partition("\t")[0], "", place=line.place)


def waiting_in(model: Model, project: Project) -> list[Example]:
    """A model's labels come last."""
    lines = sentences_in(project.unlabelled) if project.unlabelled else []
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        logged = readable(model, project.logs)
    taught = [entry.pair for entry in pairs_of(model, project).entries if entry.role == TAUGHT]
    return [*map(unlabelled, lines), *taught, *logged]


def guess_at(model: Model, pair: Example) -> Parse | None:
    with suppress(GsgError):  # a log's context may be another model's
        result = model.parse(pair.sentence, context=pair.context, min_confidence=0, timeout=SECONDS)
        return next(iter(result), None)
    return None


def disputes(model: Model, pair: Example, guess: Parse) -> bool:
    """Whether the model would not give the pair's label."""
    if pair._is_null or not pair.logical_form:
        return pair._is_null and guess.confidence >= model._least_confidence
    return meaning_of(model, Example("", guess.logical_form)) != meaning_of(model, pair)


def belief_in(model: Model, pair: Example, guess: Parse | None, doubted: Collection[str]) -> float:
    """How sure the model is of the label, or with none, of its own guess."""
    if pair.sentence in doubted or (guess and disputes(model, pair, guess)):
        return 0
    sure = guess.confidence if guess else 0
    return 1 - sure if pair._is_null else sure


def rival_of(model: Model, pair: Example, guess: Parse | None) -> dict[str, Any] | None:
    if not (guess and disputes(model, pair, guess)):
        return None
    label, own = (intent_first(model, one.logical_form) for one in (pair, guess))
    return {
        "logical_form": own,
        "confidence": guess.confidence,
        "differences": differences(label, own),
    }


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
    guesses, end = dict[Phrase, Parse | None](), time.monotonic() + SECONDS
    for words in worthiest(before_parsing, MOST_PARSED):
        guesses[words] = guess_at(model, waiting[words])
        if time.monotonic() > end and len(guesses) >= BATCH:
            break
    beliefs = {own: belief_in(model, waiting[own], guesses[own], doubted) for own in guesses}
    items = [
        pairs.shown(waiting[words]) | {"rival": rival_of(model, waiting[words], guesses[words])}
        for words in worthiest(beliefs, BATCH)
    ]
    files = filter(None, (project.unlabelled, *project.taught, *project.logs))
    return {
        "waiting": len(waiting),
        "files": [name_in(project.folder, file) for file in files],
        "items": items,
    }
