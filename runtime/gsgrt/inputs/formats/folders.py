"""The files of a folder that is given as DATA, such as Rasa's `data`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from gsgrt.base.errors import Place, error, warn
from gsgrt.base.files import PathLike, read_lines

SUFFIXES = (".yml", ".yaml", ".json", ".md")
MOST_NAMED = 5

File = tuple[list[str], str]  # its lines and its name


def paths_under(folder: PathLike) -> Iterator[Path]:
    """In a fixed order, without the hidden ones."""

    def refuse(problem: OSError) -> None:
        raise error(f"cannot read it: {problem.strerror}", Place(problem.filename))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))


def files_in(folder: PathLike, is_wanted: Callable[[list[str]], object]) -> list[File]:
    """Any other file could be a test set or a lexicon, so it is read only if it is named."""
    files, others = [], []
    for path in paths_under(folder):
        is_text = path.suffix.lower() in SUFFIXES and path.is_file()
        if is_text and is_wanted(lines := list(read_lines(path))):
            files.append((lines, os.fspath(path)))
        else:
            others.append(os.fspath(path.relative_to(folder)))
    place, hint = Place(os.fspath(folder)), "name each file of pairs in another format"
    if not files:
        raise error("the folder has no training data of Rasa, nor YAML of Snips", place, hint)
    if others:
        more = f" and {len(others) - MOST_NAMED} more" if others[MOST_NAMED:] else ""
        warn(f"passed over: {', '.join(others[:MOST_NAMED])}{more}", place, hint)
    return files
