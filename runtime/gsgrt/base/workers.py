"""Runs a function over items in threads, in processes or on Dask. Results keep their order."""

from __future__ import annotations

import itertools
import os
import pickle
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from gsgrt.base import extras
from gsgrt.base.errors import error
from gsgrt.base.interrupts import Stopped, stop_when
from gsgrt.base.stacks import large_stacks, with_room

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_JOBS = 1024
# Tasks under way for each worker. One slow task holds up the rest only when these run out.
AHEAD = 8


def cores() -> int:
    """That this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
    futures: Iterator[Any],
    window: int,
    result: Callable[[Any], Any] = lambda future: future.result(),
    finish: Callable[[], None] = lambda: None,
) -> Generator[Any, None, None]:
    """The results, with at most `window` futures drawn ahead. The first are drawn at once.

    When it ends or is closed, it cancels those left over and calls `finish`.
    """
    pending: deque[Any] = deque()
    failures: list[Exception] = []

    def draw() -> None:
        try:
            pending.extend(itertools.islice(futures, window - len(pending)))
        except Exception as problem:  # in the input, so it comes after the results before it
            failures.append(problem)

    def results() -> Generator[Any, None, None]:
        try:
            draw()
            yield None
            while pending:
                yield result(pending[0])
                pending.popleft()
                draw()
        finally:
            for future in pending:
                future.cancel()
            finish()
        if failures:
            raise failures[0]

    next(begun := results())
    return begun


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
        self,
        function: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Iterable[Item],
        are_short: bool = False,
    ) -> Generator[Result, None, None]:
        """Sends `shared` once to each worker, and reads only a little ahead in `items`.

        Work elsewhere begins at once, and goes on until the results are read or closed. If the
        tasks `are_short`, not even `shared` is packed until some have shown how long they take.
        """
        if self.client and items:
            return self._on_cluster(function, shared, items)
        if (jobs := min(self.jobs, cores())) == 1 or not items:
            return (function(shared, item) for item in items)
        from gsgrt.base.processes import Processes

        extras.require("loky")
        processes = Processes(function, shared, jobs - 1)

        def futures() -> Iterator[Any]:
            if not are_short:
                processes.pack()
            yield from map(processes.submit, items)
            processes.has_all = True

        return in_order(futures(), AHEAD * jobs, processes.result, processes.close)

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
        return in_order(futures, AHEAD * threads, finish=held.release)
