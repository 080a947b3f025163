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
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

from gsgdsl.web.worker import LENGTH, Call, Desk, Outcome, WorkerFailed, framed, take

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PROGRAM = "from gsgdsl.web.worker import main; main()"
LARGEST_GROUP = 8


class Worker:
    """A process that makes calls for the server. If it has ended, the next call starts another."""

    def __init__(self) -> None:
        self.process: Process | None = None
        self.holds: bytes | None = None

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

    async def hold(self, packed: bytes) -> None:
        await self.started()
        if self.holds is not packed:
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


class Waiting(NamedTuple):
    call: Call
    outcome: asyncio.Future[Outcome]
    is_suspect: bool = False  # it was in a group whose worker died


class Pool:
    """Calls are begun in the order that they came, each on the newest model.

    Under a backlog a worker takes several at once, since switching between processes for each
    costs a good part of a quick parse.
    """

    def __init__(self, jobs: int) -> None:
        self.workers = [Worker() for _ in range(jobs)]
        self.idle, self.waiting = list(self.workers), deque[Waiting]()
        self.busy: dict[Worker, asyncio.Task[None]] = {}
        self.packed: bytes | None = None  # a model and its database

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
        if self.packed is None:
            raise WorkerFailed("the server has no model")
        outcome = asyncio.get_running_loop().create_future()
        self.waiting.append(Waiting((function, arguments), outcome))
        self.wake()
        result: Result
        result, problem = await outcome
        if problem:
            raise problem
        return result

    def wake(self) -> None:
        if self.idle:
            worker = self.idle.pop()
            self.busy[worker] = asyncio.create_task(self.work(worker))

    def next_group(self) -> list[Waiting]:
        """Well under its share of the backlog, since a slow call holds up the rest of its group."""
        size = min(LARGEST_GROUP, len(self.waiting) // (len(self.workers) + 1))
        group = [self.waiting.popleft()]
        while len(group) < size and not (group[0].is_suspect or self.waiting[0].is_suspect):
            group.append(self.waiting.popleft())
        return group

    async def work(self, worker: Worker) -> None:
        while self.waiting and self.packed:
            group = self.next_group()
            outcomes: list[Outcome] = []
            try:
                await worker.hold(self.packed)
                outcomes = await worker.make([one.call for one in group])
            except Exception as problem:
                if group[1:]:
                    group = [one._replace(is_suspect=True) for one in group]
                else:
                    outcomes = [(None, problem)]
            for one, outcome in zip(group, outcomes, strict=False):
                if not one.outcome.cancelled():
                    one.outcome.set_result(outcome)
            for one in reversed(group[len(outcomes) :]):
                self.waiting.appendleft(one)
                self.wake()
        self.idle.append(worker)

    async def stop(self) -> None:
        """Any call that is left is never answered."""
        self.packed = None
        for task in self.busy.values():
            task.cancel()
        await asyncio.gather(*self.busy.values(), return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self.workers))
