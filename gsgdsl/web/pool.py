"""Hands calls to worker processes, so that the server's one thread never waits for a parse.

An executor of the standard library takes several threads and locks for each call, and fails all
of them when one process dies.
"""

from __future__ import annotations

import asyncio
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Concatenate, ParamSpec, TypeVar

from gsgdsl.web.worker import LENGTH, NUDGE, Call, Desk, Outcome, WorkerFailed, framed, take
from gsgrt.base import limits
from gsgrt.base.errors import GsgError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PROGRAM = "from gsgdsl.web.worker import main; main()"
LARGEST_GROUP, LARGEST_SHARE = 8, 16  # calls at once: of several requests, and of one batch


class Worker:
    """A process that makes calls for the server. If it has ended, the next call starts another."""

    def __init__(self) -> None:
        self.process: Process | None = None
        self.holds: bytes | None = None
        self.is_nudged = False

    async def started(self) -> Process:
        if self.process is None or self.process.returncode is not None:
            # It finds modules where we do, and never in the folder that it runs in.
            own = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
            self.holds = None
            try:
                self.process = await asyncio.create_subprocess_exec(
                    *(sys.executable, "-P", "-c", PROGRAM),
                    stdin=PIPE,
                    stdout=PIPE,
                    env=os.environ | own,
                    process_group=0,
                )
            except OSError as problem:
                raise WorkerFailed(f"cannot start a worker process: {problem.strerror}") from None
        return self.process

    async def make(self, calls: list[Call]) -> list[Outcome]:
        """It may leave the later ones unmade. Cancelling it ends the process."""
        process = await self.started()
        assert process.stdin and process.stdout
        try:
            self.is_nudged = False
            process.stdin.write(framed(calls))
            (length,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
            outcomes: list[Outcome] = pickle.loads(await process.stdout.readexactly(length))
        except asyncio.IncompleteReadError:
            await self.stop()
            raise WorkerFailed("a worker process died: it may have run out of memory") from None
        except asyncio.CancelledError:
            await self.stop()
            raise
        return outcomes

    def nudge(self) -> None:
        """Has it leave its later calls unmade."""
        pipe = self.process.stdin if self.process else None
        if pipe and not (self.is_nudged or pipe.is_closing()):
            self.is_nudged = True
            pipe.write(NUDGE)

    async def call(
        self,
        function: Callable[Concatenate[Desk, Arguments], Result],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Result:
        result: Result
        ((result, problem),) = await self.make([(function, arguments)])
        if problem:
            raise problem
        return result

    def is_ready_with(self, packed: bytes) -> bool:
        return bool(self.process and self.process.returncode is None and self.holds is packed)

    async def hold(self, packed: bytes) -> None:
        await self.call(take, packed)
        self.holds = packed

    async def stop(self) -> None:
        """With any compiler that it is running."""
        process, self.process = self.process, None
        if process:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            await process.wait()


class Busy(Exception):
    """The queue is full."""


class Job:
    """The calls of one request."""

    def __init__(self, calls: list[Call]) -> None:
        self.calls, self.unbegun = calls, deque(range(len(calls)))
        self.outcomes: dict[int, Outcome] = {}
        self.done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.is_suspect = False  # it was in a group whose worker died
        self.has_yielded = False  # it has waited for a call of a batch

    def settle(self, number: int, outcome: Outcome) -> None:
        """Only bad input lets the other calls go on."""
        self.outcomes[number] = outcome
        if self.done.done():
            return
        if (problem := outcome[1]) and not isinstance(problem, GsgError):
            self.done.set_exception(problem)
        elif len(self.outcomes) == len(self.calls):
            self.done.set_result(None)


Group = list[tuple[Job, int]]  # calls, each by its number in its job


class Pool:
    """Single calls are begun in the order that they came, and batches take turns in the time that
    is left. A single call waits for at most one call of a batch. Each is made on the newest model.

    Under a backlog a worker takes several at once, since switching between processes for each
    costs a good part of a quick parse.
    """

    def __init__(self, jobs: int) -> None:
        self.workers = [Worker() for _ in range(jobs)]
        self.idle, self.singles, self.batches = list(self.workers), deque[Job](), deque[Job]()
        self.busy: dict[Worker, asyncio.Task[None]] = {}
        self.on_batches: set[Worker] = set()
        self.most_waiting = limits.QUEUE.value
        self.packed: bytes | None = None  # a model and its database

    @property
    def waiting(self) -> int:
        return len(self.singles) + len(self.batches)

    def report(self) -> dict[str, int]:
        return {
            "workers": len(self.workers),
            "busy": len(self.workers) - len(self.idle),
            "queued": self.waiting,
            "queued_sentences": len(self.singles) + sum(len(job.unbegun) for job in self.batches),
            "max_queued": self.most_waiting,
        }

    async def load(self, packed: bytes) -> None:
        """Before any call. Later, it is enough to set `packed`."""
        self.packed = packed
        await asyncio.gather(*(worker.hold(packed) for worker in self.workers))

    async def call(
        self,
        function: Callable[Concatenate[Desk, Arguments], Result],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Result:
        result: Result
        ((result, problem),) = await self.make([(function, arguments)])
        if problem:
            raise problem
        return result

    async def make(self, calls: list[Call]) -> list[Outcome]:
        """Cancelling it drops the calls that have not begun."""
        if self.packed is None:
            raise WorkerFailed("the server has no model")
        if self.waiting >= self.most_waiting:
            raise Busy(limits.QUEUE.refusal("the queue"))
        if not calls:
            return []
        job = Job(calls)
        if calls[1:]:
            self.batches.appendleft(job)
        else:
            job.has_yielded = bool(self.on_batches)
            self.singles.append(job)
        if not self.idle:
            self.nudge()
        self.wake()
        try:
            await job.done
        except BaseException:
            with suppress(ValueError):
                (self.batches if calls[1:] else self.singles).remove(job)
            self.nudge()
            raise
        return [job.outcomes[number] for number in range(len(calls))]

    def nudge(self) -> None:
        for worker in self.on_batches:
            worker.nudge()

    def wake(self) -> None:
        if self.idle and self.waiting:
            worker = self.idle.pop()
            self.busy[worker] = asyncio.create_task(self.work(worker))

    def next_singles(self) -> Group:
        """Well under its share of the backlog, since a slow call holds up the rest of its group."""
        size = min(LARGEST_GROUP, len(self.singles) // (len(self.workers) + 1))
        jobs = [self.singles.popleft()]
        while len(jobs) < size and not (jobs[0].is_suspect or self.singles[0].is_suspect):
            jobs.append(self.singles.popleft())
        return [(job, job.unbegun.popleft()) for job in jobs]

    def next_share(self) -> Group:
        job = self.batches.popleft()
        size = min(LARGEST_SHARE, len(job.unbegun) // len(self.workers))
        if self.singles or job.is_suspect or not size:
            size = 1
        group = [(job, job.unbegun.popleft()) for _ in range(size)]
        if job.unbegun:
            self.batches.append(job)
        for single in self.singles:
            single.has_yielded = True
        return group

    async def work(self, worker: Worker) -> None:
        while self.waiting and self.packed:
            # A batch goes on, however many single calls come.
            if self.batches and not (self.singles and self.singles[0].has_yielded):
                group = self.next_share()
                self.on_batches.add(worker)
            else:
                group = self.next_singles()
            self.wake()
            outcomes: list[Outcome] = []
            try:
                if not worker.is_ready_with(self.packed):
                    self.put_back(group[1:])  # since no nudge would reach them
                    del group[1:]
                    await worker.hold(self.packed)
                outcomes = await worker.make([job.calls[number] for job, number in group])
            except Exception as problem:
                for job, _ in group:
                    job.is_suspect = True
                outcomes = [] if group[1:] else [(None, problem)]
            self.on_batches.discard(worker)
            for (job, number), outcome in zip(group, outcomes, strict=False):
                job.settle(number, outcome)
            self.put_back(group[len(outcomes) :])
        self.idle.append(worker)

    def put_back(self, group: Group) -> None:
        for job, number in reversed(group):
            if job.done.done():
                continue
            if not job.calls[1:]:
                self.singles.appendleft(job)
            elif not job.unbegun:
                self.batches.append(job)
            job.unbegun.appendleft(number)
        self.wake()

    async def stop(self) -> None:
        """Any call that is left is never answered."""
        self.packed = None
        for task in self.busy.values():
            task.cancel()
        await asyncio.gather(*self.busy.values(), return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self.workers))
