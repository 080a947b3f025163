"""Listens on an address, and runs the routes and their workers until it is told to stop."""

from __future__ import annotations

import asyncio
import errno
import ipaddress
import os
import pickle
import signal
import socket
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Self

import uvicorn

from gsgdsl.web.chat.completions import Completions
from gsgdsl.web.chat.pair_log import PairLog
from gsgdsl.web.connection import IDLE_SECONDS, Connection
from gsgdsl.web.page_routes import PageRoutes
from gsgdsl.web.pool import Pool
from gsgdsl.web.routes import Routes
from gsgdsl.web.workbench.watching import Folder, Workbench
from gsgdsl.web.worker import WorkerFailed
from gsgrt.base import limits
from gsgrt.base.errors import error
from gsgrt.databases.database import Database
from gsgrt.model import Model

if TYPE_CHECKING:
    from gsgdsl.web.chat.fallback import Fallback

MOST_JOBS = 8  # by default, since each has its own copy of the model
BACKLOG = 2048
SECONDS_TO_FINISH = 30


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def listen(host: str, port: int, shown: str, writes: bool) -> socket.socket:
    """A name with both kinds of address, such as localhost, gets its IPv4 one."""
    try:
        found = socket.getaddrinfo(
            host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )
        family, kind, protocol, _, address = min(found, key=lambda one: one[0] != socket.AF_INET)
        if writes and not ipaddress.ip_address(address[0]).is_loopback:
            hint = "leave out --host, and reach it from elsewhere through an SSH tunnel"
            raise error("--write would let anyone on the network change the data", hint=hint)
        # With its protocol named, asyncio turns Nagle's delay off for each connection.
        listener = socket.socket(family, kind, protocol)
        try:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(address)
            listener.listen(BACKLOG)
        except OSError:
            listener.close()
            raise
        return listener
    except (OSError, UnicodeError) as problem:
        hint = "--host takes a name or an address of this machine, with no port"
        if getattr(problem, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            hint = "choose another with --port, or 0 for any that is free"
        cause = getattr(problem, "strerror", "it is not a host's name")
        raise error(f"cannot listen on {shown}:{port}: {cause}", hint=hint) from None


class Server:
    """Serves a model, or the workbench of a project's folder."""

    def __init__(
        self,
        served: Model | Folder,
        host: str,
        port: int,
        database: Database | None = None,
        timeout: float | None = None,
        jobs: int | None = None,
        min_confidence: float | None = None,
        fallback: Fallback | None = None,
        log: Path | None = None,
    ) -> None:
        _ = limits.REQUEST.value, limits.CHAT.value  # so that a wrong setting fails at once
        self.fallback, pairs = fallback, PairLog(log) if log else None
        self.packed, self.bench = None, None
        if isinstance(served, Model):
            if database:
                served._with_database(database)  # so that it fails at once
            self.packed = pickle.dumps((served, database))
            self.pool = Pool(jobs or min(usable_cores(), MOST_JOBS))
        else:
            self.pool = Pool(jobs or 1)
            self.bench = Workbench(served, self.pool, database)
        host = host.removeprefix("[").removesuffix("]")
        shown = f"[{host}]" if ":" in host else host
        self.listener = listen(host, port, shown, bool(self.bench and self.bench.may_write))
        address, self.server_port, *_ = self.listener.getsockname()
        self.url = f"http://{shown}:{self.server_port}/"
        is_loopback = ipaddress.ip_address(address).is_loopback
        completions = Completions(self.pool, min_confidence, timeout, fallback, pairs)
        place = shown, self.url, is_loopback
        others = completions, PageRoutes(self.pool, self.bench, timeout, min_confidence, log)
        settings = uvicorn.Config(
            Routes(self.pool, self.bench, *place, bool(database), timeout, min_confidence, *others),
            interface="asgi3",
            http=Connection,
            ws="none",
            lifespan="off",
            log_level="error",
            access_log=False,  # sentences may be private
            proxy_headers=False,
            server_header=False,
            backlog=BACKLOG,
            timeout_keep_alive=IDLE_SECONDS,
            timeout_graceful_shutdown=SECONDS_TO_FINISH,
        )
        self.http = uvicorn.Server(settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.listener.close()

    def serve_forever(self, when_ready: Callable[[], object] = lambda: None) -> None:
        """After `shutdown`, SIGTERM or SIGINT, it finishes the requests that it has begun."""
        caught: list[int] = []

        def stop(number: int, _: object) -> None:
            caught.append(number)
            self.shutdown()

        with ExitStack() as undo:
            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    undo.callback(signal.signal, number, signal.signal(number, stop))
            try:
                asyncio.run(self._serve(when_ready))
            except WorkerFailed as problem:
                raise error(str(problem)) from None
        if signal.SIGINT in caught:
            raise KeyboardInterrupt

    def shutdown(self) -> None:
        self.http.should_exit = True

    async def _serve(self, when_ready: Callable[[], object]) -> None:
        watching = self.bench and asyncio.create_task(self.bench.watch())
        try:
            if self.packed:
                await self.pool.load(self.packed)
            when_ready()
            await self.http.serve([self.listener])
        finally:
            if watching:
                watching.cancel()
                await asyncio.wait([watching])
            await self.pool.stop()
            if self.fallback:
                await self.fallback.client.aclose()
