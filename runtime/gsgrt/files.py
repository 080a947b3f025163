"""Reads and writes the user's files."""

from __future__ import annotations

import codecs
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gsgrt.errors import Place, error

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as problem:
        raise error(f"cannot read it: {problem.strerror}", Place(os.fspath(path))) from None


def decode(data: bytes, file: str) -> str:
    """The text, with every line ending as a newline."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if is_wide else ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r\n?", "\n", text)
    raise error("this is not a text file", Place(file), "save it as UTF-8")


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path), os.fspath(path))


def content_lines(text: str, file: str) -> Iterator[Place]:
    """The lines that are neither blank nor comments. Each place has its line as `source`."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not re.match(r"\s*[#%](\s|$)", line):
            yield Place(file, number, source=line)


def write_atomically(path: PathLike, data: bytes) -> None:
    """Whatever happens, the file holds either all of `data` or what it held before."""
    target = Path(path)
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".gsg-") as folder:
            with open(draft := Path(folder, "draft"), "wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
    except OSError as problem:
        raise error(f"cannot write it: {problem.strerror}", Place(str(target))) from None
