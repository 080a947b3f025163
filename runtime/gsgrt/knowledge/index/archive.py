"""The file of an index: a NumPy archive, which is read without pickle.

It ends in the archive's comment, which has the SHA-256 of every byte before those digits. Format 1
has no comment, and only ZIP's own checksum for each array.
"""

from __future__ import annotations

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from tokenize import TokenError
from typing import Any

import numpy as np

from gsgrt.base.errors import Place, error
from gsgrt.knowledge.index.arrays import Arrays, require

FORMAT = 2
ZIP = b"PK\x03\x04"
SEAL, DIGITS = b"gsgdsl sha256 ", 64
# What zipfile, NumPy's reader of headers and our own checks raise.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    TokenError,
    SyntaxError,
    OSError,
    EOFError,
    OverflowError,
    ValueError,
    LookupError,
    TypeError,
    RuntimeError,
)


@contextmanager
def refusing_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except DAMAGE as problem:
        message = f"the index is damaged or cut short ({problem})"
        raise error(message, place, "make it again with `gsgc index`") from None


def digits_of(content: memoryview) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def pack_parts(parts: dict[str, Arrays], version: int = FORMAT) -> bytes:
    arrays: dict[str, Any] = {
        f"{part}.{key}": array for part in sorted(parts) for key, array in parts[part].items()
    }
    np.savez(stream := io.BytesIO(), gsgdsl_index=np.array(version, "<i4"), **arrays)
    stream.seek(-2, io.SEEK_END)  # to the length of the comment
    stream.write((len(SEAL) + DIGITS).to_bytes(2, "little") + SEAL)
    stream.write(digits_of(stream.getbuffer()))
    return stream.getvalue()


def check_members(data: bytes) -> None:
    """NumPy trusts an array's header, and may stop before ZIP compares the array's checksum."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members, end = archive.infolist(), len(data) - len(archive.comment)
        # A wrong length in the directory hides the entries after it. The last record counts them.
        require(len(members) == int.from_bytes(data[end - 12 : end - 10], "little"), "entries")
        for member in members:
            require(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED), "entries")
            with archive.open(member) as stream:
                while stream.read(2**20):
                    pass


def unpack_parts(data: bytes, place: Place) -> dict[str, Arrays]:
    """No array is read before its bytes are known to be whole. Raises `DAMAGE` if they are not."""
    not_an_index = error("this is not an index file", place, "make one with `gsgc index`")
    if is_sealed := data.endswith(SEAL, 0, -DIGITS):
        if data[-DIGITS:] != digits_of(memoryview(data)[:-DIGITS]):
            raise ValueError("its checksum does not match")
    elif data.startswith(ZIP):
        check_members(data)
    else:
        raise not_an_index
    parts: dict[str, Arrays] = {}
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        if "gsgdsl_index" not in archive:
            raise not_an_index
        if (version := int(archive["gsgdsl_index"])) > FORMAT:
            message = f"the index has format {version}; this gsgdsl reads up to {FORMAT}"
            raise error(message, place, "upgrade gsgdsl")
        if version > 1 and not is_sealed:
            raise ValueError("its checksum is missing")
        for key in (key for key in archive if "." in key):
            part, column = key.split(".")
            parts.setdefault(part, {})[column] = np.asarray(archive[key])
    return parts
