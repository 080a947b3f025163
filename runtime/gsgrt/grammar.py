"""A compiled grammar, ready to be trained."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gsgrt.corpus import Example
from gsgrt.errors import error
from gsgrt.evaluation import Score, interleave
from gsgrt.learner import Learner
from gsgrt.training import Progress, no_progress


class Grammar(Learner):
    """Get one from `gsgdsl.compile`."""

    def crossval(
        self,
        examples: Sequence[Example],
        folds: int = 10,
        *,
        min_confidence: float = 0,
        progress: Progress = no_progress,
        **options: Any,
    ) -> Score:
        """Fold k holds the pairs whose index is k modulo `folds`. The options are `train`'s."""
        if not 2 <= folds <= len(examples):
            raise error(f"folds must be from 2 to the number of pairs, {len(examples)}")
        scores = []
        for fold in range(folds):
            progress("Folds", fold, folds)
            rest = [example for index, example in enumerate(examples) if index % folds != fold]
            model = self.train(rest, progress=progress, **options)
            scores.append(
                model.evaluate(
                    examples[fold::folds], min_confidence=min_confidence, progress=progress
                )
            )
        progress("Folds", folds, folds)
        return Score(tuple(interleave(scores)))
