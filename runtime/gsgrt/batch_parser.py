"""Parsing and scoring many sentences, for anything that can parse one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from gsgrt.base.deadlines import check_timeout
from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room
from gsgrt.base.workers import Workers, batches
from gsgrt.databases.database import Database, opened
from gsgrt.databases.pairs import MISSED, fault_of, readable
from gsgrt.engine.tables import Tables
from gsgrt.inputs.conllu import Trees
from gsgrt.inputs.corpus import Example, refuse_path
from gsgrt.parsing.results import ParseResult
from gsgrt.scoring.rows import judge_rows
from gsgrt.scoring.scores import Outcome, Score, judge
from gsgrt.search.derivations import Derivation
from gsgrt.search.searcher import MAX_STEPS

MAX_K = 100_000
BATCH = 64  # sentences sent to a worker at once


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
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
        timeout: float | None = None,
    ) -> ParseResult:
        """The k best forms."""

    @abstractmethod
    def _with_trees(self, trees: PathLike) -> tuple[BatchParser, Trees]:
        """The same parser, knowing the trees in this file."""

    @abstractmethod
    def _with_database(self, database: Database) -> BatchParser:
        """The same parser, with the values that the database has now."""

    def parse_many(
        self,
        sentences: Iterable[str],
        k: int = 1,
        *,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
        timeout: float | None = None,
        trees: PathLike | None = None,
        jobs: int = 1,
        client: Any = None,
    ) -> Iterator[ParseResult]:
        """What `parse` gives for each, in order, from `jobs` processes or a Dask `client`.

        It reads only a little ahead of the results, so `sentences` may be endless. `trees` is a
        CoNLL-U file, for a model that was trained with one.
        """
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
        if trees is None:
            return self._parse_many(sentences, options, workers)
        model, found = self._with_trees(trees)
        return model._parse_many(found.watch(sentences), options, workers)

    def _parse_many(
        self, sentences: Iterable[str], options: dict[str, Any], workers: Workers
    ) -> Iterator[ParseResult]:
        if not workers.are_elsewhere:
            yield from (self.parse(sentence, **options) for sentence in sentences)
            return

        def trace(sentence: str, form: str) -> Derivation | None:
            again = self.parse(sentence, **options)  # which a timeout may end elsewhere
            return next((parse.derivation for parse in again if parse.logical_form == form), None)

        run = partial(BatchParser._parse_batch, options=options)
        with closing(workers.map(run, self, batches(sentences, BATCH), are_short=True)) as results:
            for result in (result for batch in results for result in batch):
                traced = (
                    replace(parse, _trace=partial(trace, result.sentence, parse.logical_form))
                    for parse in result.parses
                )
                yield replace(result, parses=tuple(traced))

    def _parse_batch(self, sentences: list[str], options: dict[str, Any]) -> list[ParseResult]:
        return [self.parse(sentence, **options) for sentence in sentences]

    def evaluate(
        self,
        examples: Sequence[Example],
        *,
        k: int = 1,
        min_confidence: float | None = None,
        timeout: float | None = None,
        accept_sets: bool = False,
        database: PathLike | Database | None = None,
        trees: PathLike | None = None,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
    ) -> Score:
        """Judges each best parse, whose confidence is weighed against at least the k best.

        A set counts as no answer, or with `accept_sets`, as right if it holds the true form.
        With a `database`, a form is also right if it gives the true form's set of rows.
        """
        refuse_path(examples)
        readable(examples, notation := self._tables.notation, MISSED)
        outcomes = []
        sentences = (example.sentence for example in examples)
        database = None if database is None else opened(database)
        results = (self._with_database(database) if database else self).parse_many(
            sentences,
            k,
            min_confidence=min_confidence,
            timeout=timeout,
            trees=trees,
            jobs=jobs,
            client=client,
        )
        for example, result in zip(examples, results, strict=True):
            if fault_of(example, notation):
                outcome = Outcome(example, result, "unreadable pair", example.logical_form)
            else:
                outcome = judge(notation, example, result, accept_sets)
                outcome = judge_rows(outcome, notation, database) if database else outcome
            outcomes.append(outcome)
            progress("Parsing", len(outcomes), len(examples))
        return Score(tuple(outcomes))
