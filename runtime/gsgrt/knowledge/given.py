"""What a model is told besides its training pairs: a lexicon, types and beliefs."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeVar

from gsgrt.base.files import PathLike
from gsgrt.base.garbage import in_bulk
from gsgrt.databases.stored import StoredValues
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example, synonyms_of
from gsgrt.knowledge.beliefs import read_beliefs
from gsgrt.knowledge.gazetteer import LARGE, Gazetteer, built, spelling_in
from gsgrt.knowledge.lexicon import Entry, Lexicon, read_entry, read_listings
from gsgrt.knowledge.types import Signature, Subtype, read_types
from gsgrt.vectors.source import Source

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.knowledge.index.base import KnowledgeBase

T = TypeVar("T")

_last_read: dict[object, Gazetteer] = {}  # since `auto` reads a lexicon before training does


@dataclass
class Knowledge:
    lexicon: list[Entry] = field(default_factory=list)
    subtypes: list[Subtype] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    beliefs: list[Term] = field(default_factory=list)
    # A prior of weights keeps its knowledge here instead. Without these weights, it has its own.
    base: KnowledgeBase | None = None
    weights: tuple[float, ...] = ()
    trees: dict[tuple[str, ...], tuple[int, ...]] = field(default_factory=dict)  # never saved
    off_topic: tuple[str, ...] = ()  # sentences that have no form
    schema: str = ""  # the text of a JSON Schema that every answer satisfies
    encoder: Source | None = None
    stored: StoredValues | None = None  # in the columns that preterminals copy from
    gazetteers: tuple[Gazetteer, ...] = ()  # large lexicons. `lexicon` has what training meets.

    def with_synonyms(self, examples: Iterable[Example]) -> Knowledge:
        """Adds to the lexicon the synonyms and lookup tables of the examples' files."""
        if len(synonyms := synonyms_of(examples)) > LARGE:
            listings = [
                (phrase, json.dumps(value), slot, False) for phrase, value, slot in synonyms
            ]
            gazetteer = built(listings, (value for _, value, _ in synonyms))
            return replace(self, gazetteers=(*self.gazetteers, gazetteer))
        entries = (
            Entry(text, Term(Kind.STRING, value), slot=slot) for text, value, slot in synonyms
        )
        return replace(self, lexicon=[*self.lexicon, *entries])

    def merged(self, other: Knowledge) -> Knowledge:
        def union(ours: list[T], theirs: list[T]) -> list[T]:
            known = set(ours)
            return ours + [item for item in theirs if item not in known]

        return Knowledge(
            union(self.lexicon, other.lexicon),
            union(self.subtypes, other.subtypes),
            union(self.signatures, other.signatures),
            union(self.beliefs, other.beliefs),
            self.base and other.base and self.base.updated(other.base),
            self.weights,
            self.trees | other.trees,
            tuple(dict.fromkeys(self.off_topic + other.off_topic)),
            other.schema or self.schema,
            other.encoder or self.encoder,
            other.stored or self.stored,
            tuple({own.data: own for own in self.gazetteers + other.gazetteers}.values()),
        )


@in_bulk()
def read_any_lexicon(
    notation: Notation, path: Lexicon | None
) -> tuple[list[Entry], tuple[Gazetteer, ...]]:
    """Its entries, or its gazetteer if it is large."""
    stamp = None
    if isinstance(path, str | os.PathLike) and os.path.isfile(path):
        status = os.stat(path)
        stamp = os.path.realpath(path), status.st_size, status.st_mtime_ns, notation.spec.name
    if gazetteer := _last_read.get(stamp):
        return [], (gazetteer,)
    if len(listings := read_listings(path)) <= LARGE:
        return [read_entry(notation, listing) for listing in listings], ()
    gazetteer = built(listings, (spelling_in(text, notation) for _, text, _, _ in listings))
    if stamp:
        _last_read.clear()
        _last_read[stamp] = gazetteer
    return [], (gazetteer,)


def read_knowledge(
    notation: Notation, lexicon: Lexicon | None, types: PathLike | None, beliefs: PathLike | None
) -> Knowledge:
    subtypes, signatures = read_types(notation, types)
    entries, gazetteers = read_any_lexicon(notation, lexicon)
    believed = read_beliefs(notation, beliefs)
    return Knowledge(entries, subtypes, signatures, believed, gazetteers=gazetteers)
