"""A compiled grammar, ready to be trained."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike, check_writable, write_atomically
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room
from gsgrt.base.workers import Workers
from gsgrt.databases.database import Database, opened
from gsgrt.databases.pairs import fault_of, readable
from gsgrt.dialogue.pairs import as_turns, dialogues_in
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.engine.weights import read_given, require_weights
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example, form_of, with_now
from gsgrt.inputs.follow_ups import is_later_turn, warn_of_left_out
from gsgrt.knowledge.given import read_knowledge
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.settling import settled
from gsgrt.knowledge.taught import sentence_key, with_taught
from gsgrt.loading import model_of
from gsgrt.model import Model
from gsgrt.scoring.folds import SPLITS, TAUGHT, Folds, by_groups, by_index, shape_of
from gsgrt.scoring.scores import Score
from gsgrt.trainable import Trainable

if TYPE_CHECKING:
    from gsgrt.training.given import Training


def notation_for(tables: Tables, database: PathLike | Database | None) -> Notation:
    return opened(database)._notation if tables.reads_questions and database else tables.notation


def score_fold(
    whole: Training, fold: int, folds: Folds, scoring: dict[str, Any], progress: Progress
) -> Score:
    from gsgrt.training.pipeline import train_model

    rest = readable(folds.rest(whole.examples, fold), notation_for(whole.tables, whole.database))
    model = model_of(whole.tables, train_model(replace(whole, examples=rest), Workers(), progress))
    held_out = folds.held_out(whole.examples, fold)
    return model.evaluate(held_out, **scoring, database=whole.database, progress=progress)


@methods_with_room
class Grammar(Trainable[Model]):
    """A compiled grammar, ready to train. Get one from `gsgdsl.compile`. It can be pickled."""

    def _model(self, learned: Learned) -> Model:
        return model_of(self._tables, learned)

    def crossval(
        self,
        examples: Sequence[Example],
        folds: int = 10,
        *,
        split: str = SPLITS[0],
        k: int = 1,
        min_confidence: float | None = None,
        accept_sets: bool = False,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
        **options: Any,
    ) -> Score:
        """Cross-validates: scores each fold with a model that is trained on the others.

        With the `split` "index", pair i is in fold i modulo `folds`. With "sentences", equal
        sentences are in one fold. With "shapes", so are forms that differ only in their names,
        numbers and strings. A dialogue stays in one fold, and counts as its first pair. Taught
        pairs are only trained on, unless there are no others.

        The other options are those of `Model.evaluate` and `train`. The folds run in `jobs`
        processes, or on a Dask `client`.
        """
        options |= {"k": k, "min_confidence": min_confidence, "accept_sets": accept_sets}
        options |= {"jobs": jobs, "client": client, "progress": progress, "split": split}
        return self._crossval(score_fold, examples, folds, **options)

    def _crossval(
        self, score: Callable[..., Score], examples: Sequence[Example], folds: int, **options: Any
    ) -> Score:
        scoring = {
            key: options.pop(key)
            for key in ("k", "min_confidence", "accept_sets")
            if key in options
        }
        jobs, client = options.pop("jobs", 1), options.pop("client", None)
        progress = options.pop("progress", no_progress)
        given = options.pop("taught", None), options.get("off_topic"), options.get("schema")
        examples, options["off_topic"] = with_taught(examples, *given)
        examples = with_now(examples, options.pop("now", None))
        if any(map(is_later_turn, examples)):  # those that no fold learns are still scored
            notation = self._notation_for(examples, options)
            warn_of_left_out(examples, as_turns(examples, notation)[1])
        scored = [example for example in examples if not example._is_taught] or examples
        if not 2 <= folds <= len(scored):
            raise error(f"folds must be from 2 to the number of pairs, {len(scored)}")
        division = self._divide(scored, folds, options.pop("split", SPLITS[0]), options)
        division = Folds(folds, division.of_pair + (TAUGHT,) * (len(examples) - len(scored)))
        workers = Workers(min(jobs, folds), client)
        inner = no_progress if workers.are_elsewhere else progress
        settings = {"folds": division, "scoring": scoring, "progress": inner}
        scores: list[Score] = []
        progress("Folds", 0, folds)
        function, shared, tasks = self._folds(score, examples, division, options, settings)
        with closing(workers.map(function, shared, tasks)) as results:
            for found in results:
                scores.append(found)
                progress("Folds", len(scores), folds)
        return Score(tuple(division.in_order(score.outcomes for score in scores)))

    def _notation_for(self, examples: Sequence[Example], options: dict[str, Any]) -> Notation:
        return notation_for(self._tables, options.get("database"))

    def _divide(
        self, examples: Sequence[Example], folds: int, split: str, options: dict[str, Any]
    ) -> Folds:
        if split not in SPLITS:
            raise error(f"there is no split {split}", hint=f"choose from {', '.join(SPLITS)}")
        lengths = [1] * len(examples)
        if any(map(is_later_turn, examples)):
            lengths = list(map(len, dialogues_in(examples, self._notation_for(examples, options))))
        if split == "index":
            return by_index(lengths, folds)
        # A dialogue goes by its first pair.
        firsts = [
            start
            for start, n in zip(accumulate([0, *lengths]), lengths, strict=False)
            for _ in range(n)
        ]
        if split == "sentences":
            return by_groups([sentence_key(examples[n].sentence) for n in firsts], folds, split)
        notation = self._notation_for(examples, options)
        forms = [
            Term(Kind.NAME, e.logical_form) if fault_of(e, notation) else form_of(e, notation)
            for e in examples
        ]
        known = settled(
            read_knowledge(notation, options.get("lexicon"), None, None), forms, notation
        )
        listed = {entry.symbol for entry in known.lexicon}
        shapes = [
            shape_of(form, e.sentence, listed) for form, e in zip(forms, examples, strict=True)
        ]
        return by_groups([shapes[n] for n in firsts], folds, split)

    def _folds(
        self,
        score: Any,
        examples: Sequence[Example],
        folds: Folds,
        options: dict[str, Any],
        settings: dict[str, Any],
    ) -> tuple[Any, Any, Any]:
        """The arguments of `Workers.map`."""
        return partial(score, **settings), self._training(examples, **options), range(folds.total)

    def index(
        self,
        output: PathLike,
        *,
        lexicon: Lexicon | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
    ) -> None:
        """Saves these files as one index, which opens at once. It is for a prior of weights."""
        require_weights(self._tables, "an index")
        check_writable(output)
        base = read_given(self._tables, lexicon, types, beliefs, None).base
        if not (base and base.parts):
            raise error("there is nothing to index", hint="give beliefs, types or a lexicon")
        write_atomically(output, base.pack())
