"""Turns bytes into lines of text, in whichever way they were saved, in constant memory."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator

from gsgrt.base import limits
from gsgrt.base.code_pages import SAVE_AS, LegacyLines
from gsgrt.base.errors import GsgError, Place, error

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What comes along with text that is copied from a chat, a web page or a terminal.
FENCE = re.compile(r"\s*(?:`{3,}+|~{3,}+) *+[\w+.-]*+[\s,;]*")
COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")


def wide_encoding(start: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows by the zero bytes in its ASCII."""
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start) // 8, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def without_markup(line: str) -> str:
    """A Markdown fence becomes a blank line, so that the others keep their numbers."""
    if "\x1b" in line:
        line = COLOUR.sub("", line)
    return "" if ("```" in line or "~~~" in line) and FENCE.fullmatch(line) else line


def decoded_lines(stream: io.BufferedReader, file: str) -> Iterator[str | GsgError]:
    """Each line without its ending and with its accents composed, or else what is wrong with it."""
    wide, most = wide_encoding(stream.peek(4096)[:4096]), limits.LINE.value
    text = io.TextIOWrapper(stream, wide or "latin-1", "replace")
    legacy = None if wide else LegacyLines()
    try:
        for number, line in enumerate(iter(lambda: text.readline(most + 1), ""), 1):
            if line.isascii() and len(line) <= most and "\0" not in line:
                yield without_markup(line.removesuffix("\n"))
                continue
            place = Place(file, number)
            if len(line.removesuffix("\n")) > most:
                yield error(limits.LINE.refusal("the line"), place)
                while line and not line.endswith("\n"):
                    line = text.readline(most)
                continue
            try:
                yield without_markup(clean(line.removesuffix("\n"), legacy, place))
            except GsgError as problem:
                yield problem
        if legacy:
            legacy.warn_of_doubt()
    finally:
        if not stream.closed:
            text.detach()


def joined_halves(data: bytes, place: Place) -> str:
    """CESU-8 is UTF-8, but for an emoji, which it writes as its two halves in UTF-16."""
    try:
        halves = data.decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        return ""
    try:
        return halves.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise error("the line has half of a character, such as an emoji", place) from None


def clean(line: str, legacy: LegacyLines | None, place: Place) -> str:
    """With `legacy`, the line is still bytes, one to a character."""
    if "\0" in line:
        raise error("this is not a text file: the line has a NUL byte", place, SAVE_AS)
    if legacy:
        data = line.encode("latin-1")
        try:
            line = data.decode("utf-8")
        except UnicodeDecodeError:
            line = joined_halves(data, place) or legacy.decode(data, place)
    elif "\ufffd" in line:
        raise error("the line is not valid UTF-16", place, SAVE_AS)
    # Files that were joined have a byte-order mark wherever one of them began.
    return unicodedata.normalize("NFC", line.removeprefix("\ufeff"))
