"""Splits lines into records of cells. A quoted cell or an open bracket can span lines.

The csv module will not do: it cannot say whether a cell was quoted, and between tabs a form may
have quotes of its own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gsgrt.base.errors import Place
from gsgrt.base.patterns import regex

MOST_LINES = 500  # in one record
QUOTED_CELL = regex(r' *"((?:[^"]++|"")*+)(") *| *"((?:[^"]++|"")*+)\Z')
QUOTED_TEXT = regex(r"""(?<!\w)'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\"""")
# Nearly every line of a large file is like this: it has content, and opens nothing that goes on.
ONE_LINE = regex(r"""\w[^"'(\[{]*+(?:\([^"'(\[{)\t]*+\))?""")
COMMENT = regex(r"\s*[#%]")


class Record(NamedTuple):
    place: Place  # whose source is the whole record
    cells: list[str]
    raw: list[str]  # with their quotes
    problem: str = ""


def is_comment(line: str) -> bool:
    return bool(COMMENT.match(line))


def open_brackets(text: str) -> int:
    if "'" in text or '"' in text:
        text = QUOTED_TEXT.sub("", text)
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def split_cells(text: str, delimiter: str) -> tuple[list[str], list[str], bool]:
    """The cells, the same with their quotes, and whether a quote is still open at the end."""
    if '"' not in text:
        cells = [cell.strip() for cell in text.split(delimiter)] if delimiter else [text.strip()]
        return cells, cells, False
    cells, raw, start, is_open = [], [], 0, False
    while start <= len(text):
        quoted = QUOTED_CELL.match(text, start)
        if quoted and quoted[2] and text[quoted.end() : quoted.end() + 1] in ("", delimiter):
            end, inner = quoted.end(), quoted[1].replace('""', '"')
        else:
            is_open |= bool(quoted and not quoted[2])
            end = found if delimiter and (found := text.find(delimiter, start)) >= 0 else len(text)
            inner = text[start:end]
        cells.append(inner.strip())
        raw.append(text[start:end].strip())
        start = end + 1
    return cells, raw, is_open


class Lines:
    """Numbered lines, with a look ahead."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.source, self.ahead, self.number = iter(lines), deque[str](), 0

    def peek(self, index: int) -> str | None:
        while len(self.ahead) <= index:
            if (line := next(self.source, None)) is None:
                return None
            self.ahead.append(line)
        return self.ahead[index]

    def take(self, count: int = 1) -> str:
        self.number += count
        return "\n".join([self.ahead.popleft() for _ in range(count)])


def quoted_length(lines: Lines, delimiter: str) -> int:
    """The lines up to where an open quote closes at the end of a cell, or else 1."""
    text = lines.ahead[0]
    for count in range(1, MOST_LINES):
        if (line := lines.peek(count)) is None or (
            delimiter == "\t" and "\t" in line.strip().partition('"')[0]
        ):
            break
        text += "\n" + line
        if '"' in line and not (split := split_cells(text, delimiter))[2]:
            return (
                count + 1
                if any("\n" in c and c != r for c, r in zip(*split[:2], strict=True))
                else 1
            )
    return 1


def bracketed_length(lines: Lines, depth: int, delimiter: str) -> int:
    """The lines up to where the open brackets close, or else 1."""
    for count in range(1, MOST_LINES):
        line = lines.peek(count)
        if line is None or (delimiter and delimiter in line.strip()):
            break
        if (depth := depth + open_brackets(line)) <= 0:
            return count + 1
    return 1


def records(lines: Iterable[str], file: str, delimiter: str) -> Iterator[Record]:
    """Leaves out the rows whose cells are all empty. With no delimiter, a row is one cell."""
    reader = Lines(lines)
    while (
        line := reader.ahead.popleft() if reader.ahead else next(reader.source, None)
    ) is not None:
        if ONE_LINE.fullmatch(line):
            reader.number += 1
            cells = split_cells(line, delimiter)[0]
            yield Record(Place(file, reader.number, 0, 1, line), cells, cells)
            continue
        reader.ahead.appendleft(line)
        cells, raw, is_open = split_cells(line, delimiter)
        number, count = reader.number + 1, 1
        if not is_comment(line):
            count = quoted_length(reader, delimiter) if is_open else 1
            has_form = not delimiter or (delimiter == "\t" and len(cells) > 1)
            if count == 1 and has_form and (depth := open_brackets(cells[-1])) > 0:
                count = bracketed_length(reader, depth, delimiter)
                for index in range(1, count):
                    reader.ahead[index] = reader.ahead[index].replace("\t", " ")
        text = reader.take(count)
        if count > 1:
            cells, raw, is_open = split_cells(text, delimiter)
        if any(cells) and text.strip(" \t;,"):
            problem = "a double quote is never closed" * (is_open and delimiter in (",", ";"))
            yield Record(Place(file, number, source=text), cells, raw, problem)
