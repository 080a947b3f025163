"""A compiled grammar, ready to be trained."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from gsgrt.corpus import Example, read_examples
from gsgrt.errors import error
from gsgrt.evaluation import Score, interleave
from gsgrt.files import PathLike
from gsgrt.knowledge import read_knowledge
from gsgrt.model import Model
from gsgrt.settings import Settings
from gsgrt.tables import Tables
from gsgrt.training import Progress, learn, no_progress


class Grammar:
    """Get one from `gsgdsl.compile`."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def read_examples(self, path: PathLike) -> list[Example]:
        """Reads TSV, CSV, JSON Lines or Prolog facts."""
        return read_examples(path, self._tables.notation)

    def train(
        self,
        examples: Sequence[Example],
        *,
        lexicon: PathLike | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
        iterations: int = Settings.iterations,
        chains: int = Settings.chains,
        seed: int = Settings.seed,
        without: Iterable[str] = (),
        progress: Progress = no_progress,
    ) -> Model:
        knowledge = read_knowledge(self._tables.notation, lexicon, types, beliefs)
        settings = Settings(
            iterations, chains, seed, (without,) if isinstance(without, str) else tuple(without)
        )
        return Model(self._tables, learn(self._tables, examples, knowledge, settings, progress))

    def crossval(
        self,
        examples: Sequence[Example],
        folds: int = 10,
        *,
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
            scores.append(model.evaluate(examples[fold::folds], progress=progress))
        progress("Folds", folds, folds)
        return Score(tuple(interleave(scores)))
