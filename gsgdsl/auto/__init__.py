"""Works out a grammar from pairs alone, and writes it as `.gsg`. `choosing.py` has the steps."""

from __future__ import annotations

import itertools
import os

from gsgrt.base.files import PathLike


def is_auto(grammar: PathLike) -> bool:
    """A grammar of the user's own may have that name."""
    is_path = os.path.isfile(grammar) or os.path.isfile(os.path.join(grammar, "manifest.json"))
    return os.fspath(grammar) == "auto" and not is_path


def findings_in(text: str) -> list[str]:
    """The comment that a written grammar begins with."""
    lines = itertools.takewhile(lambda line: line.startswith("# "), text.split("\n")[1:])
    return [line[2:] for line in lines]
