"""Parsing and scoring many sentences, for anything that can parse one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, Any

from gsgrt.base.deadlines import check_timeout
from gsgrt.base.errors import error, located
from gsgrt.base.files import PathLike
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room
from gsgrt.dialogue.pairs import Dialogue, dialogues_in
from gsgrt.engine.tables import Tables
from gsgrt.inputs.context import Context, Request, read_context
from gsgrt.inputs.corpus import NULL, Example, refuse_path, with_now
from gsgrt.parsing.results import ParseResult
from gsgrt.search.derivations import Derivation
from gsgrt.search.searcher import MAX_STEPS

if TYPE_CHECKING:
    from gsgrt.base.workers import Workers
    from gsgrt.databases.database import Database
    from gsgrt.inputs.conllu import Trees
    from gsgrt.scoring.scores import Score

MAX_K = 100_000
BATCH = 64  # sentences sent to a worker at once

Answered = tuple[Request, ParseResult]


def check_k(k: int) -> None:
    if not 1 <= k <= MAX_K:
        raise error(f"k must be from 1 to {MAX_K}")


@methods_with_room
class BatchParser(ABC):
    _tables: Tables

    @abstractmethod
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
        """The k best forms."""

    @abstractmethod
    def _check(self, context: Context) -> None:
        """Raises `GsgError` if it cannot use the context."""

    @abstractmethod
    def _with_trees(self, trees: PathLike) -> tuple[BatchParser, Trees]:
        """The same parser, knowing the trees in this file."""

    @abstractmethod
    def _with_database(self, database: Database) -> BatchParser:
        """The same parser, with the values that the database has now."""

    def _as_forms(self, examples: Sequence[Example]) -> Sequence[Example]:
        """With any instances as its own forms would have them."""
        return examples

    def parse_many(
        self,
        sentences: Iterable[str],
        k: int = 1,
        *,
        context: Mapping[str, Any] | None = None,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
        timeout: float | None = None,
        trees: PathLike | None = None,
        jobs: int = 1,
        client: Any = None,
    ) -> Iterator[ParseResult]:
        """What `parse` gives for each, in order, from `jobs` processes or a Dask `client`.

        It reads only a little ahead of the results, so `sentences` may be endless. They all have
        the one `context`. `trees` is a CoNLL-U file, for a model that was trained with one.
        """
        from gsgrt.base.workers import Workers

        if isinstance(sentences, str):
            raise error("parse_many takes several sentences", hint="for one, call parse")
        workers = Workers(jobs, client)
        options = {
            "k": k,
            "min_confidence": min_confidence,
            "max_steps": max_steps,
            "timeout": timeout,
        }
        check_k(k)
        check_timeout(timeout)
        given = read_context(context) or {}
        parser = self
        if trees is not None:
            parser, known = self._with_trees(trees)
            sentences = known.watch(sentences)
        return parser._parse_dialogues(([Request(s, given)] for s in sentences), options, workers)

    def _parse_dialogues(
        self, dialogues: Iterable[Dialogue], options: dict[str, Any], workers: Workers
    ) -> Iterator[ParseResult]:
        from gsgrt.base.workers import batches

        if not workers.are_elsewhere:
            yield from (r for own in dialogues for _, r in self._parse_batch([own], options))
            return

        def trace(turn: Request, form: str) -> Derivation | None:
            again = self._parse_turn(turn, options)  # which a timeout may end elsewhere
            return next((parse.derivation for parse in again if parse.logical_form == form), None)

        run = partial(BatchParser._parse_batch, options=options)
        with closing(workers.map(run, self, batches(dialogues, BATCH), are_short=True)) as results:
            for turn, result in (answered for batch in results for answered in batch):
                traced = (
                    replace(parse, _trace=partial(trace, turn, parse.logical_form))
                    for parse in result.parses
                )
                yield replace(result, parses=tuple(traced))

    def _parse_batch(self, dialogues: list[Dialogue], options: dict[str, Any]) -> list[Answered]:
        answered = []
        for dialogue in dialogues:
            previous = dialogue[0].context.get("previous")
            for sentence, context in dialogue:
                turn = Request(sentence, context | {"previous": previous or ""})
                answered.append((turn, result := self._parse_turn(turn, options)))
                previous = result._form_so_far or previous
        return answered

    def _parse_turn(self, turn: Request, options: dict[str, Any]) -> ParseResult:
        return self.parse(turn.sentence, context=turn.context, **options)

    def evaluate(
        self,
        examples: Sequence[Example],
        *,
        k: int = 1,
        min_confidence: float | None = None,
        timeout: float | None = None,
        now: str | datetime | None = None,
        accept_sets: bool = False,
        database: PathLike | Database | None = None,
        trees: PathLike | None = None,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
    ) -> Score:
        """Judges each best parse, whose confidence is weighed against at least the k best.

        A set counts as no answer, or with `accept_sets`, as right if it holds the true form.
        With a `database`, a form is also right if it gives the true form's set of rows. A turn
        that follows the pair before it gets the parser's own last answer as `previous`. A
        sentence whose form is null should get no answer.
        """
        from gsgrt.base.workers import Workers
        from gsgrt.databases.database import opened
        from gsgrt.databases.pairs import MISSED, fault_of, readable
        from gsgrt.scoring.rows import judge_rows
        from gsgrt.scoring.scores import Outcome, Score, as_answer, judge

        refuse_path(examples)
        examples, notation = self._as_forms(examples), self._tables.notation
        readable([example for example in examples if not example._is_null], notation, MISSED)
        check_k(k)
        check_timeout(timeout)
        outcomes, database = [], None if database is None else opened(database)
        parser = self._with_database(database) if database else self
        if trees is not None:
            parser, known = parser._with_trees(trees)
            list(known.watch(example.sentence for example in examples))
        options = {"k": k, "min_confidence": min_confidence, "timeout": timeout}
        for example in (example for example in examples if example.context):
            with located(example.place):
                self._check(example.context or {})
        dialogues = dialogues_in(with_now(examples, now), notation)
        results = parser._parse_dialogues(dialogues, options, Workers(jobs, client))
        for example, result in zip(examples, results, strict=True):
            if example._is_null and not (result and result[0].logical_form == NULL):
                outcome = Outcome(example, result, "should get no answer" * bool(result), NULL)
            elif fault_of(example, notation):
                outcome = Outcome(example, result, "unreadable pair", example.logical_form)
            else:
                outcome = judge(
                    notation, example, as_answer(notation, example, result), accept_sets
                )
                outcome = judge_rows(outcome, notation, database) if database else outcome
            outcomes.append(outcome)
            progress("Parsing", len(outcomes), len(examples))
        return Score(tuple(outcomes))
