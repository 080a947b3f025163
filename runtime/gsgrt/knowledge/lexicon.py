"""A lexicon: phrases, and the symbols that they can name."""

from __future__ import annotations

import re
from functools import partial
from typing import NamedTuple

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.forms.notations import FormError, Notation
from gsgrt.forms.notations.operators import QUOTED, unquote
from gsgrt.forms.terms import Term, name
from gsgrt.inputs.rows import Fit, Layout, Row, read_table
from gsgrt.inputs.words import PLAIN_MARKS

PHRASE = ("phrase", "word", "synonym", "surface", "mention", "text", "name")
SYMBOL = ("symbol", "constant", "entity", "meaning", "value", "id")


class Entry(NamedTuple):
    phrase: str
    symbol: Term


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


def read_lexicon(notation: Notation, path: PathLike | None) -> list[Entry]:
    layout = Layout((PHRASE, SYMBOL), symbol_fit)
    return list(read_table(path, layout, partial(read_entry, notation)))
