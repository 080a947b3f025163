"""Several models that vote."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.base.stacks import methods_with_room
from gsgrt.batch_parser import BatchParser, check_k
from gsgrt.databases.database import Database
from gsgrt.inputs.conllu import Trees
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.parsing.results import ParseResult
from gsgrt.parsing.voting import vote
from gsgrt.search.searcher import MAX_STEPS


@methods_with_room
class Committee(BatchParser):
    """Several models that vote. A form's confidence is the mean of theirs in it.

    They must write their forms in the same notation.
    """

    def __init__(self, models: Iterable[Model]) -> None:
        self._models = list(models)
        if not self._models:
            raise error("a committee needs at least one model")
        if not all(isinstance(model, Model) for model in self._models):
            raise error("a committee takes models", hint="open each file with gsgdsl.load")
        self._tables = self._models[0]._tables
        for number, model in enumerate(self._models, 1):
            if model._tables.notation_spec != self._tables.notation_spec:
                raise error(
                    f"models 1 and {number} write their forms differently, so they cannot vote",
                    hint="give their grammars the same notation, operators and binders",
                )

    def read_examples(self, path: PathLike, *more: PathLike) -> list[Example]:
        """Reads pairs, as `Grammar.read_examples` does."""
        return self._models[0].read_examples(path, *more)

    def parse(
        self,
        sentence: str,
        k: int = 1,
        *,
        context: Mapping[str, Any] | None = None,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
        timeout: float | None = None,
    ) -> ParseResult:
        """The k surest forms, each with the derivation of the model that is surest of it.

        The default `min_confidence` is the mean of the models' own. They share `timeout` equally.
        """
        check_k(k)
        if min_confidence is None:
            min_confidence = statistics.fmean(model._least_confidence for model in self._models)
        voters = [partial(model.parse, context=context) for model in self._models]
        return vote(voters, self._tables.notation, sentence, k, min_confidence, max_steps, timeout)

    def _check(self, context: Context) -> None:
        for model in self._models:
            model._check(context)

    def _with_database(self, database: Database) -> Committee:
        return Committee(model._with_database(database) for model in self._models)

    def _with_trees(self, trees: PathLike) -> tuple[Committee, Trees]:
        """Only the models that were trained with trees get them."""
        informed = {model: model._with_trees(trees) for model in self._models if model._uses_trees}
        if not informed:
            raise error("no model has learned to use trees", hint="train one with --trees")
        models = (informed[model][0] if model in informed else model for model in self._models)
        return Committee(models), next(iter(informed.values()))[1]
