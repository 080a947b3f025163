"""The program that a worker process runs: it makes each call that the server sends it."""

from __future__ import annotations

import os
import pickle
import signal
import struct
import sys
import traceback
import warnings
from collections.abc import Callable
from typing import Any

from gsgrt.base.errors import GsgError
from gsgrt.base.stacks import with_room
from gsgrt.databases.database import Database
from gsgrt.model import Model

LENGTH = struct.Struct("!Q")


class WorkerFailed(Exception):
    """Through no fault of the request."""


class Desk:
    """What a worker keeps from call to call."""

    model: Model
    database: Database | None


def take(desk: Desk, packed: bytes) -> None:
    desk.model, desk.database = pickle.loads(packed)
    if desk.database:
        desk.model._with_database(desk.database)  # which reads its values
    for example in desk.model.examples[:1]:  # so that no request waits for the engine to be built
        desk.model.parse(example.sentence, max_steps=1000)


def framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def outcome(desk: Desk, function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """Its result, and what it raised."""
    try:
        return framed((with_room(function)(desk, *arguments), None))
    except GsgError as problem:
        return framed((None, problem))
    except MemoryError:
        return framed((None, WorkerFailed("out of memory")))
    except Exception as problem:
        traceback.print_exc()
        return framed((None, WorkerFailed(f"an internal error: {type(problem).__name__}")))


def main() -> None:
    """It ends when the server does. A signal to both must not cut a request short."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
    calls, results, desk = sys.stdin.buffer, open(os.dup(1), "wb"), Desk()  # noqa: SIM115
    os.dup2(2, 1)
    try:
        while len(head := calls.read(LENGTH.size)) == LENGTH.size:
            results.write(outcome(desk, *pickle.loads(calls.read(LENGTH.unpack(head)[0]))))
            results.flush()
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):  # the server was killed
        pass
    os._exit(0)
