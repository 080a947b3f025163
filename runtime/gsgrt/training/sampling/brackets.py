"""Supervised derivations: a sentence with some or all of its phrases marked `[Category words]`."""

from __future__ import annotations

import re
from typing import NamedTuple

from gsgrt.base.errors import Place, error, near_match
from gsgrt.engine.tables import Tables

TOKEN = re.compile(r"\[\s*(\w*)|\]|(?:[^\[\]\\]|\\.?)+")
MOST_ON_A_SPAN = 16


class Bracket(NamedTuple):
    symbol: int
    start: int
    end: int


def read_brackets(derivation: str, tables: Tables, place: Place) -> tuple[str, list[Bracket]]:
    """The sentence, and the span of words that each bracket covers."""
    numbers = {family.name: number for number, family in enumerate(tables.families)}
    pieces: list[str] = []
    opened: list[tuple[int, int]] = []
    brackets = []
    words = 0
    for token in TOKEN.finditer(derivation):
        if token[0].startswith("["):
            if token[1] not in numbers:
                message = f"there is no category {token[1]}" if token[1] else "[ needs a category"
                raise error(message, place, near_match(token[1], numbers))
            opened.append((numbers[token[1]], words))
        elif token[0] != "]":
            pieces += re.sub(r"\\(.)", r"\1", token[0]).split()
            words = len(tables.splitter.split(" ".join(pieces)).words)
        elif not opened or opened[-1][1] == words:
            raise error("a ] closes no bracket, or one with no words in it", place)
        else:
            brackets.append(Bracket(*opened.pop(), words))
            if sum(other[1:] == brackets[-1][1:] for other in brackets) > MOST_ON_A_SPAN:
                raise error(f"more than {MOST_ON_A_SPAN} brackets cover the same words", place)
    if opened:
        raise error(f"[{tables.families[opened[-1][0]].name} is never closed", place)
    return " ".join(pieces), brackets
