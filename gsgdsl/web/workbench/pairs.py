"""A project's pairs as its files have them now, which may be ahead of its model."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from gsgdsl.web.labelling.catalogue import Catalogue
from gsgdsl.web.workbench.project import Project, name_in, stamp
from gsgrt.base.errors import GsgError, GsgWarning, Place, error
from gsgrt.base.files import read_lines
from gsgrt.inputs.corpus import NULL, Example, form_of
from gsgrt.knowledge.taught import sentence_key
from gsgrt.model import Model

REAL, TAUGHT, TESTED = "real", "taught", "test"


class Entry(NamedTuple):
    pair: Example
    role: str


def request_of(model: Model, pair: Example) -> Hashable:
    """The same for pairs that must have one form."""
    context = pair.context or {}
    return model._tables.splitter.split(pair.sentence).words, repr(sorted(context.items()))


def meaning_of(model: Model, pair: Example) -> Hashable:
    """The same for all spellings of a form."""
    with suppress(GsgError):
        return NULL if pair._is_null else form_of(pair, model._tables.notation)
    return str(pair.logical_form)


def sentences_in(file: Path) -> list[Example]:
    """Of a file that has one to a line, each with the null form."""
    lines = enumerate(read_lines(file), 1)
    return [
        Example(line.strip(), NULL, place=Place(str(file), number, source=line))
        for number, line in lines
        if line.strip()
    ]


def readable(model: Model, files: Iterable[Path]) -> list[Example]:
    """The status says what is wrong with any other."""
    pairs = []
    for file in files:
        with suppress(GsgError):
            pairs += model.read_examples(file)
    return pairs


class Pairs:
    def __init__(self, model: Model, project: Project) -> None:
        self.model, self.project = model, project
        try:
            self.data = model.read_examples(*project.data) if project.data else []
            off_topic = project.options.get("off_topic")
            given = [*self.data, *(sentences_in(off_topic) if off_topic else ())]
        except GsgError as problem:
            first = problem.diagnostics[0]
            raise error(f"mend {self.where(first.place)} first: {first.message}") from None
        self.entries = [
            *(Entry(pair, TAUGHT if pair._is_taught else REAL) for pair in given),
            *(Entry(pair, TAUGHT) for pair in readable(model, project.taught)),
            *(Entry(pair, TESTED) for pair in readable(model, filter(None, [project.test]))),
        ]
        self.by_request = defaultdict[Hashable, list[Entry]](list)
        for entry in self.entries:
            self.by_request[request_of(model, entry.pair)].append(entry)

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.model, (e.pair for e in self.entries if e.role != TESTED))

    @cached_property
    def real_sentences(self) -> set[str]:
        return {sentence_key(entry.pair.sentence) for entry in self.entries if entry.role == REAL}

    def is_overruled(self, entry: Entry) -> bool:
        """As training has it, whatever their contexts."""
        return entry.role == TAUGHT and sentence_key(entry.pair.sentence) in self.real_sentences

    def where(self, place: Place) -> str:
        return f"{name_in(self.project.folder, place.file)}:{place.line}".removesuffix(":0")

    def shown(self, pair: Example) -> dict[str, Any]:
        fields = {key: vars(pair)[key] for key in ("sentence", "logical_form", "context")}
        return fields | {"where": self.where(pair.place)}

    def alike(self, pair: Example, role: str) -> list[Example]:
        """Those with its words and its context."""
        entries = self.by_request.get(request_of(self.model, pair), ())
        return [entry.pair for entry in entries if entry.role == role]

    def find(self, where: str, seen: Example) -> Entry:
        """The pair that the page saw there, which changes since then may have moved."""
        same = [
            entry
            for entry in self.entries
            if (entry.pair.sentence, entry.pair.logical_form) == (seen.sentence, seen.logical_form)
            if self.where(entry.pair.place).rpartition(":")[0] == where.rpartition(":")[0]
        ]
        unmoved = [entry for entry in same if self.where(entry.pair.place) == where]
        if len(unmoved or same) != 1:
            raise error(f"{where} has been changed meanwhile: look at it again")
        return (unmoved or same)[0]


@lru_cache(maxsize=1)
def read_once(model: Model, project: Project, stamps: tuple[object, ...]) -> Pairs:
    with warnings.catch_warnings(action="ignore", category=GsgWarning):  # training has them
        return Pairs(model, project)


def pairs_of(model: Model, project: Project) -> Pairs:
    """They are read again only when the model or a file has changed."""
    return read_once(model, project, tuple(map(stamp, project.files)))
