"""A token and its tag on each line, and a blank line after each sentence."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from gsgrt.base.errors import GsgError, Place, error
from gsgrt.inputs.cells import split_cells
from gsgrt.inputs.formats.frames import Piece, marked_pair
from gsgrt.inputs.formats.pairs import Item
from gsgrt.inputs.rows import MOST_TITLES, SAMPLE, heading

TAG = re.compile(r"O|[BIESLU]-[^\s,;()]+")
KEYED = re.compile(r"(?:#+\s*([\w-]+)|(intent))\s*[:=]\s*(.*)", re.IGNORECASE)
ONE_WORD_COMMENT = re.compile(r"#+\s*([^\W\d]\S*)")
TOKEN, TAGS = ("token", "word", "form", "text"), ("tag", "label", "slot", "bio", "iob", "ner")
WANTED = "a token and a tag such as O, B-name or I-name"


@dataclass
class Block:
    """The lines of one sentence."""

    place: Place
    rows: list[list[str]] = field(default_factory=list)
    text: str = ""
    intents: list[tuple[str, Place]] = field(default_factory=list)
    remarks: list[tuple[str, Place]] = field(default_factory=list)  # comments of one word
    problems: list[GsgError] = field(default_factory=list)


def cells_of(line: str) -> list[str]:
    """A spreadsheet parts them by commas or semicolons, and pads the shorter rows."""
    for mark in ",;" * ("\t" not in line):
        if mark in line:
            cells = list(filter(None, split_cells(line, mark)[0]))
            is_padded = len(cells) < 2 and line.endswith(mark) and '"' not in "".join(cells)
            if is_padded or (cells[1:] and TAG.fullmatch(cells[-1])):
                return cells
    if "\t" not in line:
        return line.split()
    cells = list(filter(None, split_cells(line, "\t")[0]))
    tags = [index for index, cell in enumerate(cells) if index and TAG.fullmatch(cell)]
    return cells[: tags[-1] + 1] if tags else cells


def is_row(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(TAG.fullmatch(cells[-1]))


def rows_of(lines: Iterable[str]) -> list[list[str]]:
    """The tag comes last, even in a file that has it first."""
    rows = list(map(cells_of, lines))
    turned = [cells[::-1] if len(cells) == 2 and is_row(cells[::-1]) else cells for cells in rows]
    leading = sum(is_row(cells[::-1]) for cells in rows if len(cells) == 2)
    return turned if leading > sum(map(is_row, rows)) else rows


def is_bio(lines: list[str]) -> bool:
    content = (line for line in lines if line.strip(" \t,;") and not line.startswith("#"))
    sample = rows_of(itertools.islice(content, SAMPLE))
    rows = [cells for cells in sample if is_row(cells) and " " not in "".join(cells)]
    return 2 * len(rows) > sum(len(cells) > 1 for cells in sample)


def tagged_pieces(tokens: Sequence[str], tags: Sequence[str], text: str = "") -> list[Piece]:
    """The tokens are spaced as in `text`, if that is made of them. I- may begin a span too."""
    is_unspaced = max(map(len, tokens)) == 1 and "W" in map(unicodedata.east_asian_width, tokens)
    if "".join(text.split()) != "".join("".join(tokens).split()):
        text = ("" if is_unspaced else " ").join(tokens)
    letters = [index for index, letter in enumerate(text) if not letter.isspace()]
    spans: list[tuple[int, int, str]] = []
    count, opened = 0, ""
    for token, tag in zip(tokens, tags, strict=True):
        start, count = letters[count], count + len("".join(token.split()))
        if slot := tag[2:]:
            start = spans.pop()[0] if tag[0] in "IEL" and slot == opened else start
            spans.append((start, letters[count - 1] + 1, slot))
        opened = slot if tag[0] in "BI" else ""
    pieces, position = list[Piece](), 0
    for start, end, slot in spans:
        pieces += [(text[position:start], ()), (text[start:end], [(slot, "")])]
        position = end
    return [*pieces, (text[position:], ())]


def without_header(lines: list[str]) -> list[str]:
    """The header and any title above it become blank."""
    for index, line in enumerate(lines[:MOST_TITLES]):
        names = list(map(heading, re.split(r"[\s,;]+", line.strip(" \t,;"))))
        if is_row(cells_of(line)):
            break
        if names[-1] in TAGS and set(names[:-1]).intersection(TOKEN) and line[:1] != "#":
            return [""] * (index + 1) + lines[index + 1 :]
    return lines


def blocks(lines: list[str], file: str) -> Iterator[Block]:
    rows = rows_of(lines)
    widths = Counter(len(cells) for cells in rows if is_row(cells))
    width = max(widths, key=widths.__getitem__, default=2)
    block = Block(Place(file))
    for number, cells in enumerate([*rows, []], 1):
        place, line = Place(file, number), " ".join(cells)
        if not cells or cells[0] == "-DOCSTART-":
            if block.rows or block.problems or number > len(rows):
                yield block
                block = Block(place)
        elif is_row(cells) and len(cells) == width:
            if block.rows and block.intents and block.intents[-1][1] > block.place:
                block.problems.append(error(f"expected {WANTED}", block.intents.pop()[1]))
            block.place = block.place if block.rows else place
            block.rows.append(cells)
        elif keyed := KEYED.fullmatch(line):
            if (key := (keyed[1] or keyed[2]).lower()) in ("intent", "label"):
                block.intents += [(keyed[3], place)] * bool(keyed[3])
            block.text = keyed[3] if key in ("text", "sentence", "utterance") else block.text
        elif line.startswith("#"):
            block.remarks += [(one[1], place) for one in [ONE_WORD_COMMENT.fullmatch(line)] if one]
        elif len(cells) == 1:
            block.intents.append((line, place))
        elif is_row(cells):
            message = f"the line has {len(cells)} columns, and the others have {width}"
            block.problems.append(error(message, place))
        else:
            block.problems.append(error(f"expected {WANTED}, found {line[:80]!r}", place))


def read_bio(lines: list[str], file: str) -> Iterator[Item]:
    found = list(blocks(without_header(lines), file))
    sentences = [block for block in found if block.rows]

    def most(have: Iterator[object]) -> bool:
        return 2 * sum(map(bool, have)) > len(sentences)

    has_intents = most(block.intents for block in sentences)
    in_remarks = not has_intents and most(block.remarks for block in sentences)
    is_numbered = all(row[2:] and row[0].isdecimal() for block in sentences for row in block.rows)
    for block in found:
        intents = block.remarks[-1:] if in_remarks else block.intents
        wanted = bool(block.rows) and (has_intents or in_remarks)
        strays = [*intents[wanted:], *block.intents * in_remarks] if block.rows else block.intents
        yield from block.problems
        yield from (error(f"expected {WANTED}, found {word!r}", place) for word, place in strays)
        if wanted and not intents:
            yield error("the sentence has no intent, and most of the others have", block.place)
        elif block.rows:
            tokens, tags = ([row[n] for row in block.rows] for n in (is_numbered, -1))
            pieces = tagged_pieces(tokens, tags, block.text)
            try:
                yield marked_pair(intents[0][0] if wanted else "", pieces, block.place)
            except GsgError as problem:
                yield problem
