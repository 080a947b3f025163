"""Runs a function over items in threads, in processes or on Dask. Results keep their order."""

from __future__ import annotations

import itertools
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from gsgrt.base.errors import error
from gsgrt.base.interrupts import Stopped, stop_when, uninterrupted
from gsgrt.base.stacks import large_stacks, with_room

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_JOBS = 1024
# Tasks under way for each worker. One slow task holds up the rest only when these run out.
AHEAD = 8

_shared: Any = None  # in a worker process


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """If reading an item fails, those before it still come out."""
    batch: list[Item] = []
    try:
        for item in items:
            batch.append(item)
            if len(batch) == size:
                yield batch
                batch = []
    except Exception:
        yield batch
        raise
    if batch:
        yield batch


def in_order(
    futures: Iterator[Any], window: int, cancels: bool = True
) -> Generator[Any, None, None]:
    """The results, with at most `window` futures drawn ahead. It `cancels` those left over."""
    pending: deque[Any] = deque()
    failure: Exception | None = None
    try:
        while True:
            try:
                pending.extend(itertools.islice(futures, window - len(pending)))
            except Exception as problem:  # in the input, so it comes after the results before it
                failure = problem
            if not pending:
                break
            yield pending[0].result()
            pending.popleft()
    finally:
        for future in pending if cancels else ():
            future.cancel()
    if failure:
        raise failure


def in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Generator[Result, None, None]:
    """For work that is mostly in C, which runs without Python's lock."""
    if jobs == 1:
        yield from map(function, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    stop, failures = threading.Event(), list[Exception]()

    def run(item: Item) -> Result:
        try:
            return function(item)
        except Exception as problem:  # the items before it may be far from done
            failures.append(problem)
            stop.set()
            raise

    def submit(item: Item) -> Any:
        with large_stacks():
            return pool.submit(run, item)

    with ThreadPoolExecutor(jobs, initializer=stop_when, initargs=(stop,)) as pool:
        try:
            yield from in_order(map(submit, items), 100 * jobs)
        except Stopped:
            if not failures:
                raise
            raise failures[0] from None
        finally:
            stop.set()


def _receive(packed: bytes) -> None:
    global _shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers itself
    _shared = packed


@with_room
def _run_in_process(function: Callable[[Any, Item], Result], item: Item) -> Result:
    global _shared
    if isinstance(_shared, bytes):
        _shared = pickle.loads(_shared)
    return function(_shared, item)


@with_room
def _run_on_cluster(shared: Any, packed: bytes) -> Any:
    """Dask looks inside tuples and lists for its own tasks, so items come packed."""
    function, item = pickle.loads(packed)
    return function(shared, item)


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    client: Any = None  # a dask.distributed.Client

    def __post_init__(self) -> None:
        if not 1 <= self.jobs <= MAX_JOBS:
            raise error(f"jobs must be from 1 to {MAX_JOBS}")

    @property
    def are_elsewhere(self) -> bool:
        return bool(self.client) or self.jobs > 1

    def map(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        """Sends `shared` once to each worker, and reads only a little ahead in `items`."""
        if self.client:
            return self._on_cluster(function, shared, items)
        if self.jobs > 1:
            return self._in_processes(function, shared, items)
        return (function(shared, item) for item in items)

    def _in_processes(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        import loky  # which, unlike multiprocessing, does not run the caller's script again

        # NumPy would start a thread for each core in each worker, and no work here uses them.
        pool = loky.ProcessPoolExecutor(
            self.jobs,
            initializer=_receive,
            initargs=(pickle.dumps(shared),),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )

        def submit(item: Item) -> Any:
            with uninterrupted():  # the pool could not end a worker that it had only half started
                return pool.submit(_run_in_process, function, item)

        try:
            # Shutting down fails the futures that are left, and trips over any that is cancelled.
            yield from in_order(map(submit, items), AHEAD * self.jobs, cancels=False)
        except loky.BrokenProcessPool:
            raise error("a worker process died", hint="it may have run out of memory") from None
        finally:
            pool.shutdown(kill_workers=True)

    def _on_cluster(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        # Scattered data would be lost with its worker. A task's result is computed again.
        held = self.client.submit(pickle.loads, pickle.dumps(shared), pure=False)
        threads = max(sum(self.client.nthreads().values()), 2)
        futures = (
            self.client.submit(_run_on_cluster, held, pickle.dumps((function, item)), pure=False)
            for item in items
        )
        try:
            yield from in_order(futures, AHEAD * threads)
        finally:
            held.release()
