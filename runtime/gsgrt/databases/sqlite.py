"""A SQLite file. Each query has its own connection, so the file may be replaced at any time."""

from __future__ import annotations

import itertools
import os
import re
import sqlite3
import time
from collections.abc import Hashable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from gsgrt.base.errors import GsgError
from gsgrt.databases.driver import (
    LOCK_SECONDS,
    NUMBER,
    OTHER,
    TEXT,
    Catalog,
    Cursor,
    Driver,
    QueryError,
)

STEPS = 10_000  # of SQLite's machine, between looks at the clock
CATALOG_SECONDS = 60
TABLES = r"""SELECT name FROM sqlite_master
    WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name"""
COLUMNS = "SELECT name, type, pk FROM pragma_table_xinfo(:table) WHERE hidden <> 1"
KEYS = 'SELECT id, "table", "from", "to", seq FROM pragma_foreign_key_list(:table) ORDER BY id'


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Sqlite(Driver):
    dialect, placeholder = "sqlite", ":{}"

    def __init__(self, path: str) -> None:
        self.path = Path(path).absolute()
        may_be_url = re.search("@|password", path, re.IGNORECASE) and not os.path.exists(path)
        self.name = "--database" if may_be_url else path

    def version(self) -> Hashable:
        try:
            found = [self.path.stat()]
        except (FileNotFoundError, NotADirectoryError):
            hint = "give a SQLite file, or a URL such as postgresql://user@host/name"
            raise self.problem("there is no such database file", hint) from None
        except OSError as problem:
            raise self.problem(f"cannot open the database: {problem.strerror}") from None
        with suppress(OSError):
            found.append(os.stat(f"{self.path}-wal"))
        return tuple((own.st_ino, own.st_size, own.st_mtime_ns) for own in found if own.st_size)

    @contextmanager
    def cursor(
        self, query: str, parameters: Mapping[str, object], seconds: float
    ) -> Iterator[Cursor]:
        address, deadline = f"{self.path.as_uri()}?mode=ro", time.monotonic() + seconds
        try:
            wait = min(seconds, LOCK_SECONDS)
            with closing(sqlite3.connect(address, wait, uri=True)) as connection:
                connection.text_factory = lambda data: data.decode("utf-8", "replace")
                connection.set_progress_handler(lambda: time.monotonic() > deadline, STEPS)
                rows = connection.execute(query, dict(parameters))  # which refuses two statements
                yield [column[0] for column in rows.description], rows
        except (sqlite3.Error, OverflowError, UnicodeError) as problem:
            code = getattr(problem, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_INTERRUPT and time.monotonic() <= deadline:
                raise KeyboardInterrupt from None  # which the handler above has swallowed
            raise self.explained(code, str(problem), seconds) from None

    def explained(self, code: int, cause: str, seconds: float) -> GsgError:
        self.version()  # which fails if the file is gone
        if code == sqlite3.SQLITE_INTERRUPT:
            return self.too_slow(seconds)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return self.locked()
        if code == sqlite3.SQLITE_NOTADB or self.path.is_dir():
            return self.problem("this is not a SQLite database")
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR):
            return self.problem(f"cannot read the database: {cause}")
        is_missing = cause.startswith(("no such table", "no such column"))
        return self.changed(cause) if is_missing else self.refused(cause)

    def all(self, query: str, **parameters: object) -> list[Any]:
        with self.cursor(query, parameters, CATALOG_SECONDS) as (_, rows):
            return list(rows)

    def kind_of(self, table: str, column: str, declared: str) -> str:
        """By SQLite's rules for affinity. With no type, a column is like its first value."""
        if not declared or declared.upper() == "ANY":
            own = quoted(column)
            query = f"SELECT typeof({own}) FROM {quoted(table)} WHERE {own} IS NOT NULL LIMIT 1"
            declared = next(itertools.chain(*self.all(query)), "")
        if re.search("int|real|floa|doub|num|dec", declared, re.IGNORECASE):
            return NUMBER
        return TEXT if re.search("char|clob|text|string", declared, re.IGNORECASE) else OTHER

    def catalog(self) -> Catalog:
        columns, primary, tables = {}, {}, [table for (table,) in self.all(TABLES)]
        for table in tables:
            with suppress(QueryError):  # a broken view, or a virtual table with no module here
                for column, declared, place in self.all(COLUMNS, table=table):
                    columns[f"{table}.{column}"] = self.kind_of(table, column, declared)
                    primary[table.lower(), place - 1] = column
        spelled, keys = {column.lower(): column for column in columns}, []
        for table in tables:
            for _, rows in itertools.groupby(self.all(KEYS, table=table), lambda row: row[0]):
                pairs = [
                    (f"{table}.{own}", f"{other}.{target or primary.get((other.lower(), place))}")
                    for _, other, own, target, place in rows
                ]
                if all(side.lower() in spelled for pair in pairs for side in pair):
                    keys.append([(spelled[a.lower()], spelled[b.lower()]) for a, b in pairs])
        return Catalog(columns, keys)

    def close(self) -> None:
        """No connection is kept."""
