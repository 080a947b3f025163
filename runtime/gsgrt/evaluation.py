"""Compares a parser's answers with the true forms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from gsgrt.corpus import Example, read_form
from gsgrt.notations import FormError, Notation
from gsgrt.parsing import ParseResult


@dataclass(frozen=True)
class Outcome:
    example: Example
    result: ParseResult
    correct: bool


@dataclass(frozen=True)
class Score:
    """Precision, recall and F1 are percentages. `outcomes` are in the order of the data."""

    outcomes: tuple[Outcome, ...]

    @property
    def total(self) -> int:
        return len(self.outcomes)

    @property
    def answered(self) -> int:
        return sum(bool(outcome.result) for outcome in self.outcomes)

    @property
    def correct(self) -> int:
        return sum(outcome.correct for outcome in self.outcomes)

    @property
    def precision(self) -> float:
        return 100 * self.correct / (self.answered or 1)

    @property
    def recall(self) -> float:
        return 100 * self.correct / (self.total or 1)

    @property
    def f1(self) -> float:
        return 200 * self.correct / (self.answered + self.total or 1)

    def as_dict(self) -> dict[str, float]:
        figures = ("total", "answered", "correct", "precision", "recall", "f1")
        return {figure: round(getattr(self, figure), 2) for figure in figures}

    def __repr__(self) -> str:
        return f"Score({', '.join(f'{key}={value}' for key, value in self.as_dict().items())})"


def judge(notation: Notation, example: Example, result: ParseResult) -> Outcome:
    """Reading makes equivalent forms equal, so the answer is read back from its text."""
    truth = read_form(notation, example.logical_form, example.place)
    try:
        return Outcome(
            example, result, bool(result) and notation.read(result[0].logical_form) == truth
        )
    except FormError:
        return Outcome(example, result, False)


def interleave(folds: list[Score]) -> Iterable[Outcome]:
    """Undoes the split in which fold k has the pairs whose index is k modulo the folds."""
    total = sum(fold.total for fold in folds)
    return (folds[index % len(folds)].outcomes[index // len(folds)] for index in range(total))
