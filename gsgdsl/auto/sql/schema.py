"""Works out which joins go without saying, and which columns hold the same kind of thing."""

from __future__ import annotations

import itertools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from gsgdsl.auto.sql.scope import Scope, kind_of, tables_of
from gsgrt.databases.database import Database
from gsgrt.databases.driver import NUMBER, OTHER, TEXT
from gsgrt.databases.pairs import LEFT_OUT, readable
from gsgrt.forms.notations import FormError, NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import (
    SHOWS,
    head_of,
    is_column,
    is_join,
    is_select,
    members_with,
    plain,
)
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.corpus import Example

# A join with no foreign key is implied if this share of the pairs has it.
LEAST_JOINED = 0.05
# Two text columns are alike if the smaller shares this much, or the second if a pair links them.
LEAST_SHARED, LEAST_LINKED = 0.9, 0.5
LEAST_VALUES = 4


def shown_column(query: Term) -> Term | None:
    """The one column that it gives, if that is all that it gives."""
    shown = [term for m in members_with(query, SHOWS) for term in m.kids[1:] if is_select(query)]
    return shown[0] if len(shown) == 1 and is_column(shown[0]) else None


def whole_spec(database: Database | None) -> NotationSpec:
    if not database:
        return NotationSpec("sql")
    return NotationSpec(
        "sql", dialect=database._driver.dialect, columns=[*database._catalog.columns]
    )


def readable_pairs(
    examples: Sequence[Example], database: Database | None, fate: str = LEFT_OUT
) -> list[Example]:
    """Judged by the whole database, so that a message has the true cause."""
    return readable(examples, SqlNotation(whole_spec(database)), fate)


def find_spec(examples: Sequence[Example], database: Database | None) -> NotationSpec:
    """Two tables have one implied join: the pairs' commonest, or else their only foreign key."""
    spec = whole_spec(database)
    notation, forms = SqlNotation(spec), []
    for example in examples:
        with suppress(FormError):  # which `readable_pairs` reports
            forms.append(notation.unfolded(unicodedata.normalize("NFC", example.logical_form)).form)
    keys = defaultdict[frozenset[str], list[list[list[str]]]](list)
    if database and forms:
        spec = replace(spec, columns=Scope(database, forms).columns())
    listed = set(map(str.lower, spec.columns))
    for key in database._catalog.foreign_keys if database else ():
        pairs = [sorted(map(str.lower, pair)) for pair in key]
        if all(map(listed.issuperset, pairs)):
            keys[tables_of(pairs[0])].append(pairs)
    joins = ({part for part in parts(form) if is_join(part)} for form in forms)
    uses = Counter(tuple(sorted(map(plain, join.kids[1:]))) for used in joins for join in used)
    chosen: dict[frozenset[str], list[list[str]]] = {}
    for pair, count in sorted(uses.items(), key=lambda item: (-item[1], item[0])):
        declared = [key for key in keys[tables_of(pair)] if list(pair) in key]
        if declared or (count > 1 and count >= LEAST_JOINED * len(examples)):
            chosen.setdefault(tables_of(pair), declared[0] if declared else [list(pair)])
    chosen = {tables: ways[0] for tables, ways in keys.items() if len(ways) == 1} | chosen
    implied = (join for tables, join in chosen.items() if len(tables - {""}) == 2)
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
        self, forms: Sequence[Term], spec: NotationSpec, database: Database | None
    ) -> None:
        used = {plain(part) for form in forms for part in parts(form) if is_column(part)}
        self.kinds = {column: OTHER for column in sorted(used) if column[0] != "."}
        self.values: dict[str, set[str]] = {}
        self.keys: set[str] = set()
        self.leaders: dict[str, str] = {}
        links = {link for form in forms for link in links_in(form)}
        links |= {(a, b) for a, b in spec.joins}
        self.secret: list[str] = []
        if database:
            scope = Scope(database, list(map(SqlNotation(spec).folder.unfold, forms)))
            self.secret = scope.secret
            self.read(database, scope.open, links)
        for a, b in sorted(links):
            if not (a in self.values and b in self.values):
                self.unite(a, b)

    def read(self, database: Database, columns: list[str], links: set[tuple[str, str]]) -> None:
        self.kinds = {column.lower(): kind_of(column, database) for column in columns}
        texts = database._values(c for c, kind in self.kinds.items() if kind == TEXT).columns
        self.values = {column: set(stored) for column, stored in texts.items()}
        for key in database._catalog.foreign_keys:
            for a, b in (map(str.lower, pair) for pair in key):
                self.keys |= {a, b} & self.kinds.keys()
                if a in self.kinds and b in self.kinds:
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
            table, _, title = column.partition(".")
            return title.startswith(table), len(self.values.get(column, ()))

        first, second = sorted(map(self.domain, (a, b)), key=rank, reverse=True)
        self.leaders[second] = first

    def columns_like(self, column: str) -> list[str]:
        return [other for other in self.kinds if self.domain(other) == self.domain(column)]

    def stores(self, column: str, value: str) -> bool:
        return any(value in self.values.get(other, ()) for other in self.columns_like(column))

    def is_measure(self, column: str) -> bool:
        return self.kinds[column] == NUMBER and column not in self.keys
