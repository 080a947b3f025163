"""A trained grammar."""

from __future__ import annotations

import random
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from gsgrt.answering import answer
from gsgrt.corpus import Example, read_form
from gsgrt.dependencies import Trees
from gsgrt.derivation import Derivation
from gsgrt.errors import error
from gsgrt.evaluation import Score, judge
from gsgrt.explaining import Explanation, Lesson, explain, lessons
from gsgrt.facts import chosen_weights, read_given, require_weights
from gsgrt.files import PathLike
from gsgrt.generation import Sayings
from gsgrt.imagining import imagine_pairs
from gsgrt.learned import Learned
from gsgrt.learner import Learner
from gsgrt.modelfile import write_model
from gsgrt.parsing import MAX_STEPS, Parser
from gsgrt.progress import Progress, no_progress
from gsgrt.ranking.features import DISAGREEMENTS
from gsgrt.results import Generated, ParseResult
from gsgrt.tables import Tables
from gsgrt.workers import Workers, batches

MAX_K = 100_000
BATCH = 64  # sentences sent to a worker at once


def check_k(k: int) -> None:
    if not 1 <= k <= MAX_K:
        raise error(f"k must be from 1 to {MAX_K}")


class Model(Learner):
    """Get one from `Grammar.train` or `gsgdsl.load`. Threads may share it. It can be pickled."""

    def __init__(self, tables: Tables, learned: Learned) -> None:
        super().__init__(tables, learned)
        self._learned = learned
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._tables, self._learned)

    @property
    def _parser(self) -> Parser:
        parser: Parser | None = getattr(self._local, "parser", None)
        if parser is None:
            parser = self._local.parser = Parser(self._tables, self._learned)
        return parser

    @property
    def underivable(self) -> list[Example]:
        """The training pairs that have no derivation. Only the prior learned from them."""
        return [self._learned.examples[index] for index in self._learned.underivable]

    @property
    def ill_typed(self) -> list[Example]:
        """The training pairs whose forms break the types. They were trained on all the same."""
        return [self._learned.examples[index] for index in self._learned.ill_typed]

    @property
    def overloads(self) -> list[str]:
        """Signatures that were added to the types, because many training forms need each."""
        return [str(signature) for signature in self._learned.overloads]

    @property
    def examples(self) -> list[Example]:
        """The pairs that it was trained on."""
        return list(self._learned.examples)

    def with_knowledge(
        self,
        *,
        lexicon: PathLike | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
        index: PathLike | None = None,
        prior: str | None = None,
        type_weight: float | None = None,
        belief_weight: float | None = None,
    ) -> Model:
        """The same model with these in place of its own. Its grammar has a prior of weights.

        `prior` is "uniform", "types" or "beliefs".
        """
        tables, known = self._tables, self._learned.knowledge
        require_weights(tables, "changing a model's knowledge")
        present = known.weights or tuple(tables.weights)
        weights = chosen_weights(present, prior, (type_weight, belief_weight))
        base = known.merged(read_given(tables, lexicon, types, beliefs, index)).base
        return Model(
            tables, replace(self._learned, knowledge=replace(known, base=base, weights=weights))
        )

    def parse(
        self,
        sentence: str,
        k: int = 1,
        *,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
    ) -> ParseResult:
        """The k most probable forms, or none if the best has less than `min_confidence`.

        That is 0 by default, unless the grammar has an `abstain` line and the model ranks again.
        """
        check_k(k)
        if min_confidence is None:
            min_confidence = self._tables.abstain * self._learned.is_ranked
        if not 1 <= max_steps < 2**62:
            raise error("max_steps must be at least 1, and below 2**62")
        return answer(lambda: self._parser, sentence, k, max_steps, min_confidence)

    def parse_many(
        self,
        sentences: Iterable[str],
        k: int = 1,
        *,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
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
        options: dict[str, Any] = {"k": k, "min_confidence": min_confidence, "max_steps": max_steps}
        check_k(k)
        if trees is None:
            return self._parse_many(sentences, options, workers)
        if DISAGREEMENTS not in self._learned.feature_weights:
            raise error("the model has not learned to use trees", hint="train it with --trees")
        found = Trees(trees, self._tables.splitter)
        knowledge = replace(self._learned.knowledge, trees=found.heads)
        model = Model(self._tables, replace(self._learned, knowledge=knowledge))
        return model._parse_many(found.watch(sentences), options, workers)

    def _parse_many(
        self, sentences: Iterable[str], options: dict[str, Any], workers: Workers
    ) -> Iterator[ParseResult]:
        if not workers.are_elsewhere:
            yield from (self.parse(sentence, **options) for sentence in sentences)
            return

        def trace(sentence: str, rank: int) -> Derivation | None:
            return self.parse(sentence, **options)[rank].derivation

        run = partial(Model._parse_batch, options=options)
        with closing(workers.map(run, self, batches(sentences, BATCH))) as results:
            for result in (result for batch in results for result in batch):
                traced = (
                    replace(parse, _trace=partial(trace, result.sentence, rank))
                    for rank, parse in enumerate(result.parses)
                )
                yield replace(result, parses=tuple(traced))

    def _parse_batch(self, sentences: list[str], options: dict[str, Any]) -> list[ParseResult]:
        return [self.parse(sentence, **options) for sentence in sentences]

    def generate(self, logical_form: str, k: int = 1) -> list[Generated]:
        """The k most probable sentences. There are none if the grammar cannot say the form."""
        check_k(k)
        return Sayings(self._parser, read_form(self._tables.notation, logical_form)).most_probable(
            k
        )

    def sample(self, logical_form: str, k: int = 1, *, seed: int = 0) -> list[Generated]:
        """Draws k sentences for the form. Any that runs past 100 words is left out."""
        check_k(k)
        sayings = Sayings(self._parser, read_form(self._tables.notation, logical_form))
        rng = random.Random(f"{seed}/{logical_form}")
        return list(filter(None, (sayings.sample(rng) for _ in range(k))))

    def sample_pairs(self, count: int, *, seed: int = 0) -> list[Example]:
        """Draws well-typed forms from the prior, and a sentence for each."""
        return imagine_pairs(self._parser, count, random.Random(seed))

    def explain(self, sentence: str, logical_form: str | None = None) -> Explanation:
        """The best parse's derivation, and beside it the given form's, or where that gets stuck."""
        return explain(self._parser, sentence, logical_form)

    def lessons(self) -> list[Lesson]:
        """The phrases and rule probabilities that it has learned."""
        return lessons(self._parser)

    def evaluate(
        self,
        examples: Sequence[Example],
        *,
        k: int = 1,
        min_confidence: float | None = None,
        accept_sets: bool = False,
        trees: PathLike | None = None,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
    ) -> Score:
        """Judges each best parse, whose confidence is weighed against at least the k best.

        A set counts as no answer, or with `accept_sets`, as right if it holds the true form.
        """
        outcomes = []
        sentences = (example.sentence for example in examples)
        results = self.parse_many(
            sentences, k, min_confidence=min_confidence, trees=trees, jobs=jobs, client=client
        )
        for example, result in zip(examples, results, strict=True):
            outcomes.append(judge(self._tables.notation, example, result, accept_sets))
            progress("Parsing", len(outcomes), len(examples))
        return Score(tuple(outcomes))

    def save(self, path: PathLike) -> None:
        write_model(path, self._tables.sources, self._learned)
