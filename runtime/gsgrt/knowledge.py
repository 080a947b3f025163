"""What a model is told besides its training pairs: a lexicon, types and beliefs."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from gsgrt.corpus import raise_all, read_form
from gsgrt.errors import Diagnostic, GsgError, Place, error
from gsgrt.files import PathLike, content_lines, read_text
from gsgrt.notations import FormError, Notation
from gsgrt.notations.operators import QUOTED, unquote
from gsgrt.terms import Term, name

T = TypeVar("T")
SUBTYPE = re.compile(r"\s*(\S+)\s*<:\s*(\S+)\s*")
# A symbol may hold a colon itself, as in `state:t`, when a space comes before the real one.
SIGNATURE = re.compile(rf"\s*({QUOTED}|\S+(?=\s+:)|[^\s:]+)\s*:(.*)")


class Entry(NamedTuple):
    phrase: str
    symbol: Term


class Subtype(NamedTuple):
    narrow: str
    wide: str


class Signature(NamedTuple):
    symbol: Term
    types: tuple[str, ...]  # the parameters, then the result

    def __str__(self) -> str:
        return f"{self.symbol.text} : {' -> '.join(self.types)}"


@dataclass
class Knowledge:
    lexicon: list[Entry] = field(default_factory=list)
    subtypes: list[Subtype] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    beliefs: list[Term] = field(default_factory=list)

    def merged(self, other: Knowledge) -> Knowledge:
        def union(ours: list[T], theirs: list[T]) -> list[T]:
            known = set(ours)
            return ours + [item for item in theirs if item not in known]

        return Knowledge(
            union(self.lexicon, other.lexicon),
            union(self.subtypes, other.subtypes),
            union(self.signatures, other.signatures),
            union(self.beliefs, other.beliefs),
        )


def read_symbol(text: str, notation: Notation) -> Term:
    """A symbol as the notation writes it, or else a name exactly as it stands."""
    try:
        if (term := notation.read(text)).is_atom:
            return term
    except FormError:
        pass
    return name(unquote(text) if re.fullmatch(QUOTED, text) else text)


def read_entry(place: Place, notation: Notation) -> Entry:
    columns = [column.strip() for column in place.source.split("\t") if column.strip()]
    if len(columns) < 2:
        raise error("expected a phrase, a tab and a symbol", place)
    return Entry(columns[0], read_symbol(columns[1], notation))


def read_type(place: Place, notation: Notation) -> Subtype | Signature:
    if match := SUBTYPE.fullmatch(place.source):
        return Subtype(match[1], match[2])
    if match := SIGNATURE.fullmatch(place.source):
        types = tuple(part.strip() for part in match[2].split("->"))
        if all(len(part.split()) == 1 for part in types):
            return Signature(read_symbol(match[1], notation), types)
    raise error("expected `narrow <: wide`, `symbol : type` or `symbol : type -> type`", place)


def read_lines(path: PathLike | None, read: Callable[[Place], T]) -> list[T]:
    if path is None:
        return []
    found = []
    problems: list[Diagnostic] = []
    for place in content_lines(read_text(path), os.fspath(path)):
        try:
            found.append(read(place))
        except GsgError as problem:
            problems += problem.diagnostics
    raise_all(problems)
    return found


def read_knowledge(
    notation: Notation, lexicon: PathLike | None, types: PathLike | None, beliefs: PathLike | None
) -> Knowledge:
    typing = read_lines(types, lambda place: read_type(place, notation))
    return Knowledge(
        read_lines(lexicon, lambda place: read_entry(place, notation)),
        [line for line in typing if isinstance(line, Subtype)],
        [line for line in typing if isinstance(line, Signature)],
        read_lines(beliefs, lambda place: read_form(notation, place.source.strip(), place)),
    )


class TypeLattice:
    """Types as bit masks. A parameter accepts its type and every subtype; a result is one type."""

    def __init__(self, knowledge: Knowledge) -> None:
        names = {part for pair in knowledge.subtypes for part in pair}
        names.update(part for signature in knowledge.signatures for part in signature.types)
        self.own = {text: 1 << number for number, text in enumerate(sorted(names))}
        self.width = len(names) // 64 + 1
        self.below = below = dict(self.own)
        while missing := [p for p in knowledge.subtypes if below[p.narrow] & ~below[p.wide]]:
            for narrow, wide in missing:
                below[wide] |= below[narrow]

    def words(self, types: tuple[str, ...]) -> list[int]:
        """A signature's masks, each as `width` words of 64 bits."""
        masks = [*(self.below[part] for part in types[:-1]), self.own[types[-1]]]
        return [mask >> 64 * i & (1 << 64) - 1 for mask in masks for i in range(self.width)]
