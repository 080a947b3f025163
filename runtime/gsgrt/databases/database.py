"""A database that questions are put to."""

from __future__ import annotations

import itertools
import math
import os
import re
import threading
import time
from collections.abc import Hashable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.databases.driver import Catalog, Driver, QueryError, Refused
from gsgrt.databases.statements import Statement, sql_statement
from gsgrt.databases.stored import MOST_CHARACTERS, StoredValues
from gsgrt.forms.notations import FormError, Notation
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.printing import identifier, spellings_of
from gsgrt.forms.terms import Term

if TYPE_CHECKING:
    from gsgrt.databases.mapping import Mapping

MAX_ROWS, TIMEOUT = 1000, 10.0
MOST_SECONDS = 86_400
READING_SECONDS = 600  # for all the values of one column
MOST_COMPARED = 1_000_000  # rows, when two results are compared
REST = 10  # the values are not read again until this many times their reading has passed
SCHEME = re.compile(r"([a-z][a-z0-9]*)(?:\+\w+)?://", re.IGNORECASE)

Cell = str | int | float | bool | None


class Rows(NamedTuple):
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    truncated: bool


def cell_of(value: Any) -> Cell:
    """What JSON can hold."""
    if isinstance(value, Decimal) and value.is_finite():
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, bytes | memoryview):
        return value.hex()
    is_plain = value is None or isinstance(value, str | int)
    return value if is_plain or (isinstance(value, float) and math.isfinite(value)) else str(value)


def driver_for(address: str) -> Driver:
    found = SCHEME.match(address)
    scheme = found[1].lower() if found else "sqlite"
    if scheme == "sqlite":
        from gsgrt.databases.sqlite import Sqlite

        return Sqlite(address[found.end() :].removeprefix("/") if found else address)
    if scheme not in ("postgres", "postgresql"):
        hint = "give a SQLite file, or a URL that begins with postgresql://"
        raise error(f"{scheme} databases cannot be read", hint=hint)
    try:
        from gsgrt.databases.postgres import Postgres
    except ImportError as problem:
        hint = "install gsgdsl with its sql extra, as in: pip install '.[sql]'"
        raise error(f"PostgreSQL needs {problem.name or 'psycopg'}", hint=hint) from None
    return Postgres(address)


class Database:
    """A SQLite file or a PostgreSQL URL, which is only ever read. Threads may share it.

    An answer has at most `max_rows` rows, and its query is stopped after `timeout` seconds.
    `mapping` is a file that gives each predicate of `prolog` forms a table or a query.
    """

    def __init__(
        self,
        address: PathLike,
        *,
        mapping: PathLike | None = None,
        max_rows: int = MAX_ROWS,
        timeout: float = TIMEOUT,
    ) -> None:
        if max_rows < 1 or not 0 < timeout <= MOST_SECONDS:
            raise error(f"max_rows must be at least 1, and timeout from 0 to {MOST_SECONDS}")
        self._address, self._max_rows, self._timeout = os.fspath(address), max_rows, timeout
        self._connect()
        self._mapping: Mapping | None = None
        if not self._catalog.columns:
            raise self._driver.problem("the database has no tables")
        if mapping is not None:
            from gsgrt.databases.mapping import read_mapping

            self._mapping = read_mapping(mapping, self._driver)

    def _connect(self) -> None:
        self._driver, self._reading = driver_for(self._address), threading.Lock()
        self._stored: dict[tuple[str, ...], StoredValues] = {}
        self._version: Hashable = None
        self._next_look = 0.0

    def __getstate__(self) -> dict[str, Any]:
        """A file is named by its whole path, since a worker may run in another folder."""
        state = {key: vars(self)[key] for key in ("_max_rows", "_timeout", "_mapping")}
        return state | {"_address": str(getattr(self._driver, "path", self._address))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._connect()

    def __repr__(self) -> str:
        return f"Database({self._driver.name!r})"

    def _is_plainly(self, address: PathLike) -> bool:
        """Whether it is what that address alone would open."""
        own = self._address, self._max_rows, self._timeout, self._mapping
        return own == (os.fspath(address), MAX_ROWS, TIMEOUT, None)

    def close(self) -> None:
        """Ends its idle connections. It opens others if it is used again."""
        self._driver.close()

    @cached_property
    def _catalog(self) -> Catalog:
        return self._driver.catalog()

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return spellings_of(self._catalog.columns, self._driver.dialect)

    def _texts(self, column: str) -> list[str]:
        table, own = (identifier(self._spellings[k]) for k in (column.partition(".")[0], column))
        text = f"CAST({table}.{own} AS TEXT)"
        query = f"SELECT DISTINCT {text} FROM {table} WHERE length({text}) <= {MOST_CHARACTERS}"
        bound = Statement(query, ()).bound(self._driver.placeholder)
        with self._driver.cursor(*bound, READING_SECONDS) as (_, rows):
            return sorted(value for (value,) in rows)

    def _values(self, columns: Iterable[str], earlier: StoredValues | None = None) -> StoredValues:
        """The same object until the database changes. A column that is gone keeps its `earlier`
        values, so that a question about it gets as far as saying so."""
        wanted = tuple(sorted(set(columns)))
        with self._reading:
            began = time.monotonic()
            if began >= self._next_look and (version := self._driver.version()) != self._version:
                self._version, self._stored = version, {}
                for stale in ("_catalog", "_spellings"):
                    vars(self).pop(stale, None)
            if wanted not in self._stored:
                kept = earlier.columns if earlier else {}
                known = {c: v for own in self._stored.values() for c, v in own.columns.items()}
                found = {
                    own: known.get(own) or self._texts(own)
                    if own in self._spellings
                    else kept.get(own, [])
                    for own in wanted
                }
                self._stored[wanted] = earlier if earlier and found == kept else StoredValues(found)
                spent = time.monotonic() - began
                self._next_look = began + REST * spent * (spent > 1)
            return self._stored[wanted]

    def _check(self, notation: Notation) -> None:
        """Whether forms of this notation can be answered."""
        kind = notation.spec.name
        if kind not in ("sql", "prolog"):
            raise error(f"a database answers sql and prolog forms, but these are {kind}")
        if (kind == "prolog") != bool(self._mapping):
            hint = "--mapping gives each predicate a table or a query"
            raise error(f"{kind} forms need {'no' if self._mapping else 'a'} mapping", hint=hint)

    def _statement(self, notation: Notation, form: Term, is_shown: bool = True) -> Statement:
        try:
            if isinstance(notation, SqlNotation):
                return sql_statement(
                    notation, form, self._driver.dialect, self._spellings, is_shown
                )
            from gsgrt.databases.goals import goal_statement

            return goal_statement(self._mapping or {}, form)
        except FormError as problem:
            raise self._driver.problem(f"the form has no query: {problem}", kind=Refused) from None

    def _run(self, statement: Statement, most: int = 0, seconds: float = math.inf) -> Rows:
        most, bound = most or self._max_rows, statement.bound(self._driver.placeholder)
        with self._driver.cursor(*bound, min(seconds, self._timeout)) as (columns, rows):
            found = [tuple(map(cell_of, row)) for row in itertools.islice(rows, most + 1)]
        return Rows(tuple(columns), tuple(found[:most]), len(found) > most)

    def _result(
        self, notation: Notation, form: Term, seconds: float = math.inf
    ) -> frozenset[tuple[Cell, ...]] | None:
        """The set of its rows, or None if there are too many or the query fails."""
        try:
            found = self._run(self._statement(notation, form), MOST_COMPARED, seconds)
        except QueryError:
            return None
        return None if found.truncated else frozenset(found.rows)


def opened(database: PathLike | Database) -> Database:
    return database if isinstance(database, Database) else Database(database)
