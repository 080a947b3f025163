"""Learns rules from pairs, and writes them as a grammar. `inducer.py` lists the steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gsgrt.base.files import PathLike
from gsgrt.inputs.corpus import Example

Data = PathLike | Sequence[PathLike | Example]


@dataclass(frozen=True)
class Induced:
    """What a new grammar has, the number of pairs that it is from, and those that gave nothing."""

    rules: int
    lexemes: int
    pairs: int
    unaligned: tuple[Example, ...]
    method: str = "ghkm"  # that was used
