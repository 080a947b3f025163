"""A knowledge base: indexed beliefs, types and a lexicon, each of which can be swapped."""

from __future__ import annotations

import os
import zlib
from typing import Any

from gsgrt.base.errors import Place
from gsgrt.base.files import PathLike, read_bytes
from gsgrt.base.garbage import in_bulk
from gsgrt.forms.notations import Notation
from gsgrt.knowledge.index.archive import pack_parts, refusing_damage, unpack_parts
from gsgrt.knowledge.index.arrays import Arrays, all_below, require, taken
from gsgrt.knowledge.index.building import index_beliefs, index_lexicon, index_types
from gsgrt.knowledge.index.facts import read_facts
from gsgrt.knowledge.index.names import Names
from gsgrt.knowledge.lexicon import Lexicon, read_lexicon
from gsgrt.knowledge.types import read_types


class KnowledgeBase:
    def __init__(self, parts: dict[str, Arrays]) -> None:
        """`parts` has those that were given. Whatever C reads of them is checked here."""
        self.parts = parts
        beliefs = parts.get("beliefs") or index_beliefs([], [[], []])
        self.believed, self.listed = (
            Names(beliefs),
            Names(parts.get("lexicon") or index_lexicon([])),
        )
        self.rows = [taken(beliefs, key, "<i4", 3) for key in ("unary", "binary")]
        relations, symbols = taken(beliefs, "relations", "<i4"), self.believed.symbols
        require(all(rows.shape[::2] == (3, 3) for rows in self.rows), "beliefs")
        require(all(all_below(a, len(symbols.hashes)) for a in (*self.rows, relations)), "beliefs")
        self.relations = {symbols[number] for number in relations.tolist()}
        types = parts.get("types") or index_types([], [])
        self.typed, self.below = taken(types, "typed", "<u8"), taken(types, "below", "u1", 2)
        self.signatures, count = taken(types, "signatures", "<i4", 2), len(self.below)
        require(self.signatures.shape == (len(self.typed), 3), "types")
        second = self.signatures[self.signatures[:, 0] == 2, 2]
        require(all_below(self.signatures[:, 1], count) and all_below(second, count), "types")
        require(self.below.shape[1] == count // 8 + 1, "types")

    def __reduce__(self) -> tuple[Any, ...]:
        return KnowledgeBase, (self.parts,)

    def __repr__(self) -> str:
        """The fingerprint of a training run is made of this."""
        sums = [zlib.crc32(a.tobytes()) for part in self.parts.values() for a in part.values()]
        return f"KnowledgeBase({sums})"

    def updated(self, other: KnowledgeBase) -> KnowledgeBase:
        return KnowledgeBase(self.parts | other.parts)

    def pack(self) -> bytes:
        return pack_parts(self.parts)


def unpack_base(data: bytes, place: Place) -> KnowledgeBase:
    with refusing_damage(place):
        parts = unpack_parts(data, place)
        require(parts.keys() <= {"beliefs", "types", "lexicon"}, "parts")
        return KnowledgeBase(parts)


@in_bulk()
def read_base(
    notation: Notation,
    lexicon: Lexicon | None,
    types: PathLike | None,
    beliefs: PathLike | None,
    index: PathLike | None = None,
) -> KnowledgeBase:
    """A file of text takes the place of that part of the index."""
    parts = {} if index is None else unpack_base(read_bytes(index), Place(os.fspath(index))).parts
    if lexicon is not None:
        parts["lexicon"] = index_lexicon(read_lexicon(notation, lexicon))
    if types is not None:
        parts["types"] = index_types(*read_types(notation, types))
    if beliefs is not None:
        parts["beliefs"] = index_beliefs(*read_facts(notation, beliefs))
    return KnowledgeBase(parts)
