"""Has a language model write pairs, and checks them. `course.py` has the loop."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

PAIRS = 400


@dataclass(frozen=True)
class Taught:
    """What `teach` has come to, over all its runs with one output.

    Attributes:
        pairs: How many the output has.
        rejects: How many were rejected, by cause.
        tokens: Those sent to an endpoint and received from it.
        waiting: The files of the prompts that have no reply yet.
    """

    pairs: int
    rejects: dict[str, int]
    tokens: int
    waiting: tuple[Path, ...]
