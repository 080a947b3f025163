"""A query about the rows of one table. It has no joins: each column has the path to its table.

An expression is a tuple of a head and its arguments. Most heads are those of the `sql` notation.

    ("column", "city.name", *path)   ("row", "city", *path)
    ("text", "Ely")   ("number", "5")   ("keyword", "null")   ("today", days, years)
    ("has", row)                     the row is there
    ("some", row, *conditions)       they hold of some row at that path
    ("each", total, *conditions)     an aggregate of the rows that belong to the present one
    ("where", total, *conditions)    an aggregate that has conditions of its own
    ("during", column, start, end)   two texts, either of which may be empty. The end is left out.
    ("query", *query)                a subquery, which knows nothing of this one
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from gsgrt.forms.notations.sql.shapes import AGGREGATES
from gsgrt.questions.schema.schema import NUMBER, TO_MANY, Path, Schema, between, extended

Expr = tuple[Any, ...]

PLACED = ("column", "row")
LEAVES = frozenset({*PLACED, "text", "number", "keyword", "name", "today", "query"})
TIES = "ties"  # as a limit: all the rows that come first
OPPOSITES = {"=": "<>", "<": ">=", ">": "<=", "null": "not null", "in": "not in"}
OPPOSITES |= {"like": "not like", "ilike": "not ilike", "between": "not between"}
OPPOSITES |= {b: a for a, b in OPPOSITES.items()}


class Misfit(Exception):
    """The pieces make no query, or the query no SQL. Its text says why."""


class Query(NamedTuple):
    table: str
    shown: tuple[Expr, ...]
    conditions: tuple[Expr, ...] = ()
    keys: tuple[Expr, ...] = ()  # of its groups
    having: tuple[Expr, ...] = ()
    order: tuple[Expr, ...] = ()  # each is ("asc", key) or ("desc", key)
    limit: str = ""
    offset: str = ""
    within: tuple[Expr, ...] = ()  # with TIES: the first rows for each value of these
    distinct: str = ""  # or "distinct". All the leaves are strings, as in a model file.

    @property
    def expressions(self) -> tuple[Expr, ...]:
        return *self.shown, *self.conditions, *self.keys, *self.having, *self.order, *self.within


def column(name: str, path: Path = ()) -> Expr:
    return ("column", name, *path)


def row(table: str, path: Path = ()) -> Expr:
    return ("row", table, *path)


def number(value: object) -> Expr:
    return ("number", str(value))


def walk(expr: Expr, closed: Iterable[str] = ()) -> Iterator[Expr]:
    """Parents first. It does not enter what has a `closed` head."""
    waiting = [expr]
    while waiting:
        yield (part := waiting.pop())
        if part[0] not in LEAVES and part[0] not in closed:
            waiting += part[:0:-1]


def changed(expr: Expr, change: Callable[[Expr], Expr | None]) -> Expr:
    """With each outermost part for which `change` gives another."""
    if other := change(expr):
        return other
    return expr if expr[0] in LEAVES else (expr[0], *(changed(e, change) for e in expr[1:]))


def moved(expr: Expr, move: Callable[[Path], Path]) -> Expr:
    return changed(expr, lambda e: (*e[:2], *move(e[2:])) if e[0] in PLACED else None)


def rebased(expr: Expr, base: Path) -> Expr:
    """An expression about the table at `base`, as the root sees it."""
    return moved(expr, lambda path: extended(base, path)) if base else expr


def seen_from(expr: Expr, node: Path) -> Expr:
    return moved(expr, lambda path: between(node, path))


def branch_of(path: Path, joined: Iterable[Path] = ()) -> Path:
    """Up to its first step to many rows that is not joined already. Empty if there is none."""
    for length, step in enumerate(path, 1):
        if step[0] == TO_MANY and not any(other[:length] == path[:length] for other in joined):
            return path[:length]
    return ()


def paths_in(expr: Expr) -> list[Path]:
    """Those that it needs joined. A subquery needs only the row that it hangs from."""
    paths = []
    for part in walk(expr, ("some", "each")):
        if part[0] in PLACED:
            paths.append(part[2:])
        elif part[0] == "some":
            paths.append(part[1][2:-1])
        elif part[0] == "each":
            paths.append(branch_of(node_of(part[1]))[:-1])
    return paths


def node_of(expr: Expr) -> Path:
    """The finest of its paths: that of the rows for each of which it has one value."""

    def fineness(path: Path) -> tuple[int, int]:
        return sum(step[0] == TO_MANY for step in path), -len(path)

    return max(paths_in(expr[1] if expr[0] == "where" else expr), key=fineness, default=())


def kind_of(schema: Schema, expr: Expr) -> str:
    if expr[0] == "column":
        return "" if expr[1] in schema.identifiers else schema.kinds.get(expr[1], "")
    if expr[0] in ("min", "max"):
        return kind_of(schema, expr[1])
    if expr[0] == "cast":
        return NUMBER * (expr[2][1] in ("numeric", "real") or kind_of(schema, expr[1]) == NUMBER)
    if expr[0] == "case":
        return "" if expr[2][0] == "text" else kind_of(schema, expr[2])
    return "" if expr[0] in ("row", "strftime", "date", "||") else NUMBER


def picks_one(schema: Schema, test: Expr) -> bool:
    """Whether a condition names a row."""
    first = conjuncts(test)[0]
    return bool(first[0] == "=" and first[1][0] == "column" and schema.names_one(first[1][1]))


def unique(exprs: Iterable[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(exprs))


def aggregates_in(expr: Expr) -> list[Expr]:
    return [e for e in walk(expr, ("some", "each", *AGGREGATES)) if e[0] in AGGREGATES]


def negated(condition: Expr) -> Expr:
    head, *arguments = condition
    if head in OPPOSITES:
        return (OPPOSITES[head], *arguments)
    return condition[1] if head == "not" else ("not", condition)


def all_of(conditions: Iterable[Expr]) -> Expr:
    first, *rest = conditions
    return ("and", first, *rest) if rest else first


def conjuncts(condition: Expr) -> tuple[Expr, ...]:
    return condition[1:] if condition[0] == "and" else (condition,)


def as_tuples(value: Any) -> Any:
    """From JSON."""
    return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value


def day_of(expr: Expr, today: date) -> date:
    _, days, years = expr
    return today.replace(today.year + int(years), day=1) + timedelta(today.day - 1 + int(days))
