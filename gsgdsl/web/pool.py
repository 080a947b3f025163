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
from collections.abc import Callable
from contextlib import suppress
from typing import Concatenate, ParamSpec, TypeVar

from gsgdsl.web.worker import LENGTH, Desk, WorkerFailed, framed, take

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PROGRAM = "from gsgdsl.web.worker import main; main()"


class Worker:
    """A process that makes one call at a time. If it has ended, the next call starts another."""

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

    async def call(
        self,
        function: Callable[Concatenate[Desk, Arguments], Result],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Result:
        """Cancelling it ends the process."""
        process = await self.started()
        assert process.stdin and process.stdout
        result: Result
        try:
            process.stdin.write(framed((function, arguments)))
            (length,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
            result, problem = pickle.loads(await process.stdout.readexactly(length))
        except asyncio.IncompleteReadError:
            await self.stop()
            raise WorkerFailed("a worker process died: it may have run out of memory") from None
        except asyncio.CancelledError:
            await self.stop()
            raise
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


class Pool:
    """Calls take their turns in the order that they came, each on the newest model."""

    def __init__(self, jobs: int) -> None:
        self.workers = [Worker() for _ in range(jobs)]
        self.idle, self.turns = list(self.workers), asyncio.Semaphore(jobs)
        self.packed: bytes | None = None  # a model and its database

    async def load(self, packed: bytes) -> None:
        """Before any call. Later, it is enough to set `packed`."""
        self.packed = packed
        await asyncio.gather(*(worker.hold(packed) for worker in self.workers))

    async def call(
        self,
        function: Callable[Concatenate[Desk, Arguments], Result],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Result:
        async with self.turns:
            if self.packed is None:
                raise WorkerFailed("the server has no model")
            worker = self.idle.pop()
            try:
                await worker.hold(self.packed)
                return await worker.call(function, *arguments, **options)
            finally:
                self.idle.append(worker)

    async def stop(self) -> None:
        self.packed = None
        await asyncio.gather(*(worker.stop() for worker in self.workers))
