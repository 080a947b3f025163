"""Works out which joins go without saying, and which columns hold the same kind of thing."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gsgrt.databases.database import Database
from gsgrt.databases.driver import NUMBER, OTHER, TEXT
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import (
    SHOWS,
    head_of,
    is_column,
    is_join,
    is_select,
    members_with,
    source_of,
    table_of,
)
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.corpus import Example, form_of

# A join with no foreign key is implied if this share of the pairs has it.
LEAST_JOINED = 0.05
# Two text columns are alike if the smaller shares this much, or the second if a pair links them.
LEAST_SHARED, LEAST_LINKED = 0.9, 0.5
LEAST_VALUES = 4
MOST_COLUMNS = 150  # past this, only the tables that the pairs use get rules


def plain(column: Term) -> str:
    """Whichever use of its table it belongs to."""
    return f"{table_of(source_of(column))}.{column.text.partition('.')[2]}"


def shown_column(query: Term) -> Term | None:
    """The one column that it gives, if that is all that it gives."""
    shown = [own for m in members_with(query, SHOWS) for own in m.kids[1:] if is_select(query)]
    return shown[0] if len(shown) == 1 and is_column(shown[0]) else None


def tables_of(columns: Sequence[str]) -> frozenset[str]:
    return frozenset(column.partition(".")[0] for column in columns)


def find_spec(examples: Sequence[Example], database: Database | None) -> NotationSpec:
    """Two tables have one implied join: the pairs' commonest, or else their only foreign key."""
    spec = NotationSpec("sql")
    keys = defaultdict[frozenset[str], list[list[list[str]]]](list)
    if database:
        catalog = database._catalog
        spec.dialect, spec.columns = database._driver.dialect, list(catalog.columns)
        for key in catalog.foreign_keys:
            own = [sorted(map(str.lower, pair)) for pair in key]
            keys[tables_of(own[0])].append(own)
    notation = SqlNotation(spec)
    joins = ({p for p in parts(form_of(e, notation)) if is_join(p)} for e in examples)
    uses = Counter(tuple(sorted(map(plain, join.kids[1:]))) for own in joins for join in own)
    chosen: dict[frozenset[str], list[list[str]]] = {}
    for pair, count in sorted(uses.items(), key=lambda item: (-item[1], item[0])):
        declared = [key for key in keys[tables_of(pair)] if list(pair) in key]
        if declared or (count > 1 and count >= LEAST_JOINED * len(examples)):
            chosen.setdefault(tables_of(pair), declared[0] if declared else [list(pair)])
    chosen = {tables: own[0] for tables, own in keys.items() if len(own) == 1} | chosen
    implied = (own for tables, own in chosen.items() if len(tables - {""}) == 2)
    return replace(spec, joins=sorted(itertools.chain(*implied)))


def links_in(form: Term) -> Iterator[tuple[str, str]]:
    for part in parts(form):
        if is_join(part):
            yield plain(part.kids[1]), plain(part.kids[2])
        elif head_of(part) in ("=", "in", "not in") and is_column(part.kids[1]):
            yield from ((plain(part.kids[1]), plain(c)) for c in [shown_column(part.kids[2])] if c)


class Schema:
    """A domain is a set of columns that hold the same kind of thing. One of them names it."""

    def __init__(
        self, forms: Sequence[Term], joins: list[list[str]], database: Database | None
    ) -> None:
        used = {plain(part) for form in forms for part in parts(form) if is_column(part)}
        self.kinds = {column: OTHER for column in sorted(used) if column[0] != "."}
        self.values: dict[str, set[str]] = {}
        self.keys: set[str] = set()
        self.leaders: dict[str, str] = {}
        links = {link for form in forms for link in links_in(form)} | {(a, b) for a, b in joins}
        if database:
            self.read(database, tables_of(list(used)), links)
        for a, b in sorted(links):
            if not (a in self.values and b in self.values):
                self.unite(a, b)

    def read(self, database: Database, used: frozenset[str], links: set[tuple[str, str]]) -> None:
        catalog = database._catalog
        self.kinds = {
            column.lower(): kind
            for column, kind in catalog.columns.items()
            if len(catalog.columns) <= MOST_COLUMNS or column.lower().partition(".")[0] in used
            if "#" not in column.partition(".")[0]
        }
        texts = database._values(c for c, kind in self.kinds.items() if kind == TEXT).columns
        self.values = {column: set(own) for column, own in texts.items()}
        for a, b in (map(str.lower, pair) for key in catalog.foreign_keys for pair in key):
            self.keys |= {a, b}
            self.unite(b, a)
        for a, b in itertools.combinations(self.values, 2):
            fewer = min(len(self.values[a]), len(self.values[b]))
            is_linked = not links.isdisjoint([(a, b), (b, a)])
            least = LEAST_LINKED * fewer if is_linked else max(LEAST_SHARED * fewer, LEAST_VALUES)
            if len(self.values[a] & self.values[b]) >= least:
                self.unite(a, b)
        self.keys.update(column for link in links for column in link)

    def domain(self, column: str) -> str:
        while (above := self.leaders.get(column, column)) != column:
            column = above
        return column

    def unite(self, a: str, b: str) -> None:
        """A domain is named after the column that is most like its table's name, or the fullest."""

        def rank(column: str) -> tuple[bool, int]:
            table, _, own = column.partition(".")
            return own.startswith(table), len(self.values.get(column, ()))

        first, second = sorted(map(self.domain, (a, b)), key=rank, reverse=True)
        self.leaders[second] = first

    def columns_like(self, column: str) -> list[str]:
        return [own for own in self.kinds if self.domain(own) == self.domain(column)]

    def stores(self, column: str, value: str) -> bool:
        return any(value in self.values.get(own, ()) for own in self.columns_like(column))

    def is_measure(self, column: str) -> bool:
        return self.kinds[column] == NUMBER and column not in self.keys
