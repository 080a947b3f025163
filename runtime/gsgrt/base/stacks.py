"""Room for recursion, since terms and derivations are walked by it.

A public call needs more frames than Python allows by default, and more stack than some threads
have. So the recursion limit is raised until the last such call returns, and a thread with a small
stack hands its calls to a deputy with a large one.
"""

from __future__ import annotations

import contextvars
import functools
import inspect
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar

from gsgrt.base.errors import error
from gsgrt.base.extras import missing
from gsgrt.base.interrupts import stop_when

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Class = TypeVar("Class", bound=type)

# A walk takes several frames a level, and C builds terms 1000 levels deep.
FRAMES = 10_000
# In bytes. csrc/base/stack.c uses up to 4 MiB.
ENOUGH_STACK, LARGE_STACK = 6 << 20, 16 << 20
WALKING_METHODS = ("__str__", "__repr__", "__eq__", "__hash__", "__reduce__", "_repr_html_")


class ThisThread(threading.local):
    has_room = False  # it is inside a call that made some
    is_small: bool | None = None
    deputy: Deputy | None = None


_this_thread = ThisThread()
_sizing = threading.RLock()


class RecursionLimit:
    """Python has one for all threads, so the last of them to leave puts it back."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.users: set[int] = set()
        self.former: int | None = None

    def enter(self) -> None:
        with self.lock:
            self.users.add(threading.get_ident())
            if (limit := sys.getrecursionlimit()) < FRAMES:
                self.former = limit
                sys.setrecursionlimit(FRAMES)

    def leave(self) -> None:
        with self.lock:
            self.users.discard(threading.get_ident())
            if self.users or self.former is None:
                return
            with suppress(RecursionError):  # this thread is past it: a later call puts it back
                if sys.getrecursionlimit() == FRAMES:  # or else the program has chosen another
                    sys.setrecursionlimit(self.former)
                self.former = None


_limit = RecursionLimit()


def stack_size() -> int | None:
    """The calling thread's, in bytes, if the system tells."""
    try:
        import ctypes

        system = ctypes.CDLL(None)
        thread, size = ctypes.c_void_p(threading.get_ident()), ctypes.c_size_t()
        if hasattr(system, "pthread_get_stacksize_np"):
            system.pthread_get_stacksize_np.restype = ctypes.c_size_t
            return int(system.pthread_get_stacksize_np(thread))
        attributes = (ctypes.c_uint64 * 32)()  # more than any pthread_attr_t
        if system.pthread_getattr_np(thread, attributes):
            return None
        system.pthread_attr_getstacksize(attributes, ctypes.byref(size))
        system.pthread_attr_destroy(attributes)
        return size.value
    except (ImportError, OSError, AttributeError, TypeError):
        return None


@contextmanager
def large_stacks() -> Iterator[None]:
    """For the threads that start in the block."""
    with _sizing:
        former = threading.stack_size(LARGE_STACK)
        try:
            yield
        finally:
            threading.stack_size(former)


Call = tuple[Callable[[], Any], SimpleQueue[tuple[Any, BaseException | None]]]


def serve(calls: SimpleQueue[Call | None], stop: threading.Event) -> None:
    def answer(call: Call | None) -> bool:
        if call:
            try:
                call[1].put((call[0](), None))
            except BaseException as problem:
                call[1].put((None, problem))
        return bool(call)

    _this_thread.is_small = False
    stop_when(stop)
    while answer(calls.get()):
        pass


class Deputy:
    """A thread that makes the calls of another, and ends with it. It lasts from call to call,
    since each thread builds its own engines."""

    def __init__(self) -> None:
        self.calls, self.stop = SimpleQueue[Call | None](), threading.Event()
        self.thread = threading.Thread(target=serve, args=(self.calls, self.stop), daemon=True)
        try:
            with large_stacks():
                self.thread.start()
        except RuntimeError as problem:
            raise error(f"this thread's stack is too small, and Python {problem}") from None
        weakref.finalize(self, self.calls.put, None)

    @property
    def is_ready(self) -> bool:
        return self.thread.is_alive() and not self.stop.is_set()

    def run(self, call: Callable[[], Result]) -> Result:
        answers = SimpleQueue[tuple[Result, BaseException | None]]()
        try:
            self.calls.put((functools.partial(contextvars.copy_context().run, call), answers))
            result, problem = answers.get()
        except BaseException:  # such as Ctrl-C
            self.stop.set()
            raise
        if problem is not None:
            raise problem
        return result


def with_room(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Lets it recurse as deep as the limits on input allow. Deeper is a `GsgError`."""

    @functools.wraps(function)
    def roomy(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        own = _this_thread
        if own.has_room:
            return function(*arguments, **options)
        if own.is_small is None:
            own.is_small = (stack_size() or ENOUGH_STACK) < ENOUGH_STACK
        if own.is_small:
            if not (own.deputy and own.deputy.is_ready):
                own.deputy = Deputy()
            return own.deputy.run(functools.partial(roomy, *arguments, **options))
        try:
            own.has_room = True
            _limit.enter()
            return function(*arguments, **options)
        except RecursionError:
            raise error("a form or a derivation is nested too deeply") from None
        except ModuleNotFoundError as problem:  # since every public call comes through here
            raise missing(problem.name) or problem from None
        finally:
            own.has_room = False
            _limit.leave()

    return roomy


def methods_with_room(cls: Class) -> Class:
    """`with_room` for the public methods that a class defines, and those that Python calls."""
    for name, member in list(vars(cls).items()):
        if inspect.isfunction(member) and (name[0] != "_" or name in WALKING_METHODS):
            setattr(cls, name, with_room(member))
    return cls
