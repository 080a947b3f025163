"""Finds the engine that was built with the package.

runtime/hatch_build.py runs this file too, so it imports nothing that a build lacks.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path

from gsgrt.base.digests import digest_tree, is_whole
from gsgrt.base.errors import GsgError
from gsgrt.engine.library import opened

PACKAGE = Path(__file__).parents[1]
PREBUILT = "prebuilt"  # in the package. The name of a folder there begins with its `csrc_digest`.


def csrc_digest(csrc: Path) -> str:
    return digest_tree(csrc, (".c", ".h"))


@cache
def prebuilt_engine() -> Path | None:
    """If it is whole and runs here. In a checkout, it must also be of the present sources."""
    csrc = PACKAGE.parent.with_name("csrc")
    is_checkout = PACKAGE.parent.name == "runtime" and (csrc / "api.h").is_file()
    pattern = f"{csrc_digest(csrc)}-*" if is_checkout else "*"
    for folder in filter(is_whole, sorted((PACKAGE / PREBUILT).glob(pattern))):
        with suppress(GsgError):
            opened(folder)
            return folder
    return None
