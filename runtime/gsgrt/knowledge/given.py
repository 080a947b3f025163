"""What a model is told besides its training pairs: a lexicon, types and beliefs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeVar

from gsgrt.base.files import PathLike
from gsgrt.databases.stored import StoredValues
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example, synonyms_of
from gsgrt.knowledge.beliefs import read_beliefs
from gsgrt.knowledge.lexicon import Entry, read_lexicon
from gsgrt.knowledge.types import Signature, Subtype, read_types
from gsgrt.vectors.source import Source

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.knowledge.index.base import KnowledgeBase

T = TypeVar("T")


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

    def with_synonyms(self, examples: Iterable[Example]) -> Knowledge:
        """Adds to the lexicon the synonyms and lookup tables of the examples' files."""
        entries = (
            Entry(phrase, Term(Kind.STRING, value), slot=slot)
            for phrase, value, slot in synonyms_of(examples)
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
        )


def read_knowledge(
    notation: Notation, lexicon: PathLike | None, types: PathLike | None, beliefs: PathLike | None
) -> Knowledge:
    subtypes, signatures = read_types(notation, types)
    entries = read_lexicon(notation, lexicon)
    return Knowledge(entries, subtypes, signatures, read_beliefs(notation, beliefs))
