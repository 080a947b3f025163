"""Tells columns and values that look like credentials. credentials.toml has the signs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gsgrt.databases.names import words_in

SHORTEST = 12  # characters. No shape tells a shorter value from a name.
SAMPLE = 1000  # values, from which a column is judged


class Signs(NamedTuple):
    words: frozenset[str]
    stems: list[str]
    harmless: frozenset[str]
    shapes: list[re.Pattern[str]]


@cache
def signs() -> Signs:
    import tomllib

    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    shapes = list(map(re.compile, listed["shapes"].values()))
    return Signs(frozenset(listed["words"]), listed["stems"], frozenset(listed["harmless"]), shapes)


def has_secret_name(column: str) -> bool:
    """The column is `table.column`, as the database spells it."""
    table, _, name = column.partition(".")
    words = [word.rstrip("0123456789") for word in words_in(name) if word not in signs().harmless]
    if any({word, word.removesuffix("s")} & signs().words for word in words):
        return True
    before, letters = "".join(words_in(table)).removesuffix("s"), "".join(words)
    return any(stem in before[1 - len(stem) :] + letters for stem in signs().stems)


def has_secret_shape(value: str) -> bool:
    return len(value) >= SHORTEST and any(shape.search(value) for shape in signs().shapes)


def are_mostly_secret(values: Sequence[str]) -> bool:
    sample = values[:: len(values) // SAMPLE + 1]
    return 2 * sum(map(has_secret_shape, sample)) > len(sample)
