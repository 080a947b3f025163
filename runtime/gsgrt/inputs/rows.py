"""Finds the rows and cells of a table, as editors and spreadsheets save one.

Pairs, lexicons, types and beliefs are all read here. A row is never dropped in silence, unless
it is blank, a comment, a header, or a title above a header.
"""

from __future__ import annotations

import itertools
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, TypeVar

from gsgrt.base.errors import Diagnostic, GsgError, Place, error, raise_all, warn
from gsgrt.base.files import PathLike, read_lines
from gsgrt.inputs.cells import Record, is_comment, records

R = TypeVar("R")
T = TypeVar("T")
DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma"}
SAMPLE = 100  # lines, from which the delimiter and the header are found
MOST_TITLES = 10
NAME_THE_COLUMNS = "a header can say which column is which"


class Fit(IntEnum):
    """How well a text serves as the last cell of a row."""

    WRONG = 0
    PLAIN = 1  # it can be read, as almost any word can
    TELLING = 2  # it has a structure that does not come by chance


def heading(cell: str) -> str:
    return re.sub(r"[\W_]+", " ", cell).strip().casefold().removesuffix("s")


@dataclass(frozen=True)
class Layout:
    """`headings` has, for each column, the names that a header may give it; ours comes first.

    `further` has the names of one more column, which a file or a row may leave out.
    """

    headings: tuple[tuple[str, ...], ...]
    fit: Callable[[str], Fit]
    further: tuple[str, ...] = ()

    def columns_in(self, cells: Iterable[str]) -> list[int] | None:
        names = list(map(heading, cells))
        columns = [[names.index(n) for n in known if n in names] for known in self.headings]
        return [found[0] for found in columns] if all(columns) else None

    def further_in(self, header: Iterable[str]) -> int | None:
        names = list(map(heading, header))
        return next((names.index(name) for name in self.further if name in names), None)


class Row(NamedTuple):
    place: Place
    cells: tuple[str, ...]  # one for each column of the layout
    further: str = ""
    has_header: bool = False


def with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def last_cell(record: Record, index: int, layout: Layout, always_quoted: bool) -> str:
    """Between tabs, quotes are the form's own unless they hold a form, or are on every row,
    or hold what only a spreadsheet's quotes can: a line break, a tab or a doubled quote.
    """
    inner, raw = record.cells[index], record.raw[index]
    is_wrapper = inner == raw or always_quoted or inner[:1] in ("'", '"')
    is_wrapper = is_wrapper or any(mark in inner for mark in '\n\t"')
    return inner if is_wrapper or layout.fit(inner) == Fit.TELLING else raw


def choose_delimiter(lines: list[str], layout: Layout) -> str:
    """The one under which most of the first rows make sense. Empty for whole lines."""
    single = len(layout.headings) == 1

    def merit(delimiter: str) -> tuple[bool, int]:
        found = [r for r in records(lines, "", delimiter) if not is_comment(r.place.source)]
        headers = (r for r in found[:MOST_TITLES] if len(r.cells) > 1)
        cells = (r.cells[1 - single] for r in found if len(r.cells) > 1 - single)
        fits = sum(layout.fit(cell) > Fit.WRONG for cell in cells)
        return any(layout.columns_in(r.cells) for r in headers), fits

    tabs = sum("\t" in line.strip() for line in lines if not is_comment(line))
    if not single and 2 * tabs > sum(not is_comment(line) and bool(line.strip()) for line in lines):
        return "\t"
    return max([""] * single + list(DELIMITERS), key=merit)


class Table:
    def __init__(
        self, lines: Iterable[str], file: str, layout: Layout, delimiter: str = ""
    ) -> None:
        self.layout, self.file, rest = layout, file, iter(lines)
        head = list(itertools.islice(rest, SAMPLE))
        if declared := re.fullmatch(r"sep=([\t;,])[\t;,]*", "".join(head[:1])):
            head[0] = ""
        self.delimiter = declared[1] if declared else delimiter or choose_delimiter(head, layout)
        self.records = records(itertools.chain(head, rest), file, self.delimiter)
        self.first = list(itertools.islice(self.records, SAMPLE))
        self.columns = list(range(len(layout.headings)))
        self.header: list[str] = []
        self._take_header()
        self.further = layout.further_in(self.header)
        body = [record for record in self.first if not is_comment(record.place.source)]
        widths = Counter(len(record.cells) for record in body if len(record.cells) > 1)
        self.width = len(self.header) or max(sorted(widths), key=widths.__getitem__, default=2)
        self.always_quoted = self.delimiter != "\t" or all(r.raw[0] != r.cells[0] for r in body)
        numbered = len(body) > 1 and all(r.cells[0].isdecimal() and any(r.cells[2:]) for r in body)
        if numbered and not self.header:
            raise error("the first column seems to number the rows", Place(file), NAME_THE_COLUMNS)
        if not self.header and self._is_reversed(body):
            message = f"the first column seems to have the {layout.headings[-1][0]}s"
            raise error(message, body[0].place, NAME_THE_COLUMNS)

    def warned_if_empty(self) -> Table:
        while all(is_comment(record.place.source) for record in self.first[-SAMPLE:]):
            if not (more := list(itertools.islice(self.records, SAMPLE))):
                if all(is_comment(record.place.source) for record in self.first):
                    warn("the file has no rows", Place(self.file), "")
                break
            self.first += more
        return self

    def _take_header(self) -> None:
        body = [record for record in self.first if not is_comment(record.place.source)]
        for record in body[:MOST_TITLES]:
            if columns := self.layout.columns_in(record.cells):
                self.columns, self.header = columns, record.cells
                self.first = self.first[self.first.index(record) + 1 :]
                return
            if self._fit(record) > (Fit.WRONG if self.columns[1:] else Fit.PLAIN):
                if self._fit(record) == Fit.TELLING:
                    break
                if self.delimiter == "\t" and not any(map(self._is_telling, body)):
                    break
        if (
            len(body) > 3
            and self._fit(body[0]) == Fit.PLAIN
            and all(map(self._is_telling, body[1:]))
        ):
            warn("this row is taken for a header", body[0].place, "if it is not, put it lower down")
            self.first.remove(body[0])

    def _fit(self, record: Record) -> Fit:
        is_whole = len(record.cells) > max(self.columns)
        return self.layout.fit(record.cells[self.columns[-1]]) if is_whole else Fit.WRONG

    def _is_telling(self, record: Record) -> bool:
        return self._fit(record) == Fit.TELLING

    def _is_reversed(self, body: list[Record]) -> bool:
        fits = (self.layout.fit(record.cells[0]) for record in body)
        if len(self.columns) < 2 or not all(fit == Fit.TELLING for fit in fits):
            return False
        lasts = {self._fit(record) for record in body if record.cells[1:]}
        return Fit.WRONG in lasts and Fit.TELLING not in lasts

    def _is_skipped(self, record: Record) -> bool:
        if not is_comment(record.place.source):
            return record.cells == self.header
        least = Fit.PLAIN if self.delimiter == "\t" else Fit.TELLING
        if not self.columns[1:] or self._fit(record) < least:
            return True
        if not re.match(r"\s*[#%]+\s", record.place.source) and not self.layout.columns_in(
            record.cells
        ):
            return False  # as in "#1 hit"
        if self._is_telling(record):
            hint = "if its first cell does start that way, put the cell in double quotes"
            warn("this row is taken for a comment", record.place, hint)
        return True

    def _further(self, record: Record, last: int) -> int | None:
        """Which of the row's cells is in the layout's further column."""
        cells = record.cells
        if self.header or not self.layout.further:
            return self.further if (self.further or 0) < len(cells) else None
        # In `Paris, Texas,paris`, the comma before a space is part of a cell.
        spaced = {rest[:1] == " " for rest in record.place.source.split(self.delimiter)[1:]}
        if len(cells) > self.width and len(spaced) > 1 and self.delimiter != "\t":
            return None
        return next((n for n in range(last + 1, len(cells)) if cells[n]), None)

    def _row(self, record: Record) -> Row:
        place, cells, last = record.place, record.cells, self.columns[-1]
        mark = DELIMITERS.get(self.delimiter)
        if record.problem:
            raise error(record.problem, place)
        if self.delimiter == "\t" and not self.header and self.columns[1:]:
            # Several tabs in a row only line the columns up.
            last = next((n for n in range(last, len(cells)) if cells[n]), last)
        if len(cells) <= max(self.columns):
            wanted = f", a {mark} and ".join(with_article(n[0]) for n in self.layout.headings)
            hint = "a comment starts with #, and a title needs a header below it"
            raise error(f"expected {wanted}, but the line has no {mark} there", place, hint)
        is_cut = not (self.header or self.columns[1:]) and any(cells[1:])
        if is_cut and "(" not in cells[0] and self._fit(record) == Fit.PLAIN:
            wanted = with_article(self.layout.headings[0][0])
            message = f"the row has several cells, and the first is not {wanted}"
            raise error(message, place, NAME_THE_COLUMNS)
        further = self._further(record, last)
        if any(extra := cells[max(self.width, last + 1, (further or 0) + 1) :]) and (
            self.delimiter != "\t"
            or (not self._is_telling(record) and Fit.TELLING in map(self.layout.fit, extra))
        ):
            message = f"the row has {len(cells)} cells, and the others have {self.width}"
            raise error(message, place, f"put double quotes around a cell that has a {mark}")
        others = (cells[column] for column in self.columns[:-1])
        own = (*others, last_cell(record, last, self.layout, self.always_quoted))
        return Row(place, own, "" if further is None else cells[further], bool(self.header))

    def __iter__(self) -> Iterator[Row | GsgError]:
        width = 0 if self.header else len(self.columns)
        has_further = self.layout.further and width and self.width == width + 1
        for record in itertools.chain(self.first, self.records):
            place, cells, raw, _ = record
            is_plain = cells is raw and place.source[0].isalnum()  # no quotes, and no comment
            if is_plain and len(cells) == width:
                yield Row(place, tuple(cells))
                continue
            if is_plain and has_further and len(cells) == self.width and all(cells):
                yield Row(place, tuple(cells[:-1]), cells[-1])
                continue
            try:
                if not self._is_skipped(record):
                    yield self._row(record)
            except GsgError as problem:
                yield problem


def read_each(rows: Iterable[R | GsgError], read: Callable[[R], T]) -> Iterator[T]:
    """Goes on past a wrong row, and at the end raises an error that lists them."""
    problems: list[Diagnostic] = []
    for row in rows:
        try:
            if isinstance(row, GsgError):
                raise row
            yield read(row)
        except GsgError as problem:
            problems += problem.diagnostics
            if len(problems) > 1000:
                break
    raise_all(problems)


def read_table(path: PathLike | None, layout: Layout, read: Callable[[Row], T]) -> Iterator[T]:
    if path is None:
        return
    yield from read_each(Table(read_lines(path), os.fspath(path), layout).warned_if_empty(), read)
