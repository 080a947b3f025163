"""A PostgreSQL server, through SQLAlchemy and psycopg."""

from __future__ import annotations

import itertools
import math
import time
import weakref
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import psycopg
import sqlalchemy
from psycopg.types.numeric import Int4, Int8
from sqlalchemy.engine.reflection import ObjectKind

from gsgrt.base.errors import GsgError, error
from gsgrt.databases.driver import (
    LOCK_SECONDS,
    NUMBER,
    OTHER,
    TEXT,
    Budget,
    Catalog,
    Cursor,
    Driver,
)

CONNECT_SECONDS = 10
FIRST_BATCH, BATCH = 1024, 10_000  # rows
STEPS_IN_A_COST = 200  # a budget's steps, for each unit of the planner's estimate
LIMITS = """SELECT set_config('statement_timeout', %(run)s, true),
    set_config('lock_timeout', %(wait)s, true)"""
CANCELED, LOCKED, MISSING = "57014", "55P03", ("42P01", "42703")
UNWELL = ("08", "28", "3D", "53", "57", "58")  # classes of errors that are not the query's fault
KINDS = (
    (sqlalchemy.String, TEXT),
    ((sqlalchemy.Integer, sqlalchemy.Numeric, sqlalchemy.Float), NUMBER),
)


def url_of(address: str) -> sqlalchemy.URL:
    """SQLAlchemy ends a password at its first @, and the rest would show as the host."""
    hint = "write it as postgresql://user:password@host:port/name, with %40 for an @ inside a part"
    try:
        if address.count("@") < 2:
            return sqlalchemy.make_url(address).set(drivername="postgresql+psycopg")
    except (sqlalchemy.exc.ArgumentError, ValueError):
        pass
    raise error("the database's URL cannot be read", hint=hint)


def as_literal(value: object) -> object:
    """With the type that it has in a query's text. psycopg would send a smallint or a float."""
    if isinstance(value, int):
        return Int4(value) if -(2**31) <= value < 2**31 else Int8(value)
    return value


def set_limits(connection: sqlalchemy.Connection, seconds: float) -> None:
    """For each statement that follows. To PostgreSQL, 0 is no limit."""
    waits = {"run": seconds, "wait": min(seconds / 2, LOCK_SECONDS)}
    limits = {key: str(max(math.ceil(1000 * wait), 1)) for key, wait in waits.items()}
    connection.exec_driver_sql(LIMITS, limits)


class Postgres(Driver):
    dialect, placeholder = "postgres", "%({})s"

    def __init__(self, address: str) -> None:
        url = url_of(address)
        listed = (own for key, own in url.normalized_query.items() if "password" in key.lower())
        self.secrets = list(filter(None, [url.password, *(one for own in listed for one in own)]))
        self.name = sqlalchemy.URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database
        ).render_as_string()
        patience = {} if "connect_timeout" in url.query else {"connect_timeout": CONNECT_SECONDS}
        with self.explaining(0):
            self.engine = sqlalchemy.create_engine(
                url,
                connect_args=patience,
                execution_options={"postgresql_readonly": True},
                hide_parameters=True,
                pool_pre_ping=True,
            )
        weakref.finalize(self, self.engine.dispose)

    @contextmanager
    def explaining(self, seconds: float) -> Iterator[None]:
        try:
            yield
        except (sqlalchemy.exc.SQLAlchemyError, psycopg.Error, UnicodeError) as problem:
            raise self.explained(getattr(problem, "orig", None) or problem, seconds) from None

    def explained(self, problem: BaseException, seconds: float) -> GsgError:
        state, cause = getattr(problem, "sqlstate", None) or "", str(problem).partition("\n")[0]
        for secret in self.secrets:
            cause = cause.replace(secret, "***")
        if state == CANCELED:
            return self.too_slow(seconds)
        if state == LOCKED:
            return self.locked()
        if state in MISSING:
            return self.changed(cause)
        if state[:2] in UNWELL or not (
            state or isinstance(problem, psycopg.DataError | ValueError)
        ):
            return self.problem(f"cannot reach the database: {cause}")
        return self.refused(cause)

    @contextmanager
    def connected(self, seconds: float) -> Iterator[sqlalchemy.Connection]:
        """In a read-only transaction, which is rolled back."""
        with self.explaining(seconds), self.engine.connect() as connection:
            set_limits(connection, seconds)
            yield connection

    @contextmanager
    def cursor(
        self,
        query: str,
        parameters: Mapping[str, object],
        seconds: float,
        budget: Budget | None = None,
    ) -> Iterator[Cursor]:
        """The cursor is the server's, so few rows past the limit are sent.

        Each fetch is a statement, and gets only the time that is left.
        """
        values = {key: as_literal(value) for key, value in parameters.items()}
        with self.connected(seconds) as connection:
            deadline, session = time.monotonic() + seconds, connection.connection.driver_connection
            assert session
            if budget:
                self.charge(budget, session, query, values)

            def fetched() -> Iterator[Any]:
                for size in itertools.chain([FIRST_BATCH], itertools.repeat(BATCH)):
                    if (left := deadline - time.monotonic()) <= 0:
                        raise self.too_slow(seconds)
                    set_limits(connection, left)
                    yield from (rows := cursor.fetchmany(size))
                    if len(rows) < size:
                        return

            with session.cursor("answer") as cursor:
                cursor.execute(query, values)
                yield [column.name for column in cursor.description], fetched()

    def charge(self, budget: Budget, session: Any, query: str, values: dict[str, object]) -> None:
        """The server does not count its work, so this goes by the planner's estimate."""
        ((plan,),) = session.execute(
            f"EXPLAIN (FORMAT JSON) {query}", values, prepare=False
        ).fetchone()
        if (steps := STEPS_IN_A_COST * plan["Plan"]["Total Cost"]) > budget.steps:
            raise self.over_budget()
        budget.steps -= steps

    def version(self) -> Hashable:
        """A transaction that only reads does not move the snapshot."""
        with self.connected(CONNECT_SECONDS) as connection:
            return str(connection.exec_driver_sql("SELECT txid_current_snapshot()::text").scalar())

    def catalog(self) -> Catalog:
        with self.connected(6 * CONNECT_SECONDS) as connection:
            inspector = sqlalchemy.inspect(connection)
            tables = inspector.get_multi_columns(kind=ObjectKind.ANY)
            foreign = inspector.get_multi_foreign_keys()
            primary = inspector.get_multi_pk_constraint()
            remarks = inspector.get_multi_table_comment(kind=ObjectKind.ANY)
        described = {
            f"{table}.{column['name']}": column
            for (_, table), own in sorted(tables.items())
            for column in own
        }
        columns = {
            name: next((kind for types, kind in KINDS if isinstance(own["type"], types)), OTHER)
            for name, own in described.items()
        }
        keys = [
            [
                (f"{table}.{a}", f"{key['referred_table']}.{b}")
                for a, b in zip(key["constrained_columns"], key["referred_columns"], strict=True)
            ]
            for (_, table), own in sorted(foreign.items())
            for key in own
            if not key["referred_schema"]
        ]
        keyed = [
            f"{table}.{column}"
            for (_, table), own in sorted(primary.items())
            for column in own["constrained_columns"]
        ]
        declared = {name: type(own["type"]).__name__ for name, own in described.items()}
        required = {name for name, own in described.items() if not own["nullable"]}
        comments = {table: own["text"] or "" for (_, table), own in remarks.items()}
        comments |= {name: own.get("comment") or "" for name, own in described.items()}
        return Catalog(columns, keys, keyed, declared, required, comments)

    def close(self) -> None:
        self.engine.dispose()
