"""Declared types: subtypes, signatures, and the lattice that they make."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.base.patterns import regex
from gsgrt.forms.notations import Notation
from gsgrt.forms.notations.operators import QUOTED
from gsgrt.forms.terms import Term
from gsgrt.inputs.rows import Fit, Layout, Row, read_table
from gsgrt.knowledge.lexicon import read_symbol

TYPING = ("type", "signature", "declaration")
TYPE = regex(r'[^\s,;"]+')
SUBTYPE = regex(rf"\s*({TYPE.pattern})\s*<:\s*({TYPE.pattern})\s*")
REMARK = regex(r"\s[#%][^']*$")
# A symbol may hold a colon itself, as in `state:t`, when a space comes before the real one.
SIGNATURE = regex(rf"\s*({QUOTED}|\S+(?=\s+:)|[^\s:]+)\s*:(.*)")


class Subtype(NamedTuple):
    narrow: str
    wide: str


class Signature(NamedTuple):
    symbol: Term
    types: tuple[str, ...]  # the parameters, then the result

    def __str__(self) -> str:
        return f"{self.symbol.text} : {' -> '.join(self.types)}"


def split_type(text: str) -> Subtype | tuple[str, tuple[str, ...]] | None:
    """A full stop at the end of a type is not a part of it."""
    text = REMARK.sub("", text).replace("\u2192", "->").rstrip(";,\t ")
    if "<:" in text and (match := SUBTYPE.fullmatch(text)):
        return Subtype(match[1].removesuffix("."), match[2].removesuffix("."))
    if match := SIGNATURE.fullmatch(text):
        types = tuple(part.removesuffix(".").strip() for part in match[2].split("->"))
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


def read_types(notation: Notation, path: PathLike | None) -> tuple[list[Subtype], list[Signature]]:
    layout = Layout((TYPING,), lambda text: Fit.TELLING if split_type(text) else Fit.WRONG)
    lines = list(read_table(path, layout, partial(read_type, notation)))
    subtypes = [line for line in lines if isinstance(line, Subtype)]
    return subtypes, [line for line in lines if isinstance(line, Signature)]


class TypeLattice:
    """Types as bit masks. A parameter accepts its type and every subtype; a result is one type."""

    def __init__(self, subtypes: Sequence[Subtype], signatures: Sequence[Signature]) -> None:
        names = {part for pair in subtypes for part in pair}
        names.update(part for signature in signatures for part in signature.types)
        self.own = {text: 1 << number for number, text in enumerate(sorted(names))}
        self.width = len(names) // 64 + 1
        self.below = below = dict(self.own)
        while missing := [p for p in subtypes if below[p.narrow] & ~below[p.wide]]:
            for narrow, wide in missing:
                below[wide] |= below[narrow]

    def words(self, types: tuple[str, ...]) -> list[int]:
        """A signature's masks, each as `width` words of 64 bits."""
        masks = [*(self.below[part] for part in types[:-1]), self.own[types[-1]]]
        return [mask >> 64 * i & (1 << 64) - 1 for mask in masks for i in range(self.width)]
