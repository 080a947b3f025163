"""All that a model holds besides its grammar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from gsgrt.engine.counts import Hdp
from gsgrt.engine.settings import SCORINGS
from gsgrt.engine.span_scores import SpanScores
from gsgrt.engine.tables import Tables
from gsgrt.engine.workload import Workload
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import Habits
from gsgrt.knowledge.sorts import Sort
from gsgrt.knowledge.types import Signature
from gsgrt.knowledge.vocabulary import Vocabulary

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.vectors.knowledge import Remembered

NO_HABITS = Habits()


class Calibration(NamedTuple):
    """What turns the signs of a parse into its confidence. See gsgrt.parsing.confidence."""

    weights: dict[str, float]
    off_topic: dict[str, int]  # how often the off-topic lines had each known word; "" is any other
    topic_floor: float  # the score at which a sentence is as likely on topic as off it
    least: float  # the confidence below which the model declines
    right: int  # of the held-out pairs
    held_out: int


class Wording(NamedTuple):
    """How often training has each word: by the kind of its sentence, or in a slot's copied text."""

    kinds: dict[str, dict[str, int]]
    slots: dict[str, dict[str, int]]
    # Beside each word, how many different words were values, and how many were not.
    neighbours: Mapping[str, Sequence[int]] = {}
    prose: Sequence[str] = ()  # the slots whose text is mostly longer than a name


NO_WORDING = Wording({}, {})


@dataclass
class Learned:
    examples: list[Example]
    knowledge: Knowledge
    vocabulary: Vocabulary
    hdps: dict[str, Hdp]
    underivable: list[int]  # these two index the examples
    ill_typed: list[int]
    overloads: list[Signature]  # that the ill-typed examples call for
    refinements: list[str]
    scoring: str = SCORINGS[0]
    feature_weights: dict[str, float] = field(default_factory=dict)
    sorts: Sequence[Sort] = ()
    habits: Habits = NO_HABITS
    calibration: Calibration | None = None
    spans: SpanScores | None = None
    wording: Wording = NO_WORDING
    workload: Workload | None = None  # of the held-out pairs. No model file keeps it.
    vectors: Remembered | None = None
    second: tuple[Tables, Learned] | None = None  # another grammar's, which votes with this one

    @property
    def is_ranked(self) -> bool:
        return self.scoring != SCORINGS[0]
