"""A change to a project's files. It is made whole or not at all, and can be taken back."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gsgdsl.web.workbench.project import name_in
from gsgrt.base.errors import GsgError, error
from gsgrt.base.files import read_bytes, unwritable, write_atomically


class Rewrite(NamedTuple):
    """None stands for no file."""

    file: Path
    old: bytes | None
    new: bytes | None

    def reversed(self) -> Rewrite:
        return Rewrite(self.file, self.new, self.old)

    def make(self) -> None:
        if self.new is not None:
            return write_atomically(self.file, self.new)
        try:
            self.file.unlink()
        except OSError as problem:
            raise unwritable(self.file, problem) from None


def content_of(file: Path) -> bytes | None:
    return read_bytes(file) if file.exists() else None


def is_writable(folder: Path, file: Path) -> bool:
    """A link that leads out of the folder is not."""
    is_inside = Path(os.path.realpath(file)).is_relative_to(folder.resolve())
    return is_inside and (not file.exists() or (file.is_file() and os.access(file, os.W_OK)))


def carry_out(folder: Path, rewrites: Sequence[Rewrite]) -> None:
    for file, old, _ in rewrites:
        if not is_writable(folder, file):
            raise error(f"{name_in(folder, file)} is not a file of the folder that can be written")
        if content_of(file) != old:
            raise error(f"{name_in(folder, file)} has been changed meanwhile, so it is left alone")
    for done, rewrite in enumerate(rewrites):
        try:
            rewrite.make()
        except GsgError:
            for earlier in rewrites[:done]:
                earlier.reversed().make()
            raise


class Draft:
    """The files as they will be. Each is read once, and must be the same when it is written."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.files = folder, dict[Path, Rewrite]()

    def read(self, file: Path) -> bytes:
        if file not in self.files:
            self.files[file] = Rewrite(file, old := content_of(file), old)
        return self.files[file].new or b""

    def write(self, file: Path, content: bytes | None) -> None:
        self.read(file)
        self.files[file] = self.files[file]._replace(new=content)

    def commit(self) -> list[Rewrite]:
        carry_out(
            self.folder, rewrites := [own for own in self.files.values() if own.old != own.new]
        )
        return rewrites
