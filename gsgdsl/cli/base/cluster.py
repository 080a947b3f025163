"""Connects a command to a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gsgdsl.cli.base.terminal import note
from gsgrt.base.errors import error

TIMEOUT = 10  # seconds


@contextmanager
def connected(scheduler: str | None) -> Iterator[Any]:
    """A client, or None if there is no address."""
    if scheduler is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        hint = "in gsgdsl's folder, run: pip install '.[dask]'"
        raise error("--scheduler needs Dask", hint=hint) from None
    try:
        client = distributed.Client(scheduler, timeout=TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as problem:
        raise error(f"cannot reach the Dask scheduler {scheduler}: {problem}") from None
    with client:
        if not client.nthreads():
            note(f"waiting for {scheduler} to have a worker")
        try:
            yield client
        except (distributed.KilledWorker, distributed.client.FutureCancelledError) as problem:
            raise error(f"the Dask cluster could not finish: {problem}") from None
