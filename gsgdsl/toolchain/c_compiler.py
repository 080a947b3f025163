"""Runs the C compiler. The engine is built once, and linked into every grammar's library."""

from __future__ import annotations

import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
from functools import cache
from pathlib import Path

import _cffi_backend

from gsgdsl.resources import bundled
from gsgdsl.toolchain.cache import cached, digest, digest_tree
from gsgrt.base.errors import error
from gsgrt.engine.tables import INTERFACE_FILE, LIBRARY_FILE, SOURCE_FILE

# Without contraction, one seed gives one model whether or not the machine has fused multiply-add.
FLAGS = ("-std=gnu11", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off", "-Wall", "-Wextra")
INSTALL = (
    "install gcc or clang (Debian: apt install gcc libc6-dev; macOS: xcode-select --install), "
    "or get one from PyPI with `pip install ziglang`; CC names another"
)


def words_of(variable: str) -> list[str]:
    text = os.environ.get(variable, "")
    try:
        return [text] if os.path.isfile(text) else shlex.split(text, posix=os.name == "posix")
    except ValueError as problem:
        raise error(f"cannot read {variable}: {problem}") from None


def compiler() -> list[str]:
    chosen = words_of("CC")
    for command in [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]:
        if path := shutil.which(command[0]):
            return [path, *command[1:]]
    package = None if chosen else importlib.util.find_spec("ziglang")
    if (
        package
        and package.origin
        and (path := shutil.which("zig", path=Path(package.origin).parent))
    ):
        return [path, "cc"]
    missing = f"the C compiler {chosen[0]}" if chosen else "a C compiler"
    raise error(f"cannot find {missing}", hint=INSTALL)


@cache
def engine_digest() -> str:
    return digest_tree(bundled("csrc"), (".c", ".h"))


def toolchain_digest() -> str:
    """Changes when the engine, the compiler, its flags or the platform do."""
    command = compiler()
    status = os.stat(command[0])
    machine = platform.system(), platform.machine(), str(status.st_size), str(status.st_mtime_ns)
    return digest(
        [
            engine_digest(),
            _cffi_backend.__version__,
            *command,
            *FLAGS,
            *words_of("GSG_CFLAGS"),
            *machine,
        ]
    )


def run_compiler(optimisation: str, *arguments: str | Path) -> None:
    command = [
        *compiler(),
        *FLAGS,
        optimisation,
        *words_of("GSG_CFLAGS"),
        "-iquote",
        str(bundled("csrc")),
    ]
    try:
        run = subprocess.run(
            [*command, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as problem:
        raise error(f"cannot run {command[0]}: {problem.strerror}", hint=INSTALL) from None
    if run.returncode:
        hint = INSTALL * ("No such file" in run.stderr or "not found" in run.stderr)
        raise error(f"the C compiler failed:\n{run.stderr.strip()[:4000]}", hint=hint)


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
    (folder / "all.c").write_text("".join(f'#include "{file}"\n' for file in files))
    run_compiler("-O2", "-c", folder / "all.c", "-o", folder / "engine.o")
    write_interface(folder / INTERFACE_FILE)


def build_library(source: str, folder: Path) -> None:
    entry = cached(f"engine-{toolchain_digest()}", build_engine)
    engine = entry / "engine.o"
    (folder / SOURCE_FILE).write_text(source, encoding="ascii")
    shutil.copyfile(entry / INTERFACE_FILE, folder / INTERFACE_FILE)
    run_compiler("-O1", "-shared", folder / SOURCE_FILE, engine, "-lm", "-o", folder / LIBRARY_FILE)
