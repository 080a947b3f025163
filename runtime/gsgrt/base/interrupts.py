"""Ends long work: by Ctrl-C, which must arrive where it can be acted on, or from a thread."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_this_thread = threading.local()


class Stopped(BaseException):
    """Ends the work of a thread whose result is no longer wanted."""


def stop_when(event: threading.Event) -> None:
    """Once the event is set, this thread's long calls raise `Stopped`."""
    _this_thread.stop = event


def raise_if_stopped() -> None:
    if (stop := getattr(_this_thread, "stop", None)) and stop.is_set():
        raise Stopped


@contextmanager
def uninterrupted() -> Iterator[None]:
    """An interrupt arrives when the block ends. Processes that start in it never get one."""
    caught: list[int] = []
    try:
        with ExitStack() as undo:
            is_main = threading.current_thread() is threading.main_thread()
            if is_main and (handler := signal.getsignal(signal.SIGINT)) is not None:
                signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
                undo.callback(signal.signal, signal.SIGINT, handler)
            if hasattr(signal, "pthread_sigmask"):
                from multiprocessing import resource_tracker

                resource_tracker.ensure_running()  # which clears the mask when it starts
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        if caught:
            signal.raise_signal(signal.SIGINT)


def resend_if_lost(lost: sys.UnraisableHookArgs) -> None:
    """For `sys.unraisablehook`. Python drops an interrupt that lands in a finaliser."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT)).start()
    else:
        sys.__unraisablehook__(lost)
