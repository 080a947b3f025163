"""All that a model holds besides its grammar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from gsgrt.engine.counts import Hdp
from gsgrt.engine.plan import Plan
from gsgrt.engine.settings import SCORINGS
from gsgrt.engine.span_scores import SpanScores
from gsgrt.engine.tables import Tables
from gsgrt.engine.workload import Workload
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.frames import Frames
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import Habits
from gsgrt.knowledge.sorts import Sort
from gsgrt.knowledge.types import Signature
from gsgrt.knowledge.vocabulary import Vocabulary

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.vectors.knowledge import Remembered

Features = dict[str, float]
Traits = Mapping[str, Mapping[str, Mapping[str, int]]]  # by trait, by slot or kind, and by value


class Calibration(NamedTuple):
    """What the held-out pairs showed."""

    weights: Features  # of the judge's signs
    least: float  # the confidence below which the model declines
    right: int = 0
    held_out: int = 0


class Wording(NamedTuple):
    """How training uses its words."""

    kinds: dict[str, dict[str, int]]  # how often each kind of sentence has each word
    slots: dict[str, dict[str, int]]  # and how often each slot's copied text does
    # Beside each word, how many different words were values, and how many were not.
    neighbours: Mapping[str, Sequence[int]] = {}
    prose: Sequence[str] = ()  # the slots whose text is mostly longer than a name


class Conventions(NamedTuple):
    """How the pairs settle what a value leaves open."""

    weights: Features
    slots: Mapping[str, Sequence[str]]  # the labels that each value category has served


class Scope(NamedTuple):
    """The weights that give the log odds of being off topic."""

    words: Features
    vectors: Sequence[Sequence[float]]


NO_CONVENTIONS = Conventions({}, {})
NO_HABITS, NO_WORDING, UNCALIBRATED = Habits(), Wording({}, {}), Calibration({}, 0.0)


def earlier_plan(refinements: Sequence[str], scoring: str) -> Plan:
    """What a model of format 1 or 2 says of its plan. `training/upgrading.py` completes it."""
    return Plan(mechanisms=tuple(refinements), reranks=scoring != SCORINGS[0])


@dataclass
class Learned:
    examples: list[Example]
    knowledge: Knowledge
    vocabulary: Vocabulary
    hdps: dict[str, Hdp]
    underivable: list[int]  # these two index the examples
    ill_typed: list[int]
    overloads: list[Signature]  # that the ill-typed examples call for
    plan: Plan
    feature_weights: Features = field(default_factory=dict)  # the ranker's, if it is fitted
    sorts: Sequence[Sort] = ()
    habits: Habits = NO_HABITS
    calibration: Calibration = UNCALIBRATED
    spans: SpanScores | None = None
    wording: Wording = NO_WORDING
    workload: Workload | None = None  # of the held-out pairs. No model file keeps it,
    missed: Sequence[int] = ()  # nor which of them were parsed wrongly
    vectors: Remembered | None = None
    second: tuple[Tables, Learned] | None = None  # another grammar's, which votes with this one
    conventions: Conventions = NO_CONVENTIONS
    frames: Frames | None = None  # if the forms are
    edit_weights: Features | None = None  # if it is trained on dialogues
    traits: Traits = field(default_factory=dict)  # of frames, if they are reranked
    scope: Scope | None = None  # if it was given sentences that are off topic
    is_outdated: bool = False  # it is as a release of format 1 or 2 left it

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "plan" not in state:
            plan = earlier_plan(state.pop("refinements"), state.pop("scoring", SCORINGS[0]))
            state |= {"plan": plan, "calibration": UNCALIBRATED, "is_outdated": True}
        vars(self).update({"traits": {}} | state)
