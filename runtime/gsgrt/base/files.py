"""Reads and writes the user's files."""

from __future__ import annotations

import errno
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gsgrt.base import limits
from gsgrt.base.errors import GsgError, Place, error

PathLike = str | os.PathLike[str]


@contextmanager
def opened(path: PathLike) -> Iterator[io.BufferedReader]:
    try:
        with open(path, "rb") as stream:
            yield stream
    except OSError as problem:
        raise error(f"cannot read it: {problem.strerror}", Place(os.fspath(path))) from None


def too_large(path: PathLike) -> GsgError:
    return error(limits.FILE.refusal("the file"), Place(os.fspath(path)))


def read_bytes(path: PathLike) -> bytes:
    most, chunks = limits.FILE.value, []
    with opened(path) as stream:
        if (size := os.fstat(stream.fileno()).st_size) > most:
            raise too_large(path)
        while chunk := stream.read(max(size, 2**16)):  # a pipe has no size
            chunks.append(chunk)
            if (most := most - len(chunk)) < 0:
                raise too_large(path)
    return b"".join(chunks)


def read_lines(path: PathLike) -> Iterator[str]:
    from gsgrt.base.encodings import decoded_lines

    most = limits.FILE.value
    with opened(path) as stream:
        if os.fstat(stream.fileno()).st_size > most:
            raise too_large(path)
        for line in decoded_lines(stream, os.fspath(path)):
            if isinstance(line, GsgError):
                raise line
            if (most := most - len(line)) < 0:
                raise too_large(path)
            yield line


def read_text(path: PathLike) -> str:
    """The text, with a newline at the end of every line."""
    return "".join(line + "\n" for line in read_lines(path))


def unwritable(path: PathLike, problem: OSError) -> GsgError:
    return error(f"cannot write it: {problem.strerror}", Place(os.fspath(path)))


def check_writable(path: PathLike) -> None:
    """Refuses, before any long work, a file that `write_atomically` could not write."""
    import tempfile

    target = Path(os.path.realpath(path))
    try:
        if target.is_dir():
            raise error("this is a folder", Place(os.fspath(path)), "name a file")
        if not target.parent.is_dir():
            raise error("there is no such folder", Place(str(Path(path).parent)))
        if not os.path.exists(path) or os.path.isfile(path):
            os.rmdir(tempfile.mkdtemp(dir=target.parent, prefix=".gsg-"))
        elif not os.access(path, os.W_OK):  # a pipe or a device
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as problem:
        raise unwritable(path, problem) from None


def check_writable_folder(path: PathLike) -> None:
    """The same for a folder, which need not exist yet."""
    import tempfile

    folder = Path(path).absolute()
    try:
        nearest = next(f for f in (folder, *folder.parents) if f.is_symlink() or f.exists())
        os.rmdir(tempfile.mkdtemp(dir=nearest, prefix=".gsg-"))
    except OSError as problem:
        raise unwritable(path, problem) from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """Whatever happens, the file holds either all of `data` or what it held before."""
    import tempfile

    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".gsg-") as folder:
            with open(draft := Path(folder, "draft"), "wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as problem:
        raise unwritable(path, problem) from None
