"""Decides which of a database's tables and columns a grammar knows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from gsgrt.databases.credentials import are_mostly_secret, has_secret_name
from gsgrt.databases.database import Database
from gsgrt.databases.driver import OTHER, TEXT, UNDECLARED, QueryError
from gsgrt.forms.notations.sql.shapes import SOURCES, head_of, is_column, plain, table_of
from gsgrt.forms.terms import Term, parts


def tables_of(columns: Iterable[str]) -> frozenset[str]:
    return frozenset(column.partition(".")[0] for column in columns)


def kind_of(column: str, database: Database) -> str:
    if (kind := database._catalog.columns[column]) != UNDECLARED:
        return kind
    with suppress(QueryError):
        return database._driver.kind_by_values(column)
    return OTHER


class Scope:
    """The tables that the queries use, and what the user includes. No other table is read.

    Columns are spelled as the database spells them.
    """

    def __init__(self, database: Database, queries: Sequence[Term]) -> None:
        """The `queries` list all their tables and joins."""
        self.database, selection = database, database._selection
        pieces = [part for query in queries for part in parts(query)]
        self.used = {plain(part) for part in pieces if is_column(part)}
        self.tables = {table_of(part.kids[1].text) for part in pieces if head_of(part) in SOURCES}
        wanted = [
            column
            for column, name in ((column, column.lower()) for column in database._catalog.columns)
            if name.partition(".")[0] in self.tables or selection.includes(name)
            if not selection.excludes(name) and "#" not in name.partition(".")[0]
        ]
        self.secret = self.credentials([c for c in wanted if not selection.names(c.lower())])
        # Only these have values, and rules that no pair shows.
        self.open = [column for column in wanted if column not in self.secret]

    def credentials(self, columns: list[str]) -> list[str]:
        """By their names, or else by their values."""
        others = (column for column in columns if not has_secret_name(column))
        texts = (column.lower() for column in others if kind_of(column, self.database) == TEXT)
        values = self.database._values(texts).columns
        return [
            column
            for column in columns
            if has_secret_name(column) or are_mostly_secret(values.get(column.lower(), ()))
        ]

    def columns(self) -> list[str]:
        """The open ones, those that the queries use, and the keys between their tables."""
        catalog = self.database._catalog
        known = self.used | set(map(str.lower, self.open))
        tables = self.tables | tables_of(known)
        for pair in ({a.lower(), b.lower()} for key in catalog.foreign_keys for a, b in key):
            if tables_of(pair) <= tables:
                known |= pair
        bare = tables - tables_of(known.intersection(map(str.lower, catalog.columns)))
        for column in map(str.lower, catalog.columns):
            if (table := column.partition(".")[0]) in bare:  # which only a column can declare
                known.add(column)
                bare.remove(table)
        return [column for column in catalog.columns if column.lower() in known]
