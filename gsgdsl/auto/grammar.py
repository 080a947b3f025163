"""`auto` in the place of a grammar: it writes one for the pairs that it is trained on."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

from gsgdsl.auto.choosing import Files, as_frames, write_grammar
from gsgdsl.auto.notations import find_notation, notation_of
from gsgdsl.auto.queries import grammar_of
from gsgdsl.auto.sql import are_sql
from gsgdsl.auto.sql.schema import find_spec, readable_pairs
from gsgdsl.language.syntax.gather import gather, gather_text
from gsgdsl.toolchain.driver import tables_of
from gsgrt.base.errors import GsgWarning
from gsgrt.base.files import PathLike
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room
from gsgrt.databases.database import opened
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations import Notation
from gsgrt.grammar import Grammar, score_fold
from gsgrt.inputs.corpus import Example, read_pairs, with_now
from gsgrt.knowledge.taught import with_taught
from gsgrt.model import Model
from gsgrt.scoring.folds import Folds
from gsgrt.scoring.scores import Score
from gsgrt.training.given import Training


def grammar_for(
    examples: Sequence[Example], options: dict[str, Any], progress: Progress
) -> tuple[Grammar, Sequence[Example]]:
    """With the pairs to train it on."""
    if options.get("database") is not None:
        options["database"] = opened(options["database"])  # once, for training too
    text, examples, second = write_grammar(
        examples, Files(*map(options.get, Files._fields)), progress
    )
    progress("Compiling", 0, 0)
    grammar = Grammar(tables_of(gather_text(text)))
    grammar._second_tables = grammar_of(second)._tables if second else None
    return grammar, examples


def score_task(_: None, task: tuple[Training, int], **settings: Any) -> Score:
    return score_fold(*task, **settings)


@methods_with_room
class AutoGrammar(Grammar):
    def __init__(self) -> None:
        self._earlier = None

    @property
    def _tables(self) -> Tables:  # type: ignore[override]
        return tables_of(gather("auto"))  # which fails, and says what to do

    def read_examples(self, path: PathLike, *more: PathLike) -> list[Example]:
        return read_pairs([path, *more])

    def train(self, examples: Sequence[Example], **options: Any) -> Model:
        progress = options.get("progress", no_progress)
        given = options.pop("taught", None), options.get("off_topic"), options.get("schema")
        examples, options["off_topic"] = with_taught(examples, *given)
        grammar, examples = grammar_for(with_now(examples, options.get("now")), options, progress)
        return grammar.train(examples, **options)

    def _notation_for(self, examples: Sequence[Example], options: dict[str, Any]) -> Notation:
        if are_sql(examples):
            database = options.get("database")
            return notation_of(find_spec(examples, None if database is None else opened(database)))
        spec = find_notation(examples)
        return notation_of(as_frames(spec, examples) or spec)

    def _folds(
        self,
        score: Any,
        examples: Sequence[Example],
        folds: Folds,
        options: dict[str, Any],
        settings: dict[str, Any],
    ) -> tuple[Any, Any, Any]:
        """Each fold has the grammar of its own training pairs."""

        def task(fold: int) -> tuple[Training, int]:
            rest = folds.rest(examples, fold)
            with warnings.catch_warnings(action="ignore" if fold else None, category=GsgWarning):
                grammar, rewritten = grammar_for(rest, options, no_progress)
                if len(rewritten) < len(rest):
                    rest = readable_pairs(rest, options.get("database"), fate="")
                by_id = dict(zip(map(id, rest), rewritten, strict=True))
                pairs = [
                    e if n == fold else by_id.get(id(e), e)
                    for n, e in zip(folds.of_pair, examples, strict=True)
                ]
                return grammar._training(pairs, **options), fold

        return partial(score_task, **settings), None, map(task, range(folds.total))
