"""Runs the C compiler. The engine is built once, and linked into every grammar's library."""

from __future__ import annotations

import os
import platform
import shlex
import shutil
import subprocess
from functools import cache
from pathlib import Path

import _cffi_backend

from gsgdsl.cache import cached, digest, digest_files
from gsgdsl.gather import bundled
from gsgrt.errors import error
from gsgrt.tables import INTERFACE_FILE, LIBRARY_FILE, SOURCE_FILE

# Without contraction, one seed gives one model whether or not the machine has fused multiply-add.
FLAGS = ("-std=gnu11", "-fPIC", "-ffp-contract=off", "-Wall", "-Wextra")


def compiler() -> list[str]:
    chosen = shlex.split(os.environ.get("CC", ""))
    for command in [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]:
        if path := shutil.which(command[0]):
            return [path, *command[1:]]
    missing = f"the C compiler {chosen[0]}" if chosen else "a C compiler"
    raise error(f"cannot find {missing}", hint="install gcc or clang, or set CC")


def extra_flags() -> list[str]:
    return shlex.split(os.environ.get("GSG_CFLAGS", ""))


@cache
def engine_digest() -> str:
    return digest_files(bundled("csrc").glob("*.[ch]"))


def toolchain_digest() -> str:
    """Changes when the engine, the compiler, its flags or the platform do."""
    command = compiler()
    status = os.stat(command[0])
    machine = platform.system(), platform.machine(), str(status.st_size), str(status.st_mtime_ns)
    return digest(
        [engine_digest(), _cffi_backend.__version__, *command, *FLAGS, *extra_flags(), *machine]
    )


def run_compiler(optimisation: str, *arguments: str | Path) -> None:
    command = [*compiler(), *FLAGS, optimisation, *extra_flags(), "-iquote", str(bundled("csrc"))]
    run = subprocess.run([*command, *arguments], capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise error(f"the C compiler failed:\n{run.stderr.strip()[:4000]}")


def write_interface(path: Path) -> None:
    """api.h as a module that cffi loads at once. Parsing the header takes a tenth of a second."""
    import cffi
    from cffi.recompiler import make_py_source

    ffi = cffi.FFI()
    ffi.cdef((bundled("csrc") / "api.h").read_text(encoding="utf-8"))
    make_py_source(ffi, path.stem, str(path))


def build_engine(folder: Path) -> None:
    """As one translation unit, so that calls between its files can be inlined."""
    files = sorted(bundled("csrc").glob("*.c"))
    (folder / "all.c").write_text("".join(f'#include "{file.name}"\n' for file in files))
    own_calls = "-fno-semantic-interposition"
    run_compiler("-O2", own_calls, "-c", folder / "all.c", "-o", folder / "engine.o")
    write_interface(folder / INTERFACE_FILE)


def build_library(source: str, folder: Path) -> None:
    entry = cached(f"engine-{toolchain_digest()}", build_engine)
    engine = entry / "engine.o"
    (folder / SOURCE_FILE).write_text(source, encoding="ascii")
    shutil.copyfile(entry / INTERFACE_FILE, folder / INTERFACE_FILE)
    run_compiler("-O1", "-shared", folder / SOURCE_FILE, engine, "-lm", "-o", folder / LIBRARY_FILE)
