"""Turns a block of rows into lines, with their cells in columns."""

from __future__ import annotations

import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

WIDTH = 120
MOST_PADDING = 24
# A rule's last two columns. A cell that misses one of these goes on to a line of its own, while in
# any other it only stays out of line.
CONDITIONS, EXAMPLE = sys.maxsize - 1, sys.maxsize


@dataclass(slots=True)
class Item:
    text: str
    gap: str  # what was written before it
    space: str = ""  # and what will be
    rank: tuple[int, int] | None = None  # a long line breaks before the items of least rank
    column: int = 0  # that it begins a cell of


@dataclass
class Row:
    items: list[Item]
    block: object  # neighbours that share this are aligned
    indent: int
    hang: int  # the indent of its further lines
    comment: str = ""
    lines: list[str] = field(default_factory=list)

    @property
    def end(self) -> int:
        return width(self.lines[-1])


def width(text: str) -> int:
    """On a screen, where a combining mark takes no room and a Chinese character takes double."""
    if text.isascii():
        return len(text)
    shown = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in shown)


def joined(items: Sequence[Item]) -> str:
    return "".join([item.space + item.text for item in items]).lstrip(" ")


def width_of(items: Sequence[Item]) -> int:
    return width(joined(items))


def split(items: list[Item], is_start: Callable[[Item], bool]) -> list[list[Item]]:
    starts = [at for at, item in enumerate(items) if not at or is_start(item)]
    return [items[start:end] for start, end in zip(starts, [*starts[1:], len(items)], strict=True)]


def fill(lines: list[str], items: list[Item], hang: int) -> None:
    """Adds them to the last line, and to as many more as it takes."""
    ranks = [item.rank for item in items[1:] if item.rank]
    if not ranks or width(lines[-1]) + width_of(items) <= WIDTH:
        lines[-1] += joined(items)
        return
    least, is_whole = min(ranks), True
    for at, group in enumerate(split(items, lambda item: item.rank == least)):
        if at and is_whole and width(lines[-1] + group[0].space + joined(group)) <= WIDTH:
            lines[-1] += group[0].space
        elif at:
            lines.append(" " * hang)
        count = len(lines)
        fill(lines, group, hang + 2 * bool(at))
        is_whole = len(lines) == count


def best_column(ranges: list[range]) -> int:
    """The leftmost of those that suit the most rows."""
    votes = Counter(column for own in ranges for column in own)
    return min(votes, key=lambda column: (-votes[column], column), default=0)


def cells_of(row: Row) -> dict[int, list[Item]]:
    """By column. The first has none, since it stands at the indent."""
    cells: dict[int, list[Item]] = {0: []}
    column, passed = 0, row.items[0].column
    for item in row.items:
        if item.column > passed:
            cells[column := item.column] = []
            passed = column
        cells[column].append(item)
    return cells


def room_for(row: Row, cells: dict[int, list[Item]], column: int) -> range:
    """The places where a cell could begin."""
    if column == CONDITIONS and len(row.lines) > 1:
        return range(0)
    if column >= CONDITIONS:
        return range(row.end + 2, WIDTH - width_of(cells[column]) + 1)
    rest = [item for own in cells if column <= own < CONDITIONS for item in cells[own]]
    return range(row.end + 1, min(WIDTH - width_of(rest), row.end + 1 + MOST_PADDING) + 1)


def add_cell(row: Row, cell: list[Item], column: int, place: int, room: range) -> None:
    hang = row.hang
    if place in room:
        row.lines[-1] += " " * (place - row.end)
    elif column < CONDITIONS:
        row.lines[-1] += " "
    else:
        hang += 2
        keeps_column = column == EXAMPLE and hang < place < room.stop
        row.lines.append(" " * (place if keeps_column else hang))
    fill(row.lines, cell, hang)


def lay_out(rows: list[Row]) -> None:
    """Sets the `lines` of each."""
    table = [(row, cells_of(row)) for row in rows]
    for row, cells in table:
        row.lines = [" " * row.indent]
        fill(row.lines, cells[0], row.hang)
    for column in sorted({column for _, cells in table for column in cells} - {0}):
        having = [(row, cells) for row, cells in table if column in cells]
        rooms = [room_for(row, cells, column) for row, cells in having]
        place = best_column(rooms)
        for (row, cells), room in zip(having, rooms, strict=True):
            add_cell(row, cells[column], column, place, room)
    commented = [row for row in rows if row.comment]
    rooms = [
        range(row.end + 2, min(WIDTH - width(row.comment), row.end + 2 + MOST_PADDING) + 1)
        for row in commented
    ]
    place = best_column(rooms)
    for row, room in zip(commented, rooms, strict=True):
        row.lines[-1] += " " * (place - row.end if place in room else 2) + row.comment
