"""One file: its text as the compiler reads it, and positions as the editor counts them."""

from __future__ import annotations

import os
import re
import unicodedata
from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types
from pygls.workspace import PositionCodec

from gsgdsl.editor.mentions import Mention, Reading, read_statement
from gsgdsl.formatting.files import LINE_END, MARK
from gsgdsl.language.syntax.gather import IMPORT, imported_name, path_of
from gsgdsl.language.syntax.parse import Statement, split_statements
from gsgdsl.resources import bundled
from gsgrt.base.encodings import without_markup
from gsgrt.base.errors import Place
from gsgrt.engine.tables import Sources

WITHOUT_RULES = re.compile(r"(?:\s|#.*\n)+without\b")


def imported_path(importer: str, target: str) -> str:
    folder, name = os.path.split(importer)
    return path_of(Sources(name, {}, folder), imported_name(name, target))


def as_compiled(line: str) -> str:
    return without_markup(unicodedata.normalize("NFC", line.removeprefix(MARK)))


class Entry(NamedTuple):
    """A statement in its document."""

    document: Document
    statement: Statement
    start: int
    reading: Reading

    @property
    def end(self) -> int:
        """Without the comments that follow it."""
        return self.start + (self.reading.mentions[-1].end if self.reading.mentions else 0)

    def range_of(self, mention: Mention) -> types.Range:
        return self.document.range(self.start + mention.start, self.start + mention.end)


class Document:
    """An offset is into `text`, whose accents are composed and whose lines end with line feeds."""

    def __init__(self, path: str, uri: str, typed: str, codec: PositionCodec) -> None:
        self.path, self.uri, self.typed, self.codec = path, uri, typed, codec
        self.typed_lines = LINE_END.split(typed)
        self.lines = list(map(as_compiled, self.typed_lines))
        self.text = "\n".join(self.lines)
        self.starts = [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    @property
    def is_shipped(self) -> bool:
        return Path(os.path.realpath(self.path)).is_relative_to(bundled("grammars").resolve())

    @property
    def line_end(self) -> str:
        return found[0] if (found := LINE_END.search(self.typed)) else "\n"

    @cached_property
    def entries(self) -> list[Entry]:
        return [
            Entry(self, one, self.starts[one.first_line - 1], read_statement(one.text))
            for one in split_statements(self.text, self.path)
        ]

    @cached_property
    def imports(self) -> list[str]:
        """The paths of the files that it takes rules from."""
        found = IMPORT.finditer(self.text)
        whole = (match for match in found if not WITHOUT_RULES.match(self.text, match.end()))
        return [imported_path(self.path, match[1]) for match in whole]

    def entry_at(self, offset: int) -> Entry | None:
        count = bisect_right(self.entries, offset, key=lambda entry: entry.start)
        return self.entries[count - 1] if count else None

    def line_at(self, offset: int) -> int:
        return bisect_right(self.starts, offset) - 1

    def position(self, offset: int) -> types.Position:
        line = self.line_at(offset)
        typed, column = self.typed_lines[line], offset - self.starts[line]
        if typed.isascii() and typed == self.lines[line]:
            return types.Position(line, min(column, len(typed)))
        if typed != self.lines[line]:
            ends = range(len(typed) + 1)
            column = bisect_right(ends, column, key=lambda end: len(as_compiled(typed[:end]))) - 1
        return types.Position(line, self.codec.client_num_units(typed[:column]))

    def offset(self, position: types.Position) -> int:
        if position.line >= len(self.lines):
            return len(self.text)
        typed = self.typed_lines[position.line]
        units = [0, *accumulate(map(self.codec.client_num_units, typed))]
        before = as_compiled(typed[: bisect_left(units, position.character)])
        return self.starts[position.line] + min(len(before), len(self.lines[position.line]))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def span_of(self, place: Place) -> tuple[int, int]:
        """A place with no column is its whole line."""
        line = min(max(place.line, 1), len(self.lines)) - 1
        start, length = self.starts[line], len(self.lines[line])
        if not place.column:
            return start, start + length
        start += min(place.column - 1, length)
        is_at_end = place.column > length
        return start, start if is_at_end else min(start + place.width, len(self.text))

    def edit(self, start: int, end: int, text: str) -> types.TextEdit:
        return types.TextEdit(self.range(start, end), text.replace("\n", self.line_end))
