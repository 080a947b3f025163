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


@dataclass
class Knowledge:
    lexicon: list[Entry] = field(default_factory=list)
    subtypes: list[Subtype] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    beliefs: list[Term] = field(default_factory=list)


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


def type_masks(knowledge: Knowledge) -> tuple[int, list[tuple[Term, list[int]]]]:
    """The number of types, and each signature as bit masks over them.

    A parameter accepts its type and every subtype. A result is its own type alone.
    """
    names = {part for pair in knowledge.subtypes for part in pair}
    names.update(part for signature in knowledge.signatures for part in signature.types)
    own = {text: 1 << number for number, text in enumerate(sorted(names))}
    below = dict(own)
    while missing := [pair for pair in knowledge.subtypes if below[pair.narrow] & ~below[pair.wide]]:
        for narrow, wide in missing:
            below[wide] |= below[narrow]
    return len(own), [
        (symbol, [*(below[part] for part in types[:-1]), own[types[-1]]])
        for symbol, types in knowledge.signatures
    ]
