"""Builds or finds the engine, and links a grammar's generated C with it.

hatch_build.py runs this file too, so it imports nothing that a build lacks.
"""

from __future__ import annotations

import platform
from contextlib import suppress
from functools import cache
from pathlib import Path

from gsgdsl.cache import cached, digest, digest_tree, is_whole
from gsgdsl.resources import bundled, folder_of
from gsgdsl.toolchain.c_compiler import FLAGS, run_compiler, toolchain_digest, words_of
from gsgrt.base.errors import GsgError
from gsgrt.engine.library import ENGINE_FILE, INTERFACE_FILE, LIBRARY_FILE, opened

OPTIMISATION = "-O2"
OBJECT_FILE, SOURCE_FILE = "engine.o", "grammar.c"
PREBUILT = "prebuilt"  # in the package


@cache
def engine_key() -> str:
    """Changes when the engine's sources, its flags or the platform do."""
    sources = digest_tree(bundled("csrc"), (".c", ".h"))
    return digest([sources, OPTIMISATION, *FLAGS, platform.system(), platform.machine()])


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
def prebuilt_engine() -> Path | None:
    """The one that came with the package, if it is of these very sources and runs here."""
    folder = folder_of("gsgdsl") / PREBUILT / engine_key()
    if is_whole(folder):
        with suppress(GsgError):
            opened(folder)
            return folder
    return None


def engine_folder() -> Path:
    """Its name tells it from any other build. Flags of the user's own call for a new one."""
    import _cffi_backend

    if not words_of("GSG_CFLAGS") and (folder := prebuilt_engine()):
        return folder
    key = digest([engine_key(), toolchain_digest(), _cffi_backend.__version__])
    return cached(f"engine-{key}", build_engine)


def build_library(source: str, engine: Path, folder: Path) -> None:
    (file := folder / SOURCE_FILE).write_text(source, encoding="ascii")
    run_compiler("-O1", "-shared", file, engine / OBJECT_FILE, "-lm", "-o", folder / LIBRARY_FILE)
