"""The program that a worker process runs: it makes each call that the server sends it."""

from __future__ import annotations

import os
import pickle
import select
import signal
import struct
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from typing import Any

from gsgrt.base.errors import GsgError
from gsgrt.base.stacks import with_room
from gsgrt.databases.database import Database
from gsgrt.model import Model

LENGTH = struct.Struct("!Q")
TURN = 0.02  # seconds
NUDGE = LENGTH.pack(0)  # a message that ends the turn after the call in hand

Call = tuple[Callable[..., Any], tuple[Any, ...]]
Outcome = tuple[Any, Exception | None]  # a call's result, or what it raised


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


def outcome(desk: Desk, call: Call) -> Outcome:
    try:
        return with_room(call[0])(desk, *call[1]), None
    except GsgError as problem:
        return None, problem
    except MemoryError:
        return None, WorkerFailed("out of memory")
    except Exception as problem:
        traceback.print_exc()
        return None, WorkerFailed(f"an internal error: {type(problem).__name__}")


def outcomes(desk: Desk, calls: list[Call]) -> list[Outcome]:
    """Of the first call, and of as many more as can be begun in its turn."""
    found, end = [], time.monotonic() + TURN
    for call in calls:
        found.append(outcome(desk, call))
        if time.monotonic() > end or select.select([sys.stdin], [], [], 0)[0]:
            break
    return found


def received(size: int) -> bytearray:
    """With no buffer, in which a nudge could lie unseen."""
    data = bytearray()
    while len(data) < size:
        if not (chunk := os.read(sys.stdin.fileno(), min(size - len(data), 2**16))):
            raise EOFError
        data += chunk
    return data


def main() -> None:
    """It ends when the server does. A signal to both must not cut a request short."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)
    results, desk = open(os.dup(1), "wb"), Desk()  # noqa: SIM115
    os.dup2(2, 1)
    try:
        while True:
            if length := LENGTH.unpack(received(LENGTH.size))[0]:
                results.write(framed(outcomes(desk, pickle.loads(received(length)))))
                results.flush()
    except (BrokenPipeError, EOFError):  # the server has ended
        pass
    os._exit(0)
