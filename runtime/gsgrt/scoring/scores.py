"""Compares a parser's answers with the true forms."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from gsgrt.forms.notations import FormError, Notation
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.scoring.mistakes import holds, kind_of_mistake, literals

BINS = 10
CONFIDENT = 0.9
STEPS = 1000  # among which a threshold is chosen


class Bin(NamedTuple):
    """Answers of about the same confidence."""

    answers: int
    confidence: float  # their mean
    accuracy: float  # the share of them that are right, from 0 to 1


@dataclass(frozen=True)
class Outcome:
    """How one sentence of a test went.

    Attributes:
        example: The sentence, with its true form.
        result: What the parser gave.
        mistake: The kind of error, or empty if the best parse is equivalent to the true form.
        expected: The true form, written as the parser would write it.
        literals: How many literals are right, were returned, and are in the true form.
        same_form: If it was judged by rows, whether the form is right too.
    """

    example: Example
    result: ParseResult
    mistake: str
    expected: str
    literals: tuple[int, int, int] = (0, 0, 0)
    same_form: bool | None = None

    @property
    def correct(self) -> bool:
        """Whether there is no mistake."""
        return not self.mistake


@dataclass(frozen=True)
class Score:
    """The result of `Model.evaluate` or `Grammar.crossval`.

    Attributes:
        outcomes: One for each sentence, in the order of the data.
    """

    outcomes: tuple[Outcome, ...]

    @property
    def total(self) -> int:
        """The number of sentences."""
        return len(self.outcomes)

    @property
    def answered(self) -> int:
        """The number that got an answer."""
        return sum(bool(outcome.result) for outcome in self.outcomes)

    @property
    def correct(self) -> int:
        """The number that got the right answer."""
        return sum(outcome.correct for outcome in self.outcomes if outcome.result)

    @property
    def handled(self) -> int:
        """Those, and the sentences with a null form that got no answer."""
        return sum(outcome.correct for outcome in self.outcomes)

    @property
    def correct_by_form(self) -> int | None:
        """If `correct` is by rows, how many have the true form too."""
        judged = [o.same_form for o in self.outcomes if o.same_form is not None]
        return sum(judged) if judged else None

    @property
    def precision(self) -> float:
        """Right answers, as a percentage of the answers."""
        return 100 * self.correct / (self.answered or 1)

    @property
    def recall(self) -> float:
        """Right answers, as a percentage of all sentences."""
        return 100 * self.correct / (self.total or 1)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return 200 * self.correct / (self.answered + self.total or 1)

    def _literals(self, column: int) -> int:
        return sum(outcome.literals[column] for outcome in self.outcomes)

    @property
    def partial_precision(self) -> float:
        """Precision over literals: each application, with its arguments' symbols."""
        return 100 * self._literals(0) / (self._literals(1) or 1)

    @property
    def partial_recall(self) -> float:
        """Recall over literals."""
        return 100 * self._literals(0) / (self._literals(2) or 1)

    @property
    def partial_f1(self) -> float:
        """F1 over literals."""
        return 200 * self._literals(0) / (self._literals(1) + self._literals(2) or 1)

    def _answers(self) -> list[tuple[float, bool]]:
        return [(o.result[0].confidence, o.correct) for o in self.outcomes if o.result]

    @property
    def reliability(self) -> list[Bin]:
        """The answers in ten bins of equal width, the least confident first. None is empty."""
        bins: list[list[tuple[float, bool]]] = [[] for _ in range(BINS)]
        for confidence, correct in self._answers():
            bins[min(int(confidence * BINS), BINS - 1)].append((confidence, correct))
        return [
            Bin(len(own), fmean(sure for sure, _ in own), fmean(right for _, right in own))
            for own in bins
            if own
        ]

    @property
    def calibration_error(self) -> float:
        """The expected gap between an answer's confidence and its bin's accuracy, from 0 to 1."""
        gaps = (one.answers * abs(one.confidence - one.accuracy) for one in self.reliability)
        return sum(gaps) / (self.answered or 1)

    @property
    def confident(self) -> int:
        """The number of answers with a confidence of 0.9 or more."""
        return sum(confidence >= CONFIDENT for confidence, _ in self._answers())

    @property
    def confident_correct(self) -> int:
        """The number of confident answers that are right."""
        return sum(correct for confidence, correct in self._answers() if confidence >= CONFIDENT)

    @property
    def confident_share(self) -> float:
        """Confident answers, as a percentage of all sentences, answered or not."""
        return 100 * self.confident / (self.total or 1)

    @property
    def confident_precision(self) -> float:
        """The percentage of confident answers that are right."""
        return 100 * self.confident_correct / (self.confident or 1)

    @property
    def curve(self) -> list[tuple[float, float]]:
        """Recall and precision as ever less confident answers are let in."""
        points, right = {}, 0
        for count, (confidence, correct) in enumerate(sorted(self._answers(), reverse=True), 1):
            right += correct
            points[confidence] = 100 * right / self.total, 100 * right / count
        return list(points.values())

    @property
    def area(self) -> float:
        """Under the curve, taken as steps: the average precision."""
        steps = itertools.pairwise([(0.0, 0.0), *self.curve])
        return (
            sum((recall - before) * precision for (before, _), (recall, precision) in steps) / 100
        )

    def local(self, error_rate: float) -> tuple[float, float]:
        """The largest percentage of all sentences that can be answered with at most this share of
        wrong answers, and the `min_confidence` that does it. Score with a low one to find it."""
        best, wrong = (0.0, 1.0), 0
        whole = (o for o in self.outcomes if o.result and not o.result.incomplete)
        answers = sorted((math.floor(o.result[0].confidence * STEPS), o.correct) for o in whole)
        for count, (step, correct) in enumerate(reversed(answers), 1):
            wrong += not correct
            is_last = count == len(answers) or answers[-count - 1][0] < step
            if is_last and wrong <= error_rate * count + 1e-9:
                best = 100 * count / self.total, step / STEPS
        return best

    def errors(self) -> dict[str, list[Outcome]]:
        """The wrong outcomes by kind of mistake, the commonest kind first."""
        kinds = Counter(outcome.mistake for outcome in self.outcomes if outcome.mistake)
        return {
            kind: [o for o in self.outcomes if o.mistake == kind] for kind, _ in kinds.most_common()
        }

    def as_dict(self) -> dict[str, float]:
        """What `gsgc eval --json` prints."""
        shares = ["precision", "recall", "f1"]
        figures = ["total", "answered", "correct", *shares, *(f"partial_{s}" for s in shares)]
        figures += ["confident", "confident_correct", "confident_share", "confident_precision"]
        figures += ["handled"] * any(outcome.example._is_null for outcome in self.outcomes)
        figures += ["correct_by_form"] * (self.correct_by_form is not None)
        rounded = {figure: round(getattr(self, figure), 2) for figure in figures}
        return {**rounded, "calibration_error": round(self.calibration_error, 4)}

    def __repr__(self) -> str:
        return f"Score({', '.join(f'{key}={value}' for key, value in self.as_dict().items())})"


def as_answer(notation: Notation, example: Example, result: ParseResult) -> ParseResult:
    """An incomplete call is no answer, unless the true form is as incomplete."""
    lacking = result.incomplete
    if not lacking or notation.read(lacking.logical_form) != form_of(example, notation):
        return result
    return replace(result, parses=(Parse(lacking.logical_form, 0, lacking.confidence),), reason="")


def judge(notation: Notation, example: Example, result: ParseResult, accept_sets: bool) -> Outcome:
    """Reading makes equivalent forms equal, so the answer is read back from its text."""
    truth = form_of(example, notation)
    expected = notation.restate(example.logical_form, truth)
    wanted = literals(truth)

    def outcome(mistake: str, found: Term | None = None) -> Outcome:
        given = literals(found) if found else Counter()
        counts = (given & wanted).total(), given.total(), wanted.total()
        return Outcome(example, result, mistake, expected, counts)

    if not result:
        return outcome("no parse")
    if result[0].logical_form == expected:
        return outcome("", truth)
    if result[0].is_set and not accept_sets:
        result = replace(result, parses=(), reason=f"the answer is a set: {result[0].logical_form}")
        return outcome("a set")
    try:
        found = notation.read(result[0].logical_form)
    except FormError:
        return outcome("not in the notation")
    is_right = holds(found, truth) if result[0].is_set else found == truth
    if is_right and notation.misplaces(result[0].logical_form, expected):
        return outcome("wrong span", found)
    return outcome("", truth) if is_right else outcome(kind_of_mistake(found, truth), found)
