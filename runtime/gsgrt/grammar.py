"""A compiled grammar, ready to be trained."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gsgrt.corpus import Example
from gsgrt.errors import error
from gsgrt.evaluation import Score, interleave
from gsgrt.learner import Learner
from gsgrt.model import Model
from gsgrt.progress import Progress, no_progress
from gsgrt.workers import Workers

if TYPE_CHECKING:
    from gsgrt.training import Training


def score_fold(
    whole: Training, fold: int, folds: int, min_confidence: float, progress: Progress
) -> Score:
    from gsgrt.training import learn

    rest = [example for index, example in enumerate(whole.examples) if index % folds != fold]
    model = Model(whole.tables, learn(replace(whole, examples=rest), Workers(), progress, None))
    held_out = whole.examples[fold::folds]
    return model.evaluate(held_out, min_confidence=min_confidence, progress=progress)


class Grammar(Learner):
    """Get one from `gsgdsl.compile`. It can be pickled."""

    def crossval(
        self,
        examples: Sequence[Example],
        folds: int = 10,
        *,
        min_confidence: float = 0,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
        **options: Any,
    ) -> Score:
        """Fold k holds the pairs whose index is k modulo `folds`. The options are `train`'s.

        The folds run in `jobs` processes, or on a Dask `client`.
        """
        if not 2 <= folds <= len(examples):
            raise error(f"folds must be from 2 to the number of pairs, {len(examples)}")
        workers = Workers(min(jobs, folds), client)
        inner = no_progress if workers.are_elsewhere else progress
        run = partial(score_fold, folds=folds, min_confidence=min_confidence, progress=inner)
        scores: list[Score] = []
        progress("Folds", 0, folds)
        for score in workers.map(run, self._training(examples, **options), range(folds)):
            scores.append(score)
            progress("Folds", len(scores), folds)
        return Score(tuple(interleave(scores)))
