"""SELECT queries. `shapes.py` says what their forms look like."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from gsgrt.forms.notations.base import FormError, Notation, NotationSpec
from gsgrt.forms.notations.sql.folding import Folder
from gsgrt.forms.notations.sql.printing import Printer, literal, spellings_of
from gsgrt.forms.notations.sql.shapes import (
    AGGREGATES,
    DIALECTS,
    EXTREMES,
    MIRRORED,
    SHOWS,
    head_of,
    is_column,
    is_select,
    source_of,
)
from gsgrt.forms.notations.sql.units import units_of
from gsgrt.forms.terms import Kind, Term

if TYPE_CHECKING:
    from gsgrt.forms.notations.sql.reading import Query

__all__ = ["DIALECTS", "SqlNotation"]


class SqlNotation(Notation):
    providers, fixes_names = ("expectations", "queries"), True

    def __init__(self, spec: NotationSpec) -> None:
        super().__init__(spec)
        self.dialect, self.folder = spec.dialect or DIALECTS[0], Folder(spec.joins)
        self.spellings = spellings_of(spec.columns, self.dialect)
        self.tables: dict[str, list[str]] = {}
        for table, _, column in (text.partition(".") for text in spec.columns):
            self.tables.setdefault(table.lower(), []).append(column.lower())

    def read(self, text: str) -> Term:
        """A lexicon can also name a lone string."""
        string = Term(Kind.STRING, text[1:-1].replace("''", "'"))
        if literal(string) == text:
            return string
        if "select" not in text.lower() and len(text.split()) < 2:
            raise FormError("expected a SELECT")
        return self.folder.fold(self.unfolded(text).form)

    def units(self, form: Term) -> list[str]:
        return sorted(set(units_of(form)))

    def unfolded(self, text: str) -> Query:
        """The query with all its tables and joins, and with its headers."""
        tables = tuple((table, tuple(columns)) for table, columns in self.tables.items())
        return read_query(text, self.dialect, tables)

    def write(self, form: Term, headers: Sequence[str] = ()) -> str:
        if form.is_atom:
            return form.text if form.kind == Kind.NAME else literal(form)
        return Printer(self.dialect, self.spellings).print(self.folder.unfold(form), headers)

    def surely_reads_back(self, form: Term) -> bool:
        return is_simple(form)

    def read_back(self, form: Term) -> Term:
        """Reading text is slow, and changes only what folding does."""
        whole = self.folder.unfold(form)
        Printer(self.dialect).print(whole)
        return self.folder.fold(whole)


@lru_cache(maxsize=4096)
def simple_source(member: Term) -> str:
    """The table of a member that shows its column, or tests it against a value or simple query."""
    head, (column, *rest) = head_of(member), member.kids[1:] or [member]
    while head in SHOWS and head_of(column) in (*AGGREGATES, "unique") and len(column.kids) == 2:
        column = column.kids[1]
    if head in (*SHOWS, *EXTREMES):
        fits = not rest
    elif head in ("in", "not in"):
        fits = len(rest) == 1 and is_simple(rest[0])
    else:
        fits = head in MIRRORED and len(rest) == 1 and rest[0].kind in (Kind.STRING, Kind.NUMBER)
    return source_of(column) if fits and is_column(column) and "#" not in column.text else ""


def is_simple(form: Term) -> bool:
    """Whether it is a SELECT from one table, as most are."""
    members = form.kids[1:]
    if not is_select(form) or members != tuple(sorted(set(members))):
        return False
    heads, sources = list(map(head_of, members)), set(map(simple_source, members))
    shows, extremes = (sum(head in own for head in heads) for own in (SHOWS, EXTREMES))
    return len(sources) == 1 and all(sources) and shows == 1 and extremes <= 1


@lru_cache(maxsize=4096)
def read_query(text: str, dialect: str, tables: tuple[tuple[str, tuple[str, ...]], ...]) -> Query:
    from gsgrt.forms.notations.sql.reading import Reader  # sqlglot is slow to import

    return Reader(dialect, dict(tables)).read(text)
