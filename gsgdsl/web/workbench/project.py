"""The files that a project is trained from."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

README = "README.md"
ADDED = ("added.tsv", "added.jsonl")  # for pairs that the data's own format has no line for
OFF_TOPIC, TEST = "off-topic.txt", "test.jsonl"  # for a project that has no such file yet


@dataclass(frozen=True)
class Project:
    """`grammar` is as `gsgc train` takes it, and `options` are those of `Grammar.train`."""

    folder: Path
    grammar: str
    data: tuple[Path, ...]
    test: Path | None = None
    options: dict[str, Any] = field(default_factory=dict, hash=False)
    # Training reads none of these: sentences with no form, and logs of a model's answers.
    unlabelled: Path | None = field(default=None, compare=False)
    logs: tuple[Path, ...] = field(default=(), compare=False)

    @property
    def taught(self) -> tuple[Path, ...]:
        return tuple(self.options.get("taught", ()))

    @property
    def files(self) -> list[Path]:
        given = (value for value in self.options.values() if isinstance(value, Path))
        return [*self.data, *self.taught, *given, *filter(None, [self.test])]


def name_in(folder: Path, file: str | Path) -> str:
    """As the folder's owner knows it."""
    whole, home = (Path(os.path.abspath(path)) for path in (file, folder))
    return str(whole.relative_to(home)) if whole.is_relative_to(home) else str(file)


def stamp(file: Path | str) -> object:
    """It changes whenever the file does."""
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
