"""What a form's best derivation took on trust: corrections, guesses and defaults."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from gsgrt.engine.engine import Engine
from gsgrt.forms.terms import Term
from gsgrt.inputs.words import Given
from gsgrt.readings.sentence import Alias

TEXT, COPY, PHRASE, FILLER = "text", "copy", "phrase", "filler"
ROW = struct.Struct("5i2Ii2d")


class Row(NamedTuple):
    """As `gsg_trace` in csrc/api.h."""

    symbol: int
    step: int
    start: int
    end: int
    depth: int
    form: int
    dish: int
    restaurant: int
    log_probability: float
    support: float


new_row: Callable[[tuple[Any, ...]], Row] = partial(tuple.__new__, Row)


def unpacked(engine: Engine, rows: Any, count: int) -> list[Row]:
    return list(map(new_row, ROW.iter_unpack(engine.ffi.buffer(rows, count * ROW.size))))


class Leaf(NamedTuple):
    """The words of one preterminal."""

    start: int
    end: int
    above: Sequence[str]  # the first values of the categories over it, such as a kind and a slot
    way: str  # how they say their form: as TEXT, by some other COPY, as a learned PHRASE, or not
    says: str  # the last value that a phrase is given


new_leaf: Callable[[tuple[Any, ...]], Leaf] = partial(tuple.__new__, Leaf)


@dataclass(slots=True)
class Evidence:
    """Words are given by their positions."""

    corrected: list[Alias] = field(default_factory=list)  # or borrowed
    ignored: list[int] = field(default_factory=list)  # unknown, and taken as filler
    strange: list[int] = field(default_factory=list)  # known, but never before as that filler
    guessed: list[int] = field(default_factory=list)  # given a meaning that they never had
    named: list[int] = field(default_factory=list)  # made into a new name
    content: list[int] = field(default_factory=list)  # with a meaning that they are known for
    values: set[int] = field(default_factory=set)  # that say a name, a number or a string
    kind: str = ""  # the first value of a category that has the whole sentence
    # The words that are copied as text, or left as a hole, each with the nearest value above it.
    quoted: dict[int, str] = field(default_factory=dict)
    said: set[Term] = field(default_factory=set)  # the atoms that words stand for
    given: list[Given] = field(default_factory=list)  # the computed values and the names it takes
    assumed: list[Term] = field(default_factory=list)
    leaves: list[Leaf] = field(default_factory=list)
    refusal: str = ""  # why no such form may be given
