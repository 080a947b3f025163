"""A database's tables, and the routes between them.

A *step* follows a foreign key: `>orders.customer_id` from an order to its one customer, and
`<orders.customer_id` from a customer to its many orders. A *path* is a tuple of steps.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

# The kinds of columns. A MOMENT has a time of day, and a YEAR is a whole number.
NUMBER, TEXT, DATE, MOMENT, YEAR, FLAG, OTHER = "number text date moment year flag other".split()  # noqa: SIM905
TIMES = (DATE, MOMENT, YEAR)
TO_ONE, TO_MANY = ">", "<"
MOST_ROUTES, MOST_STEPS = 3, 5
STEP, SIDEWAYS, FAR = 0.5, 1.0, 20.0  # costs, in log probability

Path = tuple[str, ...]


def table_of(column: str) -> str:
    return column.partition(".")[0]


def reverse(step: str) -> str:
    return (TO_ONE if step[0] == TO_MANY else TO_MANY) + step[1:]


def fans_out(path: Path) -> bool:
    return any(step[0] == TO_MANY for step in path)


def extended(path: Path, more: Path) -> Path:
    """To go to a row's children and back is to stay at the row."""
    while path and more and path[-1][0] == TO_MANY and more[0] == reverse(path[-1]):
        path, more = path[:-1], more[1:]
    return path + more


def between(start: Path, end: Path) -> Path:
    """From one node of a tree of joins to another."""
    while start and end and start[0] == end[0]:
        start, end = start[1:], end[1:]
    return (*map(reverse, reversed(start)), *end)


@lru_cache(maxsize=20_000)
def cost_of(path: Path) -> float:
    """Two tables that only share a parent have little to do with each other."""
    turns = sum((a[0], b[0]) == (TO_ONE, TO_MANY) for a, b in itertools.pairwise(path))
    return STEP * len(path) + SIDEWAYS * turns


@dataclass
class Schema:
    """Each column is `table.column`, in lower case. A link is named after its first column."""

    dialect: str = "sqlite"
    spelled: list[str] = field(default_factory=list)  # the columns, as the database has them
    kinds: dict[str, str] = field(default_factory=dict)  # of those that a question may name
    keys: dict[str, list[str]] = field(default_factory=dict)  # primary ones, by table
    links: dict[str, list[list[str]]] = field(default_factory=dict)  # each column, and its parent's
    closed: list[str] = field(default_factory=list)  # that pairs use, but that are never read
    numerals: list[str] = field(default_factory=list)  # numbers that are stored as text
    required: list[str] = field(default_factory=list)  # never NULL
    unique: list[str] = field(default_factory=list)  # text that differs from row to row
    flags: dict[str, list[str]] = field(default_factory=dict)  # how each writes yes and no
    comments: dict[str, str] = field(default_factory=dict)  # on tables and columns
    labels: dict[str, list[str]] = field(default_factory=dict)  # the columns that name a row

    @cached_property
    def tables(self) -> dict[str, list[str]]:
        """With their columns."""
        tables = defaultdict[str, list[str]](list)
        for column in map(str.lower, self.spelled):
            tables[table_of(column)].append(column)
        return dict(tables)

    @cached_property
    def spellings(self) -> dict[str, str]:
        return {column.lower(): column for column in self.spelled}

    @cached_property
    def steps(self) -> dict[str, list[str]]:
        """Those that leave each table."""
        steps: dict[str, list[str]] = {table: [] for table in self.tables}
        for link in self.links:
            steps[table_of(link)].append(TO_ONE + link)
            steps[self.target(TO_ONE + link)].append(TO_MANY + link)
        return steps

    @cached_property
    def identifiers(self) -> set[str]:
        """The columns that only tell rows apart, so that nobody adds them up."""
        linked = (column for link in self.links.values() for pair in link for column in pair)
        return {*linked, *(key[0] for key in self.keys.values() if len(key) == 1)}

    def check(self) -> None:
        linked = (column for link in self.links.values() for pair in link for column in pair)
        named = (
            column for own in (self.keys, self.labels) for key in own.values() for column in key
        )
        is_whole = all(self.labels.get(table) for table in self.tables) and all(self.links.values())
        if not (is_whole and self.spellings.keys() >= {*self.kinds, *self.links, *linked, *named}):
            raise ValueError("its schema lacks a column")

    def target(self, step: str) -> str:
        return table_of(self.links[step[1:]][0][step[0] == TO_ONE])

    def table_at(self, root: str, path: Path) -> str:
        return self.target(path[-1]) if path else root

    def sides(self, step: str) -> list[tuple[str, str]]:
        """Each column of the table that it leaves, with that of the one that it reaches."""
        pairs = self.links[step[1:]]
        return [(a, b) if step[0] == TO_ONE else (b, a) for a, b in pairs]

    def identity(self, table: str) -> list[str]:
        return self.keys.get(table) or self.labels[table]

    def names_one(self, column: str) -> bool:
        """Whether a value of it picks out a row."""
        table = table_of(column)
        return column in self.labels[table] or [column] == self.keys.get(table)

    @cached_property
    def _routes(self) -> dict[str, dict[str, list[Path]]]:
        return {}

    def routes(self, start: str) -> dict[str, list[Path]]:
        """The cheapest few paths to each table. None comes back to a table, as only a word can."""
        if start not in self._routes:
            routes = defaultdict[str, list[Path]](list)
            waiting: list[tuple[float, Path, tuple[str, ...]]] = [(0.0, (), (start,))]
            while waiting:
                _, path, passed = heapq.heappop(waiting)
                if len(routes[here := passed[-1]]) == MOST_ROUTES:
                    continue
                routes[here].append(path)
                for step in self.steps[here] if len(path) < MOST_STEPS else ():
                    if (there := self.target(step)) not in passed:
                        longer = (*path, step)
                        heapq.heappush(waiting, (cost_of(longer), longer, (*passed, there)))
            self._routes[start] = dict(routes)
        return self._routes[start]

    def distance(self, start: str, end: str) -> float:
        paths = self.routes(start).get(end)
        return cost_of(paths[0]) if paths else FAR
