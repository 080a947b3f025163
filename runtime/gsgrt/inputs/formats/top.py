"""TOP's three columns: the sentence as typed, its tokens, and its brackets."""

from __future__ import annotations

from collections.abc import Iterator

from gsgrt.base.errors import error
from gsgrt.forms.notations.top import INTENT
from gsgrt.inputs.cells import is_comment, records
from gsgrt.inputs.formats.pairs import Item, Pair
from gsgrt.inputs.rows import DELIMITERS, MOST_TITLES, SAMPLE, Layout

OPENER = "[" + INTENT


def top_delimiter(lines: list[str], layout: Layout) -> str:
    """Empty unless the file is of this kind. One with a header is a table like any other."""
    head = lines[:SAMPLE]
    for delimiter in DELIMITERS if any(OPENER in line for line in head) else ():
        rows = [r.cells for r in records(head, "", delimiter) if not is_comment(r.place.source)]
        if any(map(layout.columns_in, rows[:MOST_TITLES])):
            break
        starts = ([cell.startswith(OPENER) for cell in row[:3]] for row in rows if any(row[1:2]))
        if 2 * sum(own == [False, False, True] for own in starts) > len(rows):
            return delimiter
    return ""


def read_top(lines: list[str], file: str, delimiter: str) -> Iterator[Item]:
    """The tokens are the sentence, since the slots hold them and not what was typed."""
    for place, cells, _, problem in records(lines, file, delimiter):
        if len(cells) > 2 and cells[2].startswith("[") and not problem:
            yield Pair(place, cells[1], cells[2])
        elif not is_comment(place.source):
            yield error(problem or "expected a sentence, its tokens and its brackets", place)
