"""Learned scores for the nodes of a derivation, by their words. csrc/spans computes them."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgrt.engine.native import Native
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNIT, Term

NO_RULE = -1
WEAKEST, STRONGEST = 0.5, 3.0  # with no free text, and with much


class Label(NamedTuple):
    """A preterminal, a category's rule, or a value of its first feature.

    In place of a category, a value can have that feature. It then serves all that are given it.
    """

    category: str
    rule: int = NO_RULE
    value: Term = UNIT


@dataclass
class SpanScores:
    """Feature `keys[i]` has `weights[i]` for the label that is number `numbers[i]`, from 1."""

    labels: list[Label]
    classes: dict[tuple[str, ...], int]  # a hash of what each phrase of the lexicon names
    sees_case: bool
    keys: array[int] = field(default_factory=lambda: array("I"))
    numbers: array[int] = field(default_factory=lambda: array("i"))
    weights: array[int] = field(default_factory=lambda: array("h"))  # in 128ths
    strength: float = 0.0  # against the generative model's 1
    longest: int = 0  # words, past which the whole sentence's features fade. With 0 they never do.

    @property
    def width(self) -> int:
        """Of a row of scores, as C pads it."""
        return (len(self.labels) + 4) & ~3

    @property
    def text_share(self) -> float:
        return max(self.strength - WEAKEST, 0) / (STRONGEST - WEAKEST)

    @property
    def temperature(self) -> float:
        """Each model is about as sure as it should be, and they see the same words."""
        return max(self.strength, 1.0)


class Labelling:
    """Numbers the labels as an engine does."""

    def __init__(self, tables: Tables, labels: Sequence[Label]) -> None:
        numbers = {label: number for number, label in enumerate(labels, 1)}
        families = {family.name: n for n, family in reversed(list(enumerate(tables.families)))}
        names = [tables.families[row.family].name for row in tables.symbols[: len(tables.families)]]
        self.count = len(labels)
        self.of_family = [numbers.get(Label(name), 0) for name in names]
        self.of_step = [
            numbers.get(Label(names[parent], rule), 0) if rule != NO_RULE else 0
            for parent, _, _, _, rule, _ in tables.arrays["steps"]
        ]
        self.values: list[tuple[int, Term, int, int]] = []
        for label, number in numbers.items():
            if label.value != UNIT and (family := families.get(label.category)) is not None:
                own = tables.families[family]
                shared = numbers.get(Label("".join(own.features[:1]), value=label.value), 0)
                self.values.append((family, label.value, number, shared * bool(own.rules)))
        self.value_numbers = {row[:2]: number for number, row in enumerate(self.values, 1)}

    def install(self, engine: Native) -> None:
        new = engine.ffi.new
        values = [(family, engine.intern(value), *own) for family, value, *own in self.values]
        arrays = (
            new("int32_t[]", self.of_step),
            new("int32_t[]", self.of_family),
            new("gsg_value[]", values),
        )
        engine.call("set_labels", new("gsg_labels *", (self.count, len(values), *arrays)))


def install_scores(engine: Native, scores: SpanScores) -> None:
    Labelling(engine.tables, scores.labels).install(engine)
    view = engine.ffi.from_buffer
    columns = view("uint32_t[]", scores.keys), view("int32_t[]", scores.numbers)
    engine.call("set_weights", *columns, view("int16_t[]", scores.weights), len(scores.keys))
    engine.call("weigh_spans", scores.strength, scores.temperature, scores.longest)
