"""A database's values as JSON can hold them."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Any

Cell = str | int | float | bool | list["Cell"] | dict[str, "Cell"] | None
RowSet = frozenset[tuple[Hashable, ...]]


def cell_of(value: Any) -> Cell:
    if isinstance(value, Decimal) and value.is_finite():
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, bytes | memoryview):
        return value.hex()
    if isinstance(value, list | tuple):
        return list(map(cell_of, value))
    if isinstance(value, dict):
        return {key: cell_of(member) for key, member in value.items()}
    is_plain = value is None or isinstance(value, str | int)
    return value if is_plain or (isinstance(value, float) and math.isfinite(value)) else str(value)


def flat(cell: Cell) -> str | int | float | None:
    """For a table, in which an array or an object is its JSON text."""
    return json.dumps(cell, ensure_ascii=False) if isinstance(cell, list | dict) else cell


def comparable(cell: Cell) -> Hashable:
    """The last digits of a sum depend on the order of its rows."""
    return float(f"{cell:.12g}") if isinstance(cell, float) else flat(cell)


def set_of(rows: Iterable[Iterable[Cell]]) -> RowSet:
    return frozenset(tuple(map(comparable, row)) for row in rows)
