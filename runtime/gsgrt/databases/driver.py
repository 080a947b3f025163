"""What every kind of database offers, and how a query can fail."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, NamedTuple

from gsgrt.base.errors import Diagnostic, GsgError, Place

TEXT, NUMBER, OTHER = "text", "number", "other"
UNDECLARED = ""  # a kind that only the values can tell
LOCK_SECONDS = 2.0  # at most, that a query waits for a writer

Cursor = tuple[list[str], Iterator[Sequence[Any]]]  # the names of the columns, and the rows


class Catalog(NamedTuple):
    """Each column is `table.column`, as the database spells it."""

    columns: dict[str, str]  # with the kind of each
    foreign_keys: list[list[tuple[str, str]]]
    primary_keys: list[str]
    types: dict[str, str]  # as they are declared
    required: set[str]  # the columns that are NOT NULL
    comments: dict[str, str]  # on tables and columns


class QueryError(GsgError):
    """The database is well, but this query gave no rows."""


class Refused(QueryError):
    """The query is at fault, as when it compares text with a number."""


class TooSlow(QueryError):
    """The query ran out of time."""


class OverBudget(QueryError):
    """The query takes more work than it was allowed."""


@dataclass
class Budget:
    """Work that queries may do. Unlike time, it runs out at the same point on any machine."""

    steps: float  # of SQLite's machine, which makes about 50 million in a second


class Driver(ABC):
    dialect: str
    placeholder: str  # with {} for a parameter's name
    name: str  # for messages, so never with a password

    @abstractmethod
    def cursor(
        self,
        query: str,
        parameters: Mapping[str, object],
        seconds: float,
        budget: Budget | None = None,
    ) -> AbstractContextManager[Cursor]:
        """Runs a query on a connection that cannot write."""

    @abstractmethod
    def catalog(self) -> Catalog: ...

    def kind_by_values(self, column: str) -> str:
        """For a column that the catalog has as UNDECLARED."""
        return OTHER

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
        return self.problem(f"{message} (raise it with --timeout)", kind=TooSlow)

    def over_budget(self) -> GsgError:
        return self.problem("the query takes too much work", kind=OverBudget)

    def changed(self, cause: str) -> GsgError:
        message = f"the database has changed, or is not the one that was meant: {cause}"
        return self.problem(message, "train the model again, or mend the mapping", QueryError)

    def refused(self, cause: str) -> GsgError:
        return self.problem(f"the database refused the query: {cause}", kind=Refused)
