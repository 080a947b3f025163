"""What every kind of database offers, and how a query can fail."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from gsgrt.base.errors import Diagnostic, GsgError, Place

TEXT, NUMBER, OTHER = "text", "number", "other"
LOCK_SECONDS = 2.0  # at most, that a query waits for a writer

Cursor = tuple[list[str], Iterator[Sequence[Any]]]  # the names of the columns, and the rows


class Catalog(NamedTuple):
    """Each column is `table.column`, as the database spells it."""

    columns: dict[str, str]  # with the kind of each
    foreign_keys: list[list[tuple[str, str]]]


class QueryError(GsgError):
    """The database is well, but this query gave no rows."""


class Refused(QueryError):
    """The query is at fault, as when it compares text with a number."""


class Driver(ABC):
    dialect: str
    placeholder: str  # with {} for a parameter's name
    name: str  # for messages, so never with a password

    @abstractmethod
    def cursor(
        self, query: str, parameters: Mapping[str, object], seconds: float
    ) -> AbstractContextManager[Cursor]:
        """Runs a query on a connection that cannot write."""

    @abstractmethod
    def catalog(self) -> Catalog: ...

    @abstractmethod
    def version(self) -> Hashable:
        """Changes whenever the content does."""

    @abstractmethod
    def close(self) -> None: ...

    def problem(self, message: str, hint: str = "", kind: type[GsgError] = GsgError) -> GsgError:
        return kind(Diagnostic(Place(self.name), message, hint))

    def locked(self) -> GsgError:
        return self.problem(
            "the database is locked by another program", "ask again when it is done"
        )

    def too_slow(self, seconds: float) -> GsgError:
        message = f"the query was stopped at its limit of {seconds:g} seconds"
        return self.problem(f"{message} (raise it with --timeout)", kind=QueryError)

    def changed(self, cause: str) -> GsgError:
        message = f"the database has changed, or is not the one that was meant: {cause}"
        return self.problem(message, "train the model again, or mend the mapping", QueryError)

    def refused(self, cause: str) -> GsgError:
        return self.problem(f"the database refused the query: {cause}", kind=Refused)
