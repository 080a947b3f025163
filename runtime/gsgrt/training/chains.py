"""Learns every HDP from sentence/form pairs. The sampling itself is in csrc/training/sampler.c."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from gsgrt.base.errors import error
from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import Workers, in_threads
from gsgrt.databases.database import Database
from gsgrt.engine.counts import Hdp, install
from gsgrt.engine.parameters import Learned
from gsgrt.engine.settings import Settings
from gsgrt.engine.tables import Tables
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import learn_habits
from gsgrt.knowledge.sorts import learn_sorts
from gsgrt.search.searcher import Searcher
from gsgrt.training.alignment import start_from_alignment
from gsgrt.training.checkpoints import Checkpoints
from gsgrt.training.derivations import best_derivations, wording_of
from gsgrt.training.forests import Forests
from gsgrt.training.overloads import find_overloads
from gsgrt.training.samples import Sums, name_counts, read_sums
from gsgrt.training.senses import drop_stray_senses
from gsgrt.training.span_scores import learn_span_scores


@dataclass
class Training:
    """All that decides a model. With `earlier` counts, chains start from what those favour."""

    tables: Tables
    examples: Sequence[Example]
    knowledge: Knowledge
    settings: Settings
    earlier: dict[str, Hdp] | None = None
    database: Database | None = None
    second: Tables | None = None  # a grammar that learns from the same pairs, to vote

    def __post_init__(self) -> None:
        self._forests: Forests | None = None
        self._building = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Training, tuple(getattr(self, field.name) for field in fields(self))

    def fingerprint(self) -> bytes:
        given = self.tables.fingerprint, self.examples, self.knowledge, self.settings, self.earlier
        marks = [example.marks for example in self.examples]
        return hashlib.sha256(ascii((given, marks)).encode()).digest()

    def forests(self, progress: Progress = no_progress, jobs: int = 1) -> Forests:
        """Built once in each process, and alike in all of them."""
        with self._building, in_bulk():
            if not self._forests:
                refinements = self.settings.refinements
                forests = Forests(self.tables, self.examples, self.knowledge, refinements)
                forests.build(progress, jobs)
                if self.earlier:
                    install(forests.engine, self.earlier)
                    forests.engine.call("keep_estimate", forests.engine.ffi.NULL)
                elif "alignment" in refinements:
                    start_from_alignment(forests.engine, forests.words_and_symbols())
                self._forests = forests
            return self._forests

    def drop_forests(self) -> None:
        """They are most of training's memory, so they do not wait for the cycle collector."""
        if self._forests:
            self._forests.engine.close()
        self._forests = None

    def _seeds(self, chain: int, iteration: int) -> Any:
        text = f"{self.settings.seed}/{chain}/{iteration}"
        return np.frombuffer(hashlib.sha256(text.encode()).digest(), "<u4")

    def run_chain(
        self,
        chain: int,
        checkpoints: Checkpoints | None = None,
        passed: Callable[[int], None] = lambda passes: None,
    ) -> Sums:
        forests, settings = self.forests(), self.settings
        engine, lengths = forests.engine.copy(shares_forests=True), np.array(forests.lengths)
        engine.call("start_chain", int(self._seeds(chain, -1)[:2].view("<u8")[0]))
        first = checkpoints.resume(chain, engine) if checkpoints else 0
        passed(first)
        for iteration in range(first, settings.iterations):
            # NumPy promises that this generator, unlike its newer ones, will never change.
            order = np.random.RandomState(self._seeds(chain, iteration)).permutation(len(lengths))
            if not iteration:
                # Short sentences have few derivations, so they make a sound start for the rest.
                order = order[np.argsort(lengths[order], kind="stable")]
            engine.call("reseat_observations")
            pointer = engine.ffi.from_buffer("int32_t[]", order.astype(np.int32))
            engine.call("resample", pointer, len(order))
            engine.call("resample_concentrations")
            if iteration >= settings.iterations - settings.samples:
                engine.call("keep_sample")
            if checkpoints:
                checkpoints.keep_state(chain, iteration + 1, engine)
            passed(1)
        return read_sums(engine)


def run_chains(
    training: Training, workers: Workers, progress: Progress, checkpoints: Checkpoints | None
) -> Iterator[Sums]:
    """Threads share the forests. Each worker of a cluster builds its own."""
    settings, done, lock = training.settings, 0, threading.Lock()

    def passed(passes: int) -> None:
        nonlocal done
        with lock:
            done += passes
            progress("Sampling", done, settings.chains * settings.iterations)

    def run_here(chain: int) -> Sums:
        return training.run_chain(chain, checkpoints, passed)

    chains = range(settings.chains)
    length = read_sums(training.forests().engine).nbytes
    finished = [checkpoints.sums(chain, length) if checkpoints else None for chain in chains]
    waiting = [chain for chain in chains if finished[chain] is None]
    if workers.client:
        results = workers.map(Training.run_chain, training, waiting)
    else:
        results = in_threads(run_here, waiting, workers.jobs)
    with closing(results):
        for chain, kept in enumerate(finished):
            sums = next(results) if kept is None else np.frombuffer(kept)
            if workers.client or kept is not None:
                passed(settings.iterations)
            if checkpoints and kept is None:
                checkpoints.keep_sums(chain, sums.tobytes())
            yield sums


def learn_counts(
    training: Training, workers: Workers, progress: Progress, checkpoints: Checkpoints | None
) -> Learned:
    tables, settings = training.tables, training.settings
    if not training.examples:
        raise error("there are no pairs to train on")
    forests = training.forests(progress, workers.jobs)
    knowledge = forests.knowledge
    total = np.zeros(len(read_sums(forests.engine)))
    for sums in run_chains(training, workers, progress, checkpoints):
        total += sums
    hdps = name_counts(forests.engine, total / (settings.chains * settings.samples))
    if "senses" in settings.refinements:
        listed = zip(forests.phrases, forests.lexicon, strict=True)
        entries = {(text.words, entry.symbol) for text, entry in listed}
        drop_stray_senses(tables, hdps, forests.vocabulary.words, entries)
    ill_typed = [forests.forms[index] for index in forests.ill_typed]
    overloads = find_overloads(forests.engine, knowledge.signatures, ill_typed)
    sorts, given = [], {entry.symbol for entry in knowledge.lexicon}
    if "sorts" in settings.refinements and not tables.weights:
        sorts = learn_sorts(forests.forms, knowledge.beliefs, given)
    return Learned(
        forests.examples,
        knowledge,
        forests.vocabulary,
        hdps,
        forests.underivable,
        forests.ill_typed,
        overloads,
        settings.refinements,
        settings.scoring,
        sorts=sorts,
        habits=learn_habits(forests.forms, given),
    )


@in_bulk()
def learn(
    training: Training, workers: Workers, progress: Progress, checkpoints: Checkpoints | None
) -> Learned:
    tables, settings = training.tables, training.settings
    learned = learn_counts(training, workers, progress, checkpoints)
    training.drop_forests()
    if encoder := learned.knowledge.encoder:
        from gsgrt.training.remembering import remember

        learned.vectors = remember(tables, learned, encoder, progress)
    has_spans = "spans" in settings.refinements and not tables.weights
    if has_spans or "calibration" in settings.refinements:
        searcher = Searcher(tables, learned)
        derived = list(best_derivations(searcher, progress))
        learned.wording = wording_of(derived, tables.stopwords)
        if has_spans:
            learned.spans = learn_span_scores(searcher, derived, settings, progress)
    return learned
