"""Shares tasks between this process and others, which start only once they would pay.

This process takes tasks all along, and another gets none until it is ready. So no result waits
for a process to start, and a short run starts none.
"""

from __future__ import annotations

import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from time import process_time
from typing import Any

from gsgrt.base.errors import error
from gsgrt.base.interrupts import uninterrupted
from gsgrt.base.stacks import large_stacks, with_room

# The CPU time that must be left. A process takes 0.4 s to get ready, and costs this one 0.07 s.
START_SECONDS = 0.8
GLANCE_SECONDS = 0.05

_job: Any = None  # in another process: the function, and what all of its calls share


def _receive(packed: bytes) -> None:
    global _job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers itself
    _job = packed


@with_room
def _get_ready() -> None:
    global _job
    if isinstance(_job, bytes):
        _job = pickle.loads(_job)


@with_room
def _run(item: Any) -> Any:
    _get_ready()
    return _job[0](_job[1], item)


class Processes:
    """Only the thread that made it may call it."""

    def __init__(self, function: Callable[[Any, Any], Any], shared: Any, others: int) -> None:
        self.job, self.others = (function, shared), others
        self.packed: bytes | None = None
        self.waiting: deque[tuple[Future[Any], Any]] = deque()
        self.change = threading.Condition()
        self.closing = threading.Event()
        self.has_all = False  # of the tasks
        self.last_end = process_time()
        self.done, self.seconds = 0, 0.0  # of the tasks that ran here
        self.pool: Any = None
        self.feeders: list[threading.Thread] = []
        self.starter = threading.Thread(target=self._start_when_it_pays, daemon=True)

    def pack(self) -> None:
        """Between tasks, since one may change what it shares. No process can start before this."""
        self.packed = with_room(pickle.dumps)(self.job)
        self.starter.start()

    def submit(self, item: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()  # only `close` ends it
        with self.change:
            self.waiting.append((future, item))
            self.change.notify_all()
        return future

    def result(self, wanted: Future[Any]) -> Any:
        while not wanted.done() and self.run_here():
            if self.packed is None and self.would_pay():
                self.pack()
        return wanted.result()

    def run_here(self) -> bool:
        """Whether a task was waiting."""
        with self.change:
            if not self.waiting:
                return False
            future, item = self.waiting.popleft()
        began = self.last_end = process_time()
        try:
            future.set_result(self.job[0](self.job[1], item))
        except Exception as problem:  # which comes after the results before it
            future.set_exception(problem)
        self.last_end = process_time()
        self.done, self.seconds = self.done + 1, self.seconds + self.last_end - began
        return True

    def would_pay(self) -> bool:
        """A task takes as long as those before it. With none to go by, it takes as long as the
        present work has, once that is long. Input that has not ended goes on for as long again."""
        each = self.seconds / self.done if self.done else process_time() - self.last_end
        if not self.done and each < START_SECONDS:
            return False
        return len(self.waiting) * each + self.seconds * (not self.has_all) >= START_SECONDS

    def close(self) -> None:
        self.closing.set()
        with self.change:
            self.change.notify_all()
        if self.starter.ident:
            self.starter.join()  # the pool could not end a process that it had only half started
        if self.pool:
            self.pool.shutdown(kill_workers=True)  # which fails the tasks that it still has
        for feeder in self.feeders:
            feeder.join()

    def _start_when_it_pays(self) -> None:
        while not self.would_pay():
            if self.closing.wait(GLANCE_SECONDS):
                return
        import loky  # which, unlike multiprocessing, does not run the caller's script again

        # If the system has no more processes or threads to give, this one does the work.
        with suppress(OSError, RuntimeError), uninterrupted(), large_stacks():
            # NumPy would start a thread for each core in each process, and no work here uses them.
            self.pool = loky.ProcessPoolExecutor(
                self.others,
                initializer=_receive,
                initargs=(self.packed,),
                env={"OPENBLAS_NUM_THREADS": "1"},
            )
            # A second task spares a process the wait for its next, unless few are left to share.
            for least in (1, 2 * self.others + 2):
                for _ in range(self.others):
                    ready = self.pool.submit(_get_ready)
                    feeder = threading.Thread(target=self._feed, args=(ready, least), daemon=True)
                    feeder.start()
                    self.feeders.append(feeder)

    def _feed(self, ready: Future[None], least: int) -> None:
        """Sends one task at a time, while at least so many are waiting."""
        import loky

        if ready.exception():
            return
        while True:
            with self.change:
                self.change.wait_for(lambda: self.closing.is_set() or len(self.waiting) >= least)
                if self.closing.is_set():
                    return
                future, item = self.waiting.popleft()
            try:
                future.set_result(self.pool.submit(_run, item).result())
            except loky.BrokenProcessPool:
                hint = "it may have run out of memory"
                future.set_exception(error("a worker process died", hint=hint))
            except BaseException as problem:
                future.set_exception(problem)
