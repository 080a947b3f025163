"""Builds or finds the engine, and links a grammar's generated C with it.

runtime/hatch_build.py runs this file too, so it imports nothing that a build lacks.
"""

from __future__ import annotations

import atexit
import platform
import tempfile
from functools import cache
from pathlib import Path

from gsgdsl.cache import Unwritable, cached
from gsgdsl.resources import bundled
from gsgdsl.toolchain.c_compiler import FLAGS, run_compiler, toolchain_digest, words_of
from gsgrt.base.digests import digest
from gsgrt.engine.library import ENGINE_FILE, INTERFACE_FILE, LIBRARY_FILE
from gsgrt.engine.prebuilt import csrc_digest, prebuilt_engine

OPTIMISATION = "-O2"
OBJECT_FILE, SOURCE_FILE = "engine.o", "grammar.c"


@cache
def engine_key() -> str:
    """Changes when the engine's sources, its flags or the platform do."""
    build = digest([OPTIMISATION, *FLAGS, platform.system(), platform.machine()])
    return f"{csrc_digest(bundled('csrc'))}-{build[:8]}"


def write_interface(path: Path) -> None:
    """api.h as a module that cffi loads at once. Parsing the header takes a tenth of a second."""
    import cffi
    from cffi.recompiler import make_py_source

    ffi = cffi.FFI()
    ffi.cdef((bundled("csrc") / "api.h").read_text(encoding="utf-8"))
    make_py_source(ffi, path.stem, str(path))


def build_engine(folder: Path) -> None:
    """As one translation unit, so that calls between its files can be inlined."""
    root = bundled("csrc")
    files = sorted(file.relative_to(root).as_posix() for file in root.rglob("*.c"))
    (whole := folder / "all.c").write_text("".join(f'#include "{file}"\n' for file in files))
    run_compiler(OPTIMISATION, "-c", whole, "-o", folder / OBJECT_FILE)
    run_compiler(OPTIMISATION, "-shared", folder / OBJECT_FILE, "-lm", "-o", folder / ENGINE_FILE)
    whole.unlink()
    write_interface(folder / INTERFACE_FILE)


@cache
def temporary_engine(name: str) -> tempfile.TemporaryDirectory[str]:
    """It holds a folder of this name, and lasts as long as the process."""
    scratch = tempfile.TemporaryDirectory(prefix="gsgdsl-", ignore_cleanup_errors=True)
    atexit.register(scratch.cleanup)
    (folder := Path(scratch.name, name)).mkdir()
    build_engine(folder)
    return scratch


def engine_folder() -> Path:
    """Its name tells it from any other build. Flags of the user's own call for a new one."""
    import _cffi_backend

    prebuilt = None if words_of("GSG_CFLAGS") else prebuilt_engine()
    if prebuilt and prebuilt.name == engine_key():
        return prebuilt
    name = "engine-" + digest([engine_key(), toolchain_digest(), _cffi_backend.__version__])
    try:
        return cached(name, build_engine)
    except Unwritable as refusal:
        try:
            return Path(temporary_engine(name).name, name)
        except OSError:
            raise refusal from None


def build_library(source: str, engine: Path, folder: Path) -> None:
    (file := folder / SOURCE_FILE).write_text(source, encoding="ascii")
    run_compiler("-O1", "-shared", file, engine / OBJECT_FILE, "-lm", "-o", folder / LIBRARY_FILE)
