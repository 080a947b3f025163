"""The files that a project is trained from."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ADDED = "added.tsv"  # for pairs that the data's own format has no line for


@dataclass(frozen=True)
class Project:
    """`grammar` is as `gsgc train` takes it, and `options` are those of `Grammar.train`."""

    folder: Path
    grammar: str
    data: tuple[Path, ...]
    test: Path | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def files(self) -> list[Path]:
        given = (value for value in self.options.values() if isinstance(value, Path))
        return [*self.data, *given, *filter(None, [self.test])]


def name_in(folder: Path, file: str | Path) -> str:
    """As the folder's owner knows it."""
    whole, home = (Path(os.path.abspath(path)) for path in (file, folder))
    return str(whole.relative_to(home)) if whole.is_relative_to(home) else str(file)
