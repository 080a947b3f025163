"""A SQLite file. Each query has its own connection, so the file may be replaced at any time."""

from __future__ import annotations

import itertools
import math
import os
import re
import sqlite3
import time
from collections.abc import Hashable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from gsgrt.base.errors import GsgError
from gsgrt.databases.driver import (
    LOCK_SECONDS,
    NUMBER,
    OTHER,
    TEXT,
    UNDECLARED,
    Budget,
    Catalog,
    Cursor,
    Driver,
    QueryError,
)

STEPS = 1000  # of SQLite's machine, between looks at the clock
CATALOG_SECONDS = 60
UNLOCKED = "win32-none" if os.name == "nt" else "unix-none"  # a file system layer of SQLite's
TABLES = r"""SELECT name, sql FROM sqlite_master
    WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name"""
COLUMNS = 'SELECT name, type, pk, "notnull" FROM pragma_table_xinfo(:table) WHERE hidden <> 1'
KEYS = 'SELECT id, "table", "from", "to", seq FROM pragma_foreign_key_list(:table) ORDER BY id'
# A line of CREATE TABLE that has a comment, with its first word.
COMMENTED = re.compile(
    r"""^[ \t,]*["`\[]?(\w+)[^'\n]*?(?:'[^'\n]*'[^'\n]*?)*(?:--|/\*)(.*)""", re.M
)


def comments_in(table: str, statement: str) -> Iterator[tuple[str, str]]:
    """SQLite has no COMMENT ON, but it keeps the text that made a table."""
    for first, comment in COMMENTED.findall(statement):
        subject = table if first.upper() == "CREATE" else f"{table}.{first}"
        yield subject, comment.partition("*/")[0].strip()


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def kind_of(declared: str) -> str:
    """By SQLite's rules for affinity."""
    if declared.upper() in ("", "ANY"):
        return UNDECLARED
    if re.search("int|real|floa|doub|num|dec", declared, re.IGNORECASE):
        return NUMBER
    return TEXT if re.search("char|clob|text|string", declared, re.IGNORECASE) else OTHER


def code_of(problem: Exception) -> int:
    return int(getattr(problem, "sqlite_errorcode", 0)) & 0xFF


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
            found.append(os.stat(f"{self.path.resolve()}-wal"))
        return tuple((own.st_ino, own.st_size, own.st_mtime_ns) for own in found if own.st_size)

    @contextmanager
    def connected(self, wait: float) -> Iterator[sqlite3.Connection]:
        """Readers of a WAL file share an index beside it, which a read-only folder cannot take.

        The connection then keeps its own index. It has no lock, so the file must not change.
        """
        address = f"{self.path.as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, wait, uri=True)) as connection:
            try:
                connection.execute("PRAGMA schema_version").fetchall()
            except sqlite3.OperationalError as problem:
                if code_of(problem) not in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY):
                    raise
            else:
                yield connection
                return
        before = self.version()
        has_log = any(os.path.exists(f"{self.path.resolve()}-{end}") for end in ("wal", "journal"))
        address += f"&vfs={UNLOCKED}" if has_log else "&immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as connection:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            yield connection
        if self.version() != before:
            raise self.locked()

    @contextmanager
    def cursor(
        self,
        query: str,
        parameters: Mapping[str, object],
        seconds: float,
        budget: Budget | None = None,
    ) -> Iterator[Cursor]:
        deadline, work = time.monotonic() + seconds, budget or Budget(math.inf)

        def must_stop() -> bool:
            work.steps -= STEPS
            return work.steps < 0 or time.monotonic() > deadline

        def in_time(rows: Iterator[Any]) -> Iterator[Any]:
            """A few steps can be slow, as on long texts."""
            for row in rows:
                if time.monotonic() > deadline:
                    raise self.too_slow(seconds)
                yield row

        try:
            with self.connected(min(seconds, LOCK_SECONDS)) as connection:
                connection.text_factory = lambda data: data.decode("utf-8", "replace")
                connection.set_progress_handler(must_stop, STEPS)
                values = {
                    k: float(v) if isinstance(v, Decimal) else v for k, v in parameters.items()
                }
                rows = connection.execute(query, values)  # which refuses two statements
                yield [column[0] for column in rows.description], in_time(rows)
        except (sqlite3.Error, OverflowError, UnicodeError) as problem:
            code = code_of(problem)
            if code == sqlite3.SQLITE_INTERRUPT and work.steps < 0:
                raise self.over_budget() from None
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

    def kind_by_values(self, column: str) -> str:
        """It is like its first value."""
        table, name = map(quoted, column.split(".", 1))
        query = f"SELECT typeof({name}) FROM {table} WHERE {name} IS NOT NULL LIMIT 1"
        return kind_of(next(itertools.chain(*self.all(query)), "null"))

    def catalog(self) -> Catalog:
        """It reads no table's rows."""
        columns, primary, references = {}, {}, {}
        keyed, types, required, comments = [], {}, set(), dict[str, str]()
        for table, statement in self.all(TABLES):
            comments.update(comments_in(table, statement or ""))
            with suppress(QueryError):  # a broken view, or a virtual table with no module here
                for column, declared, place, is_required in self.all(COLUMNS, table=table):
                    whole = f"{table}.{column}"
                    columns[whole], types[whole] = kind_of(declared), declared
                    keyed += [whole] if place else []
                    required |= {whole} if is_required or place else set()
                    primary[table.lower(), place - 1] = column
                references[table] = self.all(KEYS, table=table)
        spelled, keys = {column.lower(): column for column in columns}, []
        for table, listed in references.items():
            for _, rows in itertools.groupby(listed, lambda row: row[0]):
                pairs = [
                    (f"{table}.{own}", f"{other}.{target or primary.get((other.lower(), place))}")
                    for _, other, own, target, place in rows
                ]
                if all(side.lower() in spelled for pair in pairs for side in pair):
                    keys.append([(spelled[a.lower()], spelled[b.lower()]) for a, b in pairs])
        return Catalog(columns, keys, keyed, types, required, comments)

    def close(self) -> None:
        """No connection is kept."""
