"""The files that come with the package."""

from __future__ import annotations

from importlib import resources
from pathlib import Path


def folder_of(package: str) -> Path:
    return Path(str(resources.files(package)))


def bundled(folder: str) -> Path:
    """`grammars` or `csrc`: inside the package once installed, and beside it in a checkout."""
    package = folder_of("gsgdsl")
    return package / folder if (package / folder).is_dir() else package.parent / folder
