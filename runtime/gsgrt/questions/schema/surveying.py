"""Works out a `Schema` from a database's catalog and the first rows of its tables."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from gsgrt.databases import driver
from gsgrt.databases.cells import Cell
from gsgrt.databases.credentials import are_mostly_secret, has_secret_name
from gsgrt.databases.database import Database
from gsgrt.databases.driver import Budget, QueryError
from gsgrt.databases.names import are_alike, words_in
from gsgrt.databases.selection import Selection
from gsgrt.databases.statements import Statement
from gsgrt.forms.notations.sql.printing import identifier
from gsgrt.questions.schema.schema import (
    DATE,
    FLAG,
    MOMENT,
    NUMBER,
    OTHER,
    TEXT,
    YEAR,
    Schema,
    table_of,
)

SAMPLE, SAMPLING_STEPS = 200, 5_000_000
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?")
YES_AND_NO = (("y", "n"), ("yes", "no"), ("t", "f"), ("true", "false"))
YEARS = range(1800, 2101)
LEAST_ROWS = 5  # from which a column's values say what it is
LEAST_SHARED = 0.9  # of a column's values, that its parent has


class Naming(NamedTuple):
    """The words by which a language names the columns that name a row."""

    names: Sequence[str]  # best first
    first_names: Sequence[str]
    last_names: Sequence[str]
    codes: Sequence[str]


class Scope(NamedTuple):
    """What a schema is to have."""

    tables: Collection[str]
    selection: Selection
    used: Collection[str] = ()  # the columns of the pairs, which it has in any case
    joins: Sequence[Sequence[str]] = ()  # and the columns that they join


def sample_of(database: Database, table: str, columns: list[str]) -> dict[str, list[Cell]]:
    """Nothing, if the table cannot be read."""
    spelled = database._spellings
    listed = ", ".join(identifier(spelled[column]) for column in columns)
    query = Statement(f"SELECT {listed} FROM {identifier(spelled[table])} LIMIT {SAMPLE}", ())
    try:
        rows = database._run(query, SAMPLE, budget=Budget(SAMPLING_STEPS)).rows if columns else ()
    except QueryError:
        return {}
    return {column: [row[at] for row in rows] for at, column in enumerate(columns)}


def flag_of(declared: str, values: Sequence[Cell]) -> list[str]:
    """How the column writes yes and no, if that is all that it holds."""
    seen = set(map(str, values))
    for yes, no in YES_AND_NO:
        for style in (str.lower, str.upper, str.title):
            if seen and seen <= {style(yes), style(no)} and isinstance(values[0], str):
                return [f"'{style(yes)}", f"'{style(no)}"]
    if "BOOL" in declared:
        return ["true", "false"]
    is_binary = seen == {"0", "1"} and isinstance(values[0], int) and len(values) >= LEAST_ROWS
    return ["1", "0"] if is_binary else []


def are_numerals(texts: list[str]) -> bool:
    """Codes and phone numbers have one length, or zeros in front."""
    are_numbers = all(re.fullmatch(r"-?(0|[1-9]\d{0,8})(\.\d+)?", text) for text in texts)
    return are_numbers and len(texts) >= LEAST_ROWS and len(set(map(len, texts))) > 1


def kind_of(declared: str, affinity: str, values: Sequence[Cell]) -> str:
    dates = [ISO_DATE.fullmatch(value) if isinstance(value, str) else None for value in values]
    if dates and all(dates):
        return MOMENT if any(date and date[1] for date in dates) else DATE
    if not values and re.search("DATE|TIMESTAMP", declared):
        return DATE if declared == "DATE" else MOMENT
    if values and all(type(value) is int and value in YEARS for value in values):
        return YEAR
    if affinity in (driver.NUMBER, driver.TEXT):
        return NUMBER if affinity == driver.NUMBER else TEXT
    if values and not re.search("BLOB|BYTEA|JSON|ARRAY|UUID", declared):
        return TEXT if isinstance(values[0], str) else NUMBER
    return OTHER


def label_of(schema: Schema, table: str, naming: Naming) -> list[str]:
    own = set(words_in(table))
    words = {
        column: [
            w for w in words_in(column.partition(".")[2]) if not any(are_alike(w, t) for t in own)
        ]
        for column in schema.tables[table]
        if schema.kinds.get(column) == TEXT
    }
    if table in schema.keys:
        words = {column: listed for column, listed in words.items() if column not in schema.links}

    def called(names: Sequence[str]) -> list[str]:
        return [c for name in names for c in words if "".join(words[c]) == name.replace(" ", "")]

    whole, first, last = map(called, (naming.names, naming.first_names, naming.last_names))
    if whole or (first and last):
        return whole[:1] or [first[0], last[0]]
    unique = [column for column in words if column in schema.unique]
    for endings in (naming.names, naming.codes):
        if ending_so := [c for c in unique if not words[c] or words[c][-1] in endings]:
            return ending_so[:1]
    leads = unique and unique[0] == next(iter(words))  # such as an address, or a company
    key = [] if leads else schema.keys.get(table)
    return key or [*unique, *words, *schema.tables[table]][:1]


class Surveyor:
    def __init__(self, database: Database, scope: Scope, known: Schema | None = None) -> None:
        """It adds to the `known` schema, if there is one."""
        self.database, self.scope, self.catalog = database, scope, database._catalog
        self.schema = known or Schema(database._driver.dialect)
        self.samples: dict[str, Sequence[Cell]] = {}
        self.secret: list[str] = []  # the columns that look like credentials

    def survey(self, naming: Naming) -> Schema:
        schema, catalog = self.schema, self.catalog
        by_table = defaultdict[str, list[str]](list)
        for column in catalog.columns:
            if (table := table_of(column.lower())) in self.scope.tables and "#" not in table:
                by_table[table].append(column)
        for table, columns in by_table.items():
            self.add_table(table, columns)
        for column in (c for c in catalog.columns if c.lower() in self.scope.used):
            if column.lower() not in schema.kinds:
                declared = catalog.types[column].upper()
                schema.kinds[column.lower()] = kind_of(declared, catalog.columns[column], [])
                schema.closed.append(column.lower())
        earlier = list(map(str.lower, schema.spelled))
        known = {*schema.kinds, *earlier}
        tables = set(map(table_of, known))
        for key in catalog.foreign_keys:
            pairs = [[a.lower(), b.lower()] for a, b in key]
            if tables.issuperset(map(table_of, pairs[0])):
                schema.links[pairs[0][0]] = pairs
                known.update(*pairs)
        for column in map(str.lower, catalog.primary_keys):
            if table_of(column) in tables and column not in earlier:
                schema.keys.setdefault(table_of(column), []).append(column)
                known.add(column)
        known.difference_update(earlier)
        schema.spelled += [column for column in catalog.columns if column.lower() in known]
        schema.required += sorted(known.intersection(map(str.lower, catalog.required)))
        described = {name.lower(): text for name, text in catalog.comments.items() if text}
        schema.comments |= {n: text for n, text in described.items() if n in known or n in tables}
        schema.labels = {
            t: schema.labels.get(t) or label_of(schema, t, naming) for t in schema.tables
        }
        self.add_undeclared_links()
        return schema

    def add_table(self, table: str, columns: list[str]) -> None:
        schema, selection = self.schema, self.scope.selection
        columns = [column for column in columns if not selection.excludes(column.lower())]
        secret = [c for c in columns if has_secret_name(c) and not selection.names(c.lower())]
        readable = [column for column in columns if column not in secret]
        samples = sample_of(self.database, table, list(map(str.lower, readable)))
        if not samples and not any(table_of(column) == table for column in self.scope.used):
            return
        for spelled in readable:
            column, declared = spelled.lower(), self.catalog.types[spelled].upper()
            values = [value for value in samples.get(column, ()) if value is not None]
            texts = [value for value in values if isinstance(value, str)]
            if are_mostly_secret(texts) and not selection.names(column):
                secret.append(spelled)
            elif spelled not in self.catalog.primary_keys and (flag := flag_of(declared, values)):
                schema.kinds[column], schema.flags[column] = FLAG, flag
            else:
                schema.kinds[column] = kind_of(declared, self.catalog.columns[spelled], values)
                schema.unique += [column] if len(set(texts)) == len(values) > 0 else []
                self.samples[column] = values
                if schema.kinds[column] == TEXT and are_numerals(texts):
                    schema.kinds[column] = NUMBER
                    schema.numerals.append(column)
        self.secret += secret

    def add_undeclared_links(self) -> None:
        """By names such as `customer_id`, with no keys by values, and then by the pairs' joins."""
        schema = self.schema
        keys = [key[0] for key in map(schema.identity, schema.tables) if len(key) == 1]
        for relates in (self.is_named_after, self.has_values_of):
            for child, parent in itertools.product(schema.kinds, keys):
                is_free = child not in schema.links and parent not in schema.links
                if is_free and table_of(child) != table_of(parent) and relates(child, parent):
                    schema.links[child] = [[child, parent]]
        for sides in self.scope.joins:
            tops = [schema.links[side][0][1] if side in schema.links else side for side in sides]
            for child, parent in (tops, tops[::-1]):
                is_new = child not in (parent, *keys, *schema.links)
                is_chance = schema.kinds.get(child) == TEXT and self.scope.joins.count(sides) < 2
                if is_new and parent in keys and not is_chance:
                    schema.links[child] = [[child, parent]]

    @staticmethod
    def is_named_after(child: str, parent: str) -> bool:
        table, _, key = parent.partition(".")
        name, ending = child.partition(".")[2], key.rpartition("_")[2]
        ending = ending.removeprefix(table) or ending  # "HallId"
        return name.endswith(ending) and are_alike(name.removesuffix(ending).rstrip("_"), table)

    def has_values_of(self, child: str, parent: str) -> bool:
        if self.catalog.foreign_keys or parent not in self.schema.unique:
            return False
        values = set(map(str, self.samples.get(child, ())))
        shared = values.intersection(map(str, self.samples.get(parent, ())))
        is_named = self.is_named_after(parent, parent) and not self.is_named_after(child, child)
        return is_named and len(shared) >= max(LEAST_SHARED * len(values), LEAST_ROWS)


def open_tables(database: Database) -> set[str]:
    """A table that has credentials needs a pair, or to be included."""
    columns = database._catalog.columns
    return tables_in(columns) - tables_in(filter(has_secret_name, columns))


def tables_in(columns: Iterable[str]) -> set[str]:
    return {table_of(column.lower()) for column in columns}
