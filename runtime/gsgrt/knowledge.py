"""What a model is told besides its training pairs: a lexicon, types and beliefs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from gsgrt.corpus import FORM, form_fit, read_form
from gsgrt.errors import error
from gsgrt.files import PathLike
from gsgrt.notations import FormError, Notation
from gsgrt.notations.operators import QUOTED, unquote
from gsgrt.rows import Fit, Layout, Row, read_table
from gsgrt.terms import Term, name
from gsgrt.text import PLAIN_MARKS

if TYPE_CHECKING:
    from gsgrt.index.base import KnowledgeBase

T = TypeVar("T")
PHRASE = ("phrase", "word", "synonym", "surface", "mention", "text", "name")
SYMBOL = ("symbol", "constant", "entity", "meaning", "value", "id")
TYPING = ("type", "signature", "declaration")
TYPE = re.compile(r'[^\s,;"]+')
SUBTYPE = re.compile(rf"\s*({TYPE.pattern})\s*<:\s*({TYPE.pattern})\s*")
REMARK = re.compile(r"\s[#%][^']*$")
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
    # A prior of weights keeps its knowledge here instead. Without these weights, it has its own.
    base: KnowledgeBase | None = None
    weights: tuple[float, ...] = ()
    trees: dict[tuple[str, ...], tuple[int, ...]] = field(default_factory=dict)  # never saved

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
        )


def read_symbol(text: str, notation: Notation) -> Term:
    """A symbol as the notation writes it, or else a name exactly as it stands."""
    if text[0] in "\u2018\u201c":
        text = text[0].translate(PLAIN_MARKS) + text[1:-1] + text[1:][-1:].translate(PLAIN_MARKS)
    try:
        if (term := notation.read(text)).is_atom:
            return term
    except FormError:
        pass
    return name(unquote(text) if re.fullmatch(QUOTED, text) else text)


def read_entry(notation: Notation, row: Row) -> Entry:
    if not all(row.cells):
        raise error(f"the {'symbol' if row.cells[0] else 'phrase'} is empty", row.place)
    return Entry(row.cells[0], read_symbol(row.cells[1], notation))


def symbol_fit(text: str) -> Fit:
    return Fit.PLAIN if text else Fit.WRONG


def split_type(text: str) -> Subtype | tuple[str, tuple[str, ...]] | None:
    text = REMARK.sub("", text).replace("\u2192", "->").rstrip(";,\t ")
    if "<:" in text and (match := SUBTYPE.fullmatch(text)):
        return Subtype(match[1], match[2])
    if match := SIGNATURE.fullmatch(text):
        types = tuple(map(str.strip, match[2].split("->")))
        if all(map(TYPE.fullmatch, types)):
            return match[1], types
    return None


def read_type(notation: Notation, row: Row) -> Subtype | Signature:
    if not (found := split_type(row.cells[0])):
        message = "expected `narrow <: wide`, `symbol : type` or `symbol : type -> type`"
        raise error(message, row.place)
    if isinstance(found, Subtype):
        return found
    return Signature(read_symbol(found[0], notation), found[1])


def belief_layout(notation: Notation) -> Layout:
    return Layout((("belief", "fact", "triple", *FORM),), partial(form_fit, notation))


def read_knowledge(
    notation: Notation, lexicon: PathLike | None, types: PathLike | None, beliefs: PathLike | None
) -> Knowledge:
    layout = Layout((TYPING,), lambda text: Fit.TELLING if split_type(text) else Fit.WRONG)
    typing = list(read_table(types, layout, partial(read_type, notation)))
    entries = read_table(
        lexicon, Layout((PHRASE, SYMBOL), symbol_fit), partial(read_entry, notation)
    )
    return Knowledge(
        list(entries),
        [line for line in typing if isinstance(line, Subtype)],
        [line for line in typing if isinstance(line, Signature)],
        list(
            read_table(
                beliefs,
                belief_layout(notation),
                lambda row: read_form(notation, row.cells[0], row.place),
            )
        ),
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
