"""Reads the file that says what each predicate is in a database."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from gsgrt.base.errors import GsgError, Place, error, near_match
from gsgrt.base.files import PathLike, read_lines
from gsgrt.databases.driver import Driver, QueryError
from gsgrt.databases.statements import Statement
from gsgrt.forms.notations import FormError
from gsgrt.forms.notations.sql.printing import identifier
from gsgrt.forms.notations.sql.syntax import parse_query

LINE = re.compile(r"([^\s=]+)\s*=\s*(\S.*)")
TABLE = re.compile(r"([^\s(]+)\s*\(([^()]+)\)")
OPERATORS = ("same", "count", "sum", "max", "min", "most", "fewest")
SECONDS = 60


class Relation(NamedTuple):
    """A query whose columns are c1, c2 and so on."""

    query: str
    numeric: tuple[bool, ...]


class Operator(NamedTuple):
    kind: str
    measure: str = ""  # the predicate by which `max` or `min` compares things


Mapping = dict[str, list[Relation | Operator]]  # several lines for a predicate are their union


def query_for(text: str, driver: Driver, place: Place) -> str:
    """sqlglot prints it again, so no comment or semicolon is left to end it early."""
    if (found := TABLE.fullmatch(text)) and found[1].upper() != "SELECT":
        table = identifier(found[1])
        columns = (f"{table}.{identifier(column.strip())}" for column in found[2].split(","))
        return f"SELECT {', '.join(columns)} FROM {table}"
    if not re.match(r"\W*(select|with)\b", text, re.IGNORECASE):
        hint = f"the operators are {', '.join(OPERATORS)}"
        raise error("expected table(column, ...), a SELECT or an operator", place, hint)
    try:
        return str(parse_query(text, driver.dialect).sql(driver.dialect, comments=False))
    except FormError as problem:
        raise error(str(problem), place) from None


def relation_for(text: str, driver: Driver, place: Place) -> Relation:
    """Its first row shows which columns are numbers."""
    query = query_for(text, driver, place)
    trial = Statement(f"SELECT * FROM ({query}) AS own LIMIT 1", ()).bound(driver.placeholder)
    try:
        with driver.cursor(*trial, SECONDS) as (columns, rows):
            first = next(rows, [""] * len(columns))
    except QueryError as problem:
        raise error(problem.diagnostics[0].message, place) from None
    listed = ", ".join(f"c{place}" for place in range(1, len(columns) + 1))
    renamed = f"WITH gsg_relation({listed}) AS ({query}) SELECT * FROM gsg_relation"
    return Relation(renamed, tuple(not isinstance(cell, str) for cell in first))


def read_mapping(path: PathLike, driver: Driver) -> Mapping:
    mapping: Mapping = {}
    measures: list[tuple[str, Place]] = []
    for number, line in enumerate(map(str.strip, read_lines(path)), 1):
        place = Place(os.fspath(path), number)
        if not line or line.startswith("#"):
            continue
        if not (found := LINE.fullmatch(line)):
            raise error("expected `predicate = table(column, ...)`", place)
        kind, *rest = found[2].split()
        meaning: Relation | Operator
        if (kind in OPERATORS and not rest) or (kind in ("max", "min") and len(rest) == 1):
            meaning = Operator(kind, *rest)
            measures += [(measure, place) for measure in rest]
        else:
            meaning = relation_for(found[2], driver, place)
        mapping.setdefault(found[1], []).append(meaning)
    for measure, place in measures:
        if not relations_of(mapping, measure, 2):
            raise unmapped(mapping, measure, place)
    return mapping


def relations_of(mapping: Mapping, predicate: str, arity: int) -> list[Relation]:
    own = mapping.get(predicate, ())
    return [one for one in own if isinstance(one, Relation) and len(one.numeric) == arity]


def unmapped(mapping: Mapping, measure: str, place: Place) -> GsgError:
    message = f"{measure} is no predicate with two columns, a thing and its measure"
    return error(message, place, near_match(measure, mapping.keys() - {measure}))
