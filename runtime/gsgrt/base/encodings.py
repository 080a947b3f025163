"""Turns bytes into lines of text, in whichever way they were saved, in constant memory."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator

from gsgrt.base import limits
from gsgrt.base.errors import GsgError, Place, error

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What other scripts' code pages look like when read as Windows-1252, and no language does.
GARBLED = re.compile(
    "[\u00c0-\u00ff]{4}|[\u00a1-\u00ff]{5}|[\u0192\u201a\u02c6]\\S[\u0192\u201a\u02c6]"
    "|(?<![A-Za-z\u00c0-\u00ff])[\u00c0-\u00ff]{3}(?![A-Za-z])"
    "|[\u00c0-\u00ff][\u00a2-\u00a9\u00ac\u00af\u00b1\u00b5-\u00b9\u00bc-\u00bf]"
    "|[\u00a1-\u00bf]{2}[\u00c0-\u00ff][\u00a1-\u00ff]"
)
SAVE_AS = "save the file as UTF-8"


def wide_encoding(start: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows by the zero bytes in its ASCII."""
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start) // 8, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode_narrow(data: bytes, place: Place) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    # Some UTF-8 in the line means that the rest of it is damaged, not that it is Windows-1252.
    has_utf8 = re.search(rb"[\xe2-\xf3][\x80-\xbf]{2}|[\xc2\xc3][\xa1-\xaa]", data)
    if "\ufffd" in text or has_utf8 or GARBLED.search(text):
        raise error("the line is neither UTF-8 nor Windows-1252", place, SAVE_AS)
    return text


def decoded_lines(stream: io.BufferedReader, file: str) -> Iterator[str | GsgError]:
    """Each line without its ending and with its accents composed, or else what is wrong with it."""
    wide, most = wide_encoding(stream.peek(4096)[:4096]), limits.LINE.value
    text = io.TextIOWrapper(stream, wide or "latin-1", "replace")
    try:
        for number, line in enumerate(iter(lambda: text.readline(most + 1), ""), 1):
            if line.isascii() and len(line) <= most and "\0" not in line:
                yield line.removesuffix("\n")
                continue
            place = Place(file, number)
            if len(line.removesuffix("\n")) > most:
                yield error(limits.LINE.refusal("the line"), place)
                while line and not line.endswith("\n"):
                    line = text.readline(most)
                continue
            try:
                yield clean(line.removesuffix("\n"), bool(wide), place)
            except GsgError as problem:
                yield problem
    finally:
        if not stream.closed:
            text.detach()


def clean(line: str, is_wide: bool, place: Place) -> str:
    if "\0" in line:
        raise error("this is not a text file", place, SAVE_AS)
    if is_wide and "\ufffd" in line:
        raise error("the line is not valid UTF-16", place, SAVE_AS)
    text = line if is_wide else decode_narrow(line.encode("latin-1"), place)
    # Files that were joined have a byte-order mark wherever one of them began.
    return unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
