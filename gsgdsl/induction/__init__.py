"""Learns rules from pairs, and writes them as a grammar. `inducer.py` lists the steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gsgrt.base.files import PathLike
from gsgrt.inputs.corpus import Example

Data = PathLike | Sequence[PathLike | Example]


@dataclass(frozen=True)
class Induced:
    """What `induce` wrote.

    Attributes:
        rules: The number of rules.
        lexemes: The number of phrases with a meaning of their own.
        pairs: The number of pairs that they are from.
        unaligned: The pairs that gave nothing, since no word could be linked to a symbol.
        method: The one that was used.
    """

    rules: int
    lexemes: int
    pairs: int
    unaligned: tuple[Example, ...]
    method: str = "ghkm"
