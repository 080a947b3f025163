"""Where the steps of slow searches go. csrc/search counts them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from gsgrt.engine.native import Native

SLOW_STEPS = 100_000  # for one sentence
# The work that is for no step of the grammar, counted back from the end of the engine's list.
FOR_PHRASES, FOR_HOLES, FOR_FORMS = OTHER_WORK = -3, -2, -1


@dataclass
class Workload:
    sentences: int = 0
    slow: int = 0
    steps: Counter[int] = field(default_factory=Counter)  # of the slow ones, by the grammar's step

    def note_sentence(self, engine: Native) -> None:
        """Takes all that the engine has searched since the last call as one sentence's work."""
        payers = [*range(len(engine.tables.arrays["steps"])), *OTHER_WORK]
        engine.lib.gsg_take_work(engine.handle, paid := engine.ffi.new("int64_t[]", len(payers)))
        self.sentences += 1
        if sum(counts := engine.ffi.unpack(paid, len(payers))) > SLOW_STEPS:
            self.slow += 1
            self.steps += Counter(dict(zip(payers, counts, strict=True)))

    def __add__(self, other: Workload) -> Workload:
        return Workload(
            self.sentences + other.sentences, self.slow + other.slow, self.steps + other.steps
        )
