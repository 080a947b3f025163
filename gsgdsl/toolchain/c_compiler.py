"""Runs the C compiler."""

from __future__ import annotations

import importlib.util
import os
import shlex
import shutil
from pathlib import Path

from gsgdsl.resources import bundled
from gsgrt.base.digests import digest
from gsgrt.base.errors import GsgError, error

# Without contraction, one seed gives one model whether or not the machine has fused multiply-add.
FLAGS: tuple[str, ...] = (
    "-std=gnu11",
    "-fPIC",
    "-fvisibility=hidden",
    "-ffp-contract=off",
    "-Wall",
    "-Wextra",
)
FLAGS += ("-g0",)  # zig would add megabytes for a debugger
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


def has_compiler() -> bool:
    try:
        return bool(compiler())
    except GsgError:
        return False


def toolchain_digest() -> str:
    """Changes when the compiler or its flags do."""
    command = compiler()
    status = os.stat(command[0])
    return digest([*command, *words_of("GSG_CFLAGS"), str(status.st_size), str(status.st_mtime_ns)])


def run_compiler(optimisation: str, *arguments: str | Path) -> None:
    import subprocess  # which most commands never need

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
