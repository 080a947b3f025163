"""A lexicon: phrases, and the symbols or whole parts that they can name."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike
from gsgrt.forms.notations import FormError, Notation
from gsgrt.forms.notations.operators import QUOTED, unquote
from gsgrt.forms.terms import BRACES, Kind, Term, name
from gsgrt.inputs.python_values import form_text
from gsgrt.inputs.rows import Fit, Layout, Row, read_each, read_table
from gsgrt.inputs.words import PLAIN_MARKS

PHRASE = ("phrase", "word", "synonym", "surface", "mention", "text", "name")
SYMBOL = ("symbol", "constant", "entity", "meaning", "value", "id")
SLOT = ("slot", "type", "kind", "category", "key")

Listing = tuple[str, str, str, bool]  # an entry whose symbol is still text, with its slot
Lexicon = PathLike | Mapping[str, Any] | Sequence[Sequence[Any]]


class Entry(NamedTuple):
    phrase: str
    symbol: Term  # once settled, it may be a whole part
    # What only the pairs can settle: the part that the symbol's text spells, and a further column.
    part: Term | None = None
    slot: str = ""
    is_headed: bool = False  # whether a header says that the column has slots


def leaves(part: Term) -> list[Term]:
    if part.is_atom:
        return [part]
    return [leaf for kid in part.kids[part.kind != Kind.LAMBDA :] for leaf in leaves(kid)]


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


def read_part(text: str, notation: Notation) -> Term | None:
    """A JSON object with one key stands for that member."""
    try:
        part = notation.read(text) if text[-1] in ")]}" else None
    except FormError:
        return None
    return part.kids[1] if part and part.kids[:1] == (BRACES,) and len(part.kids) == 2 else part


def listing_of(row: Row) -> Listing:
    if not all(row.cells):
        raise error(f"the {'symbol' if row.cells[0] else 'phrase'} is empty", row.place)
    return row.cells[0], row.cells[1], row.further, row.has_header and bool(row.further)


def read_entry(notation: Notation, listing: Listing) -> Entry:
    phrase, text, slot, is_headed = listing
    return Entry(phrase, read_symbol(text, notation), read_part(text, notation), slot, is_headed)


def symbol_fit(text: str) -> Fit:
    return Fit.PLAIN if text else Fit.WRONG


def rows_of(given: Any) -> Iterator[Row]:
    """Of a lexicon in Python. A symbol is text, as in a file, or a JSON value."""
    hint = 'give {"phrase": "symbol"}, or rows of (phrase, symbol) or (phrase, symbol, slot)'
    if not isinstance(given, Collection):  # since it is read more than once
        raise error("this is no lexicon", Place("lexicon"), hint)
    for number, row in enumerate(given.items() if isinstance(given, Mapping) else given, 1):
        match row:
            case [str(phrase), symbol, *slot] if len(slot) < 2 and not isinstance(symbol, list):
                text = form_text(symbol, place := Place("lexicon", number), "a symbol")
                yield Row(place, (phrase.strip(), text), "".join(map(str, slot)), True)
            case _:
                raise error(f"this is no entry: {row!r:.80}", Place("lexicon", number), hint)


def read_listings(lexicon: Lexicon | None) -> list[Listing]:
    if not (lexicon is None or isinstance(lexicon, str | os.PathLike)):
        return list(read_each(rows_of(lexicon), listing_of))
    return list(read_table(lexicon, Layout((PHRASE, SYMBOL), symbol_fit, SLOT), listing_of))


def read_lexicon(notation: Notation, lexicon: Lexicon | None) -> list[Entry]:
    return [read_entry(notation, listing) for listing in read_listings(lexicon)]
