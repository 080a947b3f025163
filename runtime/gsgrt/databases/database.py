"""A database that questions are put to."""

from __future__ import annotations

import itertools
import math
import os
import re
import threading
import time
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gsgrt.base.errors import Place, error, warn
from gsgrt.base.files import PathLike
from gsgrt.databases.cells import Cell, RowSet, cell_of, set_of
from gsgrt.databases.driver import Budget, Catalog, Driver, QueryError, Refused, TooSlow
from gsgrt.databases.selection import Selection, lowered
from gsgrt.databases.statements import Statement, sql_statement
from gsgrt.databases.stored import MOST_CHARACTERS, StoredValues
from gsgrt.forms.notations import FormError, Notation, NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.printing import identifier, spellings_of
from gsgrt.forms.terms import Term

if TYPE_CHECKING:
    from gsgrt.databases.mapping import Mapping

__all__ = ["MAX_ROWS", "MOST_SECONDS", "TIMEOUT", "Cell", "Database", "opened"]

MAX_ROWS, TIMEOUT = 1000, 10.0
MOST_SECONDS = 86_400
READING_SECONDS = 600  # for all the values of one column
MOST_COMPARED = 1_000_000  # rows, when two results are compared
REST = 10  # the values are not read again until this many times their reading has passed
SCHEME = re.compile(r"([a-z][a-z0-9]*)(?:\+\w+)?://", re.IGNORECASE)


class Rows(NamedTuple):
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    truncated: bool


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

    The others are for training. A model knows only the tables that its pairs use, and holds the
    values of the columns in which they look for text. `include` adds tables and columns, each as
    `table` or `table.column`, with `*` for any text. `exclude` keeps them out. A column that looks
    like a credential needs its full name in `include`. Without `store_values`, the model holds no
    value that its pairs lack, and `Model.ask` reads them from the database.
    """

    _selection = Selection()  # which pickles from before there was one lack

    def __init__(
        self,
        address: PathLike,
        *,
        mapping: PathLike | None = None,
        max_rows: int = MAX_ROWS,
        timeout: float = TIMEOUT,
        include: Iterable[str] = (),
        exclude: Iterable[str] = (),
        store_values: bool = True,
    ) -> None:
        if max_rows < 1 or not 0 < timeout <= MOST_SECONDS:
            raise error(f"max_rows must be at least 1, and timeout from 0 to {MOST_SECONDS}")
        self._address, self._max_rows, self._timeout = os.fspath(address), max_rows, timeout
        self._connect()
        self._mapping: Mapping | None = None
        if not self._catalog.columns:
            raise self._driver.problem("the database has no tables")
        self._selection = Selection(lowered(include), lowered(exclude), store_values)
        self._selection.check(lowered(self._catalog.columns))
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
        state = {
            key: getattr(self, key) for key in ("_max_rows", "_timeout", "_mapping", "_selection")
        }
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

    @cached_property
    def _notation(self) -> SqlNotation:
        """Which knows all its columns."""
        columns = list(self._catalog.columns)
        return SqlNotation(NotationSpec("sql", dialect=self._driver.dialect, columns=columns))

    def _texts(self, column: str) -> list[str] | None:
        """None if the table cannot be read, as for want of a grant."""
        table, own = (identifier(self._spellings[k]) for k in (column.partition(".")[0], column))
        text = f"CAST({table}.{own} AS TEXT)"
        query = f"SELECT DISTINCT {text} FROM {table} WHERE length({text}) <= {MOST_CHARACTERS}"
        bound = Statement(query, ()).bound(self._driver.placeholder)
        try:
            with self._driver.cursor(*bound, READING_SECONDS) as (_, rows):
                return sorted(value for (value,) in rows)
        except QueryError as problem:
            message = f"the values of {column} cannot be read: {problem.diagnostics[0].message}"
            warn(message, Place(self._driver.name), "")
            return None

    def _values(
        self,
        columns: Iterable[str],
        earlier: StoredValues | None = None,
        closed: Collection[str] = (),
    ) -> StoredValues:
        """The same object until the database changes. A column that is `closed`, is gone or cannot
        be read keeps its `earlier` values, so that a question about it gets as far as saying so."""
        wanted = tuple(sorted(set(columns)))
        key = (*wanted, "", *closed)
        with self._reading:
            began = time.monotonic()
            if began >= self._next_look and (version := self._driver.version()) != self._version:
                self._version, self._stored = version, {}
                for stale in ("_catalog", "_spellings", "_notation"):
                    vars(self).pop(stale, None)
            if key not in self._stored:
                kept = earlier.columns if earlier else {}
                whole = (own for listed, own in self._stored.items() if not listed[-1])
                known = {c: v for own in whole for c, v in own.columns.items()}
                found: dict[str, Sequence[str]] = {}
                for column in wanted:
                    texts = None if column in closed else known.get(column)
                    if texts is None and column in self._spellings and column not in closed:
                        texts = self._texts(column)
                    found[column] = kept.get(column, []) if texts is None else texts
                self._stored[key] = earlier if earlier and found == kept else StoredValues(found)
                spent = time.monotonic() - began
                self._next_look = began + REST * spent * (spent > 1)
            return self._stored[key]

    def _check(self, notation: Notation) -> None:
        """Whether forms of this notation can be answered."""
        kind = notation.spec.name
        if kind not in ("sql", "prolog"):
            raise error(f"a database answers sql and prolog forms, but these are {kind}")
        if (kind == "prolog") != bool(self._mapping):
            hint = "--mapping gives each predicate a table or a query"
            raise error(f"{kind} forms need {'no' if self._mapping else 'a'} mapping", hint=hint)

    def _statement(
        self, notation: Notation, form: Term, headers: tuple[str, ...] | None = ()
    ) -> Statement:
        try:
            if isinstance(notation, SqlNotation):
                return sql_statement(notation, form, self._driver.dialect, self._spellings, headers)
            from gsgrt.databases.goals import goal_statement

            return goal_statement(self._mapping or {}, form)
        except FormError as problem:
            raise self._driver.problem(f"the form has no query: {problem}", kind=Refused) from None

    def _run(
        self,
        statement: Statement,
        most: int = 0,
        seconds: float = math.inf,
        budget: Budget | None = None,
    ) -> Rows:
        most, bound = most or self._max_rows, statement.bound(self._driver.placeholder)
        with self._driver.cursor(*bound, min(seconds, self._timeout), budget) as (columns, rows):
            found = [tuple(map(cell_of, row)) for row in itertools.islice(rows, most + 1)]
        return Rows(statement.titled(columns), tuple(found[:most]), len(found) > most)

    def _result(
        self, notation: Notation, form: Term, budget: Budget | None = None
    ) -> RowSet | None:
        """The set of its rows, or None if there are too many or the query fails."""
        try:
            found = self._run(self._statement(notation, form, None), MOST_COMPARED, budget=budget)
        except QueryError as problem:
            if budget and isinstance(problem, TooSlow):
                self._warn_of_timing()
            return None
        return None if found.truncated else set_of(found.rows)

    def _warn_of_timing(self) -> None:
        """For when the clock, and not a budget, has stopped a trial query."""
        message = "a trial query ran out of time, so the result may depend on the machine's speed"
        warn(message, Place(self._driver.name), "raise the limit with --timeout")


def opened(database: PathLike | Database) -> Database:
    return database if isinstance(database, Database) else Database(database)
