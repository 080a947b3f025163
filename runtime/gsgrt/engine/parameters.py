"""All that a model holds besides its grammar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from gsgrt.engine.counts import Hdp
from gsgrt.engine.settings import SCORINGS
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.sorts import Sort
from gsgrt.knowledge.types import Signature
from gsgrt.knowledge.vocabulary import Vocabulary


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

    @property
    def is_ranked(self) -> bool:
        return self.scoring != SCORINGS[0]
