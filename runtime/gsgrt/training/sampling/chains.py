"""Learns every HDP from sentence/form pairs. The sampling itself is in csrc/training/sampler.c."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

import numpy as np

from gsgrt.base.errors import error
from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import Workers, in_threads
from gsgrt.engine.counts import install
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.knowledge.habits import learn_habits
from gsgrt.knowledge.sorts import learn_sorts
from gsgrt.training.given import Training
from gsgrt.training.sampling.alignment import start_from_alignment
from gsgrt.training.sampling.checkpoints import Checkpoints
from gsgrt.training.sampling.forests import Forests
from gsgrt.training.sampling.lending import lend_phrases
from gsgrt.training.sampling.overloads import find_overloads
from gsgrt.training.sampling.samples import Sums, name_counts, read_sums


class Sampler:
    """It is pickled without its forests, so each worker of a cluster builds its own."""

    def __init__(self, training: Training, plan: Plan) -> None:
        self.training, self.plan = training, plan
        self._forests: Forests | None = None
        self._building = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Sampler, (self.training, self.plan)

    def forests(self, progress: Progress = no_progress, jobs: int = 1) -> Forests:
        """Built once in each process, and alike in all of them."""
        with self._building, in_bulk():
            if not self._forests:
                given = self.training
                forests = Forests(given.tables, given.examples, given.knowledge, self.plan)
                forests.build(progress, jobs)
                if given.earlier:
                    install(forests.engine, given.earlier)
                    forests.engine.call("keep_estimate", forests.engine.ffi.NULL)
                elif self.plan.has("alignment"):
                    start_from_alignment(forests.engine, forests.words_and_symbols())
                self._forests = forests
            return self._forests

    def _seeds(self, chain: int, iteration: int) -> Any:
        text = f"{self.plan.seed}/{chain}/{iteration}"
        return np.frombuffer(hashlib.sha256(text.encode()).digest(), "<u4")

    def run_chain(
        self,
        chain: int,
        checkpoints: Checkpoints | None = None,
        passed: Callable[[int], None] = lambda passes: None,
    ) -> Sums:
        forests, plan = self.forests(), self.plan
        engine, lengths = forests.engine.copy(shares_forests=True), np.array(forests.lengths)
        engine.call("start_chain", int(self._seeds(chain, -1)[:2].view("<u8")[0]))
        first = checkpoints.resume(chain, engine) if checkpoints else 0
        passed(first)
        for iteration in range(first, plan.iterations):
            # NumPy promises that this generator, unlike its newer ones, will never change.
            order = np.random.RandomState(self._seeds(chain, iteration)).permutation(len(lengths))
            if not iteration:
                # Short sentences have few derivations, so they make a sound start for the rest.
                order = order[np.argsort(lengths[order], kind="stable")]
            engine.call("reseat_observations")
            pointer = engine.ffi.from_buffer("int32_t[]", order.astype(np.int32))
            engine.call("resample", pointer, len(order))
            engine.call("resample_concentrations")
            if iteration >= plan.iterations - plan.samples:
                engine.call("keep_sample")
            if checkpoints:
                checkpoints.keep_state(chain, iteration + 1, engine)
            passed(1)
        return read_sums(engine)


def run_chains(
    sampler: Sampler, workers: Workers, progress: Progress, checkpoints: Checkpoints | None
) -> Iterator[Sums]:
    """Threads share the forests."""
    plan, done, lock = sampler.plan, 0, threading.Lock()

    def passed(passes: int) -> None:
        nonlocal done
        with lock:
            done += passes
            progress("Sampling", done, plan.chains * plan.iterations)

    def run_here(chain: int) -> Sums:
        return sampler.run_chain(chain, checkpoints, passed)

    chains = range(plan.chains)
    length = read_sums(sampler.forests().engine).nbytes
    finished = [checkpoints.sums(chain, length) if checkpoints else None for chain in chains]
    waiting = [chain for chain in chains if finished[chain] is None]
    if workers.client:
        results = workers.map(Sampler.run_chain, sampler, waiting)
    else:
        results = in_threads(run_here, waiting, workers.jobs)
    with closing(results):
        for chain, kept in enumerate(finished):
            sums = next(results) if kept is None else np.frombuffer(kept)
            if workers.client or kept is not None:
                passed(plan.iterations)
            if checkpoints and kept is None:
                checkpoints.keep_sums(chain, sums.tobytes())
            yield sums


def learn_counts(
    training: Training,
    plan: Plan,
    workers: Workers,
    progress: Progress,
    checkpoints: Checkpoints | None,
) -> Learned:
    if not training.examples:
        raise error("there are no pairs to train on")
    sampler = Sampler(training, plan)
    forests = sampler.forests(progress, workers.jobs)
    knowledge, total = forests.knowledge, np.zeros(len(read_sums(forests.engine)))
    for sums in run_chains(sampler, workers, progress, checkpoints):
        total += sums
    hdps = name_counts(forests.engine, total / (plan.chains * plan.samples))
    if plan.lends(training.tables):
        lend_phrases(training.tables, hdps, {head for head, _ in forests.vocabulary.heads})
    ill_typed = [forests.forms[index] for index in forests.ill_typed]
    overloads = find_overloads(forests.engine, knowledge.signatures, ill_typed)
    forests.engine.close()  # which is most of training's memory
    listed = {entry.symbol for entry in knowledge.lexicon}
    has_sorts = plan.has("sorts") and not training.tables.weights
    return Learned(
        forests.examples,
        knowledge,
        forests.vocabulary,
        hdps,
        forests.underivable,
        forests.ill_typed,
        overloads,
        plan,
        sorts=learn_sorts(forests.forms, knowledge.beliefs, listed) if has_sorts else [],
        habits=learn_habits(forests.forms, listed),
    )
