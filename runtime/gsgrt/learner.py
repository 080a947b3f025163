"""What a grammar and a model have in common: both read pairs and can be trained on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from gsgrt.brackets import read_brackets
from gsgrt.corpus import Example, read_examples
from gsgrt.files import PathLike
from gsgrt.knowledge import read_knowledge
from gsgrt.settings import Settings
from gsgrt.tables import Tables
from gsgrt.training import Learned, Progress, learn, no_progress

if TYPE_CHECKING:
    from gsgrt.model import Model


class Learner:
    def __init__(self, tables: Tables, earlier: Learned | None = None) -> None:
        self._tables, self._earlier = tables, earlier

    def read_examples(self, path: PathLike) -> list[Example]:
        """Reads TSV, CSV, JSON Lines or Prolog facts."""
        return read_examples(path, self._tables.notation)

    def read_derivations(self, path: PathLike) -> list[Example]:
        """Reads pairs whose sentences have phrases marked, as in `[N Chopin] swims`."""
        return [
            replace(
                e,
                sentence=read_brackets(e.sentence, self._tables, e.place)[0],
                derivation=e.sentence,
            )
            for e in self.read_examples(path)
        ]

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
        without: Iterable[str] | None = None,
        progress: Progress = no_progress,
    ) -> Model:
        """Gives a new model. From a model, it goes on with that model's pairs and knowledge as
        well as these, and without the same refinements unless `without` is given."""
        from gsgrt.model import Model  # which is a Learner itself

        knowledge = read_knowledge(self._tables.notation, lexicon, types, beliefs)
        if earlier := self._earlier:
            examples, knowledge = (
                [*earlier.examples, *examples],
                earlier.knowledge.merged(knowledge),
            )
            if without is None:
                without = sorted(set(Settings().refinements).difference(earlier.refinements))
        names = (without,) if isinstance(without, str) else tuple(without or ())
        settings = Settings(iterations, chains, seed, (*names, *self._tables.without))
        counts = earlier.hdps if earlier else None
        return Model(
            self._tables, learn(self._tables, examples, knowledge, settings, progress, counts)
        )
