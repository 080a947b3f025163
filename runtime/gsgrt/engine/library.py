"""The engine's C library, as one grammar uses it.

The grammar's cases run from its tables at once. Its generated C gives the same results a little
sooner, but takes seconds to build. So that is built, beside the work, only when the tables have
lost as much time as building takes.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from gsgrt.base.errors import GsgError, error
from gsgrt.base.interrupts import raise_if_stopped

ENGINE_FILE, INTERFACE_FILE, LIBRARY_FILE = "engine.so", "interface.py", "grammar.so"

_opening = threading.Lock()
_this_thread = threading.local()


def _keep_exception(kind: object, exception: BaseException, traceback: object) -> None:
    _this_thread.exception = exception


def interruption() -> BaseException:
    """What ended this thread's call into C."""
    exception: BaseException = vars(_this_thread).pop("exception")
    return exception


@cache
def _interface(engine: Path) -> Any:
    module: dict[str, Any] = {}
    exec((engine / INTERFACE_FILE).read_bytes(), module)  # since importing it would write bytecode
    return module["ffi"]


@cache
def _loaded(engine: Path, file: Path) -> Any:
    try:
        return _interface(engine).dlopen(str(file.resolve()))
    except OSError as problem:
        hint = "set GSG_CACHE to a folder from which programs may run"
        raise error(f"cannot load the compiled grammar: {problem}", hint=hint) from None


def opened(engine: Path, file: Path | None = None) -> Any:
    """The library in the engine's folder, or another with the same interface."""
    with _opening:
        return _loaded(engine, file or engine / ENGINE_FILE)


def no_build() -> Path:
    raise error("only gsgdsl can build a grammar's C")


class Library:
    """`build` gives the folder of the generated C, and is worth calling after `patience`
    instructions have run from the tables."""

    def __init__(
        self, engine: Path, build: Callable[[], Path] = no_build, patience: float = math.inf
    ) -> None:
        self.lib, self.ffi = opened(engine), _interface(engine)
        self.engine, self.build, self.patience = engine, build, patience
        self.cases = self.ffi.new("gsg_cases *")
        self.builder = threading.Thread(target=self._try_generated, daemon=False)
        self._starting = threading.Lock()  # which is never released
        try:
            self.poll = self.ffi.callback("int32_t(void)", self._poll, 1, _keep_exception)
        except MemoryError:  # the system forbids the writable code that a callback needs
            self.poll = self.ffi.NULL

    @property
    def runs_generated(self) -> bool:
        return bool(self.cases.generated)

    def use_generated(self) -> Path:
        """Builds it if need be. Engines at work go over to it with their next case."""
        folder, self.patience = self.build(), math.inf
        generated = opened(self.engine, folder / LIBRARY_FILE).gsg_generated_cases()
        self.lib.gsg_use_generated(self.cases, generated)
        return folder

    def _try_generated(self) -> None:
        with suppress(GsgError):  # the tables go on serving, and `gsgc compile` shows the cause
            self.use_generated()

    def _poll(self) -> int:
        """C calls this during long work, since Python runs signal handlers only in Python code."""
        raise_if_stopped()
        if self.cases.interpreted >= self.patience and self._starting.acquire(blocking=False):
            with suppress(RuntimeError):  # the system has no thread to spare
                self.builder.start()
        return 0
