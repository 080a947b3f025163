"""Formats a grammar as it was saved, and keeps its encoding and its line endings."""

from __future__ import annotations

import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from gsgdsl.formatting import format_text
from gsgrt.base.code_pages import SAVE_AS, WESTERN
from gsgrt.base.encodings import decoded_lines, wide_encoding
from gsgrt.base.errors import GsgError, Place, error

LINE_END = re.compile(r"\r\n|\r|\n")
MARK = "\ufeff"


def format_as_typed(text: str, file: str) -> str:
    """A byte-order mark stays, and every line gets the ending that most had."""
    ending = (Counter(LINE_END.findall(text)).most_common(1) or [("\n", 0)])[0][0]
    formatted = format_text(LINE_END.sub("\n", text.removeprefix(MARK)), file)
    return MARK * text.startswith(MARK) + formatted.replace("\n", ending)


def encoding_of(data: bytes) -> str:
    if wide := wide_encoding(data[:4096]):
        return wide
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return WESTERN
    return "utf-8"


def format_bytes(data: bytes, file: str) -> bytes:
    """The compiler's reader mends some lines. Those could not be written back as they were."""
    text = data.decode(encoding := encoding_of(data), "replace")
    stream = cast(io.BufferedReader, io.BufferedReader(io.BytesIO(data)))
    typed = LINE_END.split(text.removeprefix(MARK))
    for number, line in enumerate(decoded_lines(stream, file)):
        if isinstance(line, GsgError):
            raise line
        if line != unicodedata.normalize("NFC", typed[number]):
            place = Place(file, number + 1)
            if "\x1b" in typed[number] or not line:
                message = "the line has a Markdown fence or a terminal's colour codes"
                raise error(message, place, "remove that, and format again")
            raise error("the file is joined from parts that were saved apart", place, SAVE_AS)
    return format_as_typed(text, file).encode(encoding)


def grammars_in(folder: Path) -> Iterator[Path]:
    """At any depth, but not in hidden folders or in Python's environments."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and not Path(parent, name, "pyvenv.cfg").exists()
        )
        own = (name for name in sorted(files) if name.endswith(".gsg") and name[0] != ".")
        yield from (Path(parent, name) for name in own)
