"""Turns a block of rows into lines, with their cells in columns."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

WIDTH = 100
MOST_PADDING = 24
# A rule's last two columns. A cell that misses one of these goes below, just inside the rule's
# children, while in any other it only stays out of line.
CONDITIONS, EXAMPLE = sys.maxsize - 1, sys.maxsize
GUTTER = 2  # before those two, and before a comment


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


Cells = dict[int, list[Item]]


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


def best_column(rooms: list[range]) -> int:
    """The leftmost of those that suit the most rows."""
    changes = [0] * (WIDTH + 2)
    for room in filter(None, rooms):
        changes[room.start] += 1
        changes[room.stop] -= 1
    votes = list(accumulate(changes))
    return votes.index(max(votes))


def cells_of(row: Row) -> Cells:
    """By column. The first has none, since it stands at the indent."""
    cells: Cells = {0: []}
    column, passed = 0, row.items[0].column
    for item in row.items:
        if item.column > passed:
            cells[column := item.column] = []
            passed = column
        cells[column].append(item)
    return cells


def room_after(end: int, cell_width: int) -> range:
    return range(end + GUTTER, WIDTH - cell_width + 1)


def room_for(row: Row, cells: Cells, column: int) -> range:
    """The places where a cell could begin."""
    if column == CONDITIONS and len(row.lines) > 1:
        return range(0)
    if column >= CONDITIONS:
        return room_after(row.end, width_of(cells[column]))
    rest = [item for own in cells if column <= own < CONDITIONS for item in cells[own]]
    return range(row.end + 1, min(WIDTH - width_of(rest), row.end + 1 + MOST_PADDING) + 1)


def conditions_column(table: list[tuple[Row, Cells]]) -> int:
    """The leftmost of those that send the fewest cells below, counting the examples after them.

    That may be 0, which sends all conditions below, so that their examples can follow them.
    """
    rooms = [room_for(row, cells, CONDITIONS) for row, cells in table if CONDITIONS in cells]
    # For each example: its room if the rule's conditions go below, their room, and both widths.
    examples = []
    for row, cells in table:
        if EXAMPLE in cells:
            before, example = width_of(cells.get(CONDITIONS, [])), width_of(cells[EXAMPLE])
            end = row.hang + GUTTER + before if before else row.end
            room = room_for(row, cells, CONDITIONS) if before else range(0)
            examples.append((room_after(end, example), room, before, example))

    def cells_below(place: int) -> int:
        left = [
            room_after(place + before, example) if place in room else otherwise
            for otherwise, room, before, example in examples
        ]
        column = best_column(left)
        return sum(place not in room for room in rooms) + sum(column not in room for room in left)

    return min([0, *sorted({room.start for room in rooms if room})], key=cells_below)


def add_cell(row: Row, cell: list[Item], column: int, place: int, room: range) -> None:
    hang = row.hang
    if place in room:
        row.lines[-1] += " " * (place - row.end)
    elif column < CONDITIONS:
        row.lines[-1] += " "
    else:
        hang += GUTTER
        row.lines.append(" " * hang)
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
        place = conditions_column(table) if column == CONDITIONS else best_column(rooms)
        for (row, cells), room in zip(having, rooms, strict=True):
            add_cell(row, cells[column], column, place, room)
    commented = [row for row in rows if row.comment]
    rooms = [room_after(row.end, width(row.comment))[: MOST_PADDING + 1] for row in commented]
    place = best_column(rooms)
    for row, room in zip(commented, rooms, strict=True):
        row.lines[-1] += " " * (place - row.end if place in room else GUTTER) + row.comment
