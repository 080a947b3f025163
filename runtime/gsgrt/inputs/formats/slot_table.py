"""A table whose header names a text column and a column for each slot, or one of BIO tags."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.cells import Record, is_comment, records
from gsgrt.inputs.formats.bio import TAG, tagged_pieces
from gsgrt.inputs.formats.frames import INTENT, frame, marked_pair, tidy
from gsgrt.inputs.formats.pairs import SENTENCE, SURELY_FORM, Item, Pair
from gsgrt.inputs.rows import DELIMITERS, MOST_TITLES, SAMPLE, heading

NUMBERING = ("", "id", "index", "no", "row", "unnamed 0")
FORM_LIKE = re.compile(r"[\[{(].*|[^\s(]+\(.*|.* \( .*\)", re.DOTALL)


def values_in(cell: str) -> list[str]:
    """Several are written as a list, in JSON or as Python prints one."""
    for read in (json.loads, ast.literal_eval) if cell[:1] + cell[-1:] == "[]" else ():
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            with warnings.catch_warnings(action="ignore"):
                values = read(cell)
            if all(type(value) in (str, int, float) for value in values):
                return list(filter(None, (tidy(str(value)) for value in values)))
    return [tidy(cell)] if cell else []


def is_remark(record: Record) -> bool:
    """A row like `#1 hit,Play` is data."""
    source = record.place.source
    return is_comment(source) and (not any(record.cells[1:]) or bool(re.match(r"\W+\s", source)))


def find_header(lines: list[str], delimiter: str) -> Record | None:
    found = (r for r in records(lines[:SAMPLE], "", delimiter) if not is_remark(r))
    for record, _ in zip(found, range(MOST_TITLES), strict=False):
        if sum(map(bool, record.cells)) > 1 and set(map(heading, record.cells)) & set(SENTENCE):
            return record
    return None


class SlotTable:
    def __init__(self, lines: list[str], file: str, delimiter: str, header: Record) -> None:
        self.lines, self.file, self.delimiter, self.header = lines, file, delimiter, header
        self.names = names = list(map(heading, header.cells))
        self.text = next(names.index(name) for name in SENTENCE if name in names)
        self.sample = [record.cells for record in self.body(lines[:SAMPLE])]
        self.others = [n for n in range(len(names)) if n != self.text]

    def body(self, lines: list[str]) -> Iterator[Record]:
        for record in records(lines, self.file, self.delimiter):
            is_below = record.place.line > self.header.place.line
            if is_below and not is_remark(record) and record.cells != self.header.cells:
                yield record

    def column(self, index: int) -> list[str]:
        return [cell for cells in self.sample for cell in cells[index : index + 1] if cell]

    def has_forms(self) -> bool:
        def is_form(cell: str) -> bool:
            return bool(FORM_LIKE.fullmatch(cell)) and values_in(cell) == [tidy(cell)]

        counts = (sum(map(is_form, self.column(index))) for index in self.others)
        is_named = not set(self.names).isdisjoint(SURELY_FORM)
        return is_named or any(2 * count >= max(len(self.sample), 1) for count in counts)

    def has_tags(self, index: int) -> bool:
        tagged = [cell for cell in self.column(index) if all(map(TAG.fullmatch, cell.split()))]
        return 2 * len(tagged) > len(self.sample) and any(" " in cell for cell in tagged)

    def has_spelled_numbers(self, index: int) -> bool:
        """Whether a column has only numbers, and one of them is not in its sentence."""
        rows = (cells for cells in self.sample if cells[max(index, self.text) :])
        is_unsaid = any(cells[index] not in cells[self.text] for cells in rows)
        return is_unsaid and all(map(str.isdecimal, self.column(index)))

    def __iter__(self) -> Iterator[Item]:
        names, header = self.names, self.header.cells
        tags = next(filter(self.has_tags, self.others), None)
        named = (n for name in (INTENT, "label") for n in self.others if names[n] == name)
        intent = next((n for n in named if n != tags), None)
        slots = [n for n in self.others if n not in (tags, intent)]
        passed = [n for n in slots if tags is not None or names[n] in NUMBERING]
        slots = [n for n in slots if n not in passed]
        if used := [header[n] or f"number {n + 1}" for n in passed if self.column(n)]:
            place = self.header.place
            hint = "a slot's column needs the slot's name" * (tags is None)
            warn(f"passed over the column {', '.join(used)}", Place(self.file, place.line), hint)
        for index in filter(self.has_spelled_numbers, slots):
            warn(
                f"the cells of {header[index]} stay text, so a number in words cannot give one",
                Place(self.file, self.header.place.line),
                'to have numbers, write JSON Lines such as {"text": "…", "intent": "…", "n": 3}',
            )
        for record in self.body(self.lines):
            try:
                yield self.pair(record, intent, slots, tags)
            except GsgError as problem:
                yield problem

    def pair(self, record: Record, intent: int | None, slots: list[int], tags: int | None) -> Pair:
        place, header = record.place, self.header.cells
        if record.problem:
            raise error(record.problem, place)
        if any(record.cells[len(header) :]):
            message = f"the row has {len(record.cells)} cells, and the header has {len(header)}"
            mark = DELIMITERS[self.delimiter]
            raise error(message, place, f"put double quotes around a cell that has a {mark}")
        cells = record.cells + [""] * len(header)
        sentence, name = tidy(cells[self.text]), "" if intent is None else tidy(cells[intent])
        if not sentence or not (name or intent is None):
            raise error(f"the {INTENT if sentence else 'sentence'} is empty", place)
        if tags is None:
            values = ((header[n], value) for n in slots for value in values_in(cells[n]))
            return Pair(place, sentence, frame(name, values, place))
        tokens, own = sentence.split(), cells[tags].split()
        if len(own) != len(tokens) or not all(map(TAG.fullmatch, own)):
            raise error(
                f"expected {len(tokens)} tags such as O or B-name, one for each word", place
            )
        return marked_pair(name, tagged_pieces(tokens, own, sentence), place)


def slot_table(lines: list[str], file: str) -> SlotTable | None:
    """None if the file has no such header, or has a column of forms."""
    headers = [(found, mark) for mark in DELIMITERS if (found := find_header(lines, mark))]
    if not headers:
        return None
    header, delimiter = max(headers, key=lambda own: len(own[0].cells))
    table = SlotTable(lines, file, delimiter, header)
    return None if table.has_forms() else table
