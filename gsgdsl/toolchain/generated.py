"""Decides when a grammar's generated C is worth building, and keeps it in the cache."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from pathlib import Path

from gsgdsl.cache import cache_root, cached, digest, is_whole
from gsgdsl.toolchain.c_compiler import INSTALL, has_compiler, toolchain_digest, words_of
from gsgdsl.toolchain.engine import SOURCE_FILE, build_library
from gsgrt.base.errors import NOWHERE, warn
from gsgrt.base.stacks import with_room
from gsgrt.engine.library import ENGINE_FILE, INTERFACE_FILE, LIBRARY_FILE, Library
from gsgrt.engine.tables import Sources, Tables

# In seconds, as tests/benchmarks/startup.py measures them: what building takes, at least and for
# each number in the tables' code, and what it then saves on each of their instructions.
LEAST_COST, COST_OF_CODE, SAVING = 0.3, 2.5e-4, 4e-9
# Building takes about a minute with the first, and an author waits for no more than the second.
MOST_CODE, MOST_AWAITED = 150_000, 40_000
GAIN = "about 5% faster"
NOTICE_FILE = "no-compiler"


def has_c(tables: Tables) -> bool:
    return len(tables.arrays["code"]) <= MOST_CODE


def source_of(sources: Sources, has_cases: bool) -> str:
    from gsgdsl.toolchain.passes import generate_c  # Lark is slow to import

    return generate_c(sources, has_cases)


def key_of(grammar: Path) -> str:
    return "c-" + digest([grammar.name, toolchain_digest()])


@with_room
def built(sources: Sources, has_cases: bool, grammar: Path, engine: Path) -> Path:
    def build(folder: Path) -> None:
        build_library(source_of(sources, has_cases), engine, folder)

    return cached(key_of(grammar), build)


def library_of(tables: Tables, engine: Path) -> Library:
    """With the generated C from the start, if that is in the cache."""
    build = partial(built, tables.sources, has_c(tables), tables.folder, engine)
    if not (has_compiler() and has_c(tables)):
        return Library(engine, build, math.inf)
    cost = LEAST_COST + COST_OF_CODE * len(tables.arrays["code"])
    library = Library(engine, build, cost / SAVING)
    if is_whole(cache_root() / key_of(tables.folder)):
        library.use_generated()
    return library


def build_now(tables: Tables) -> Path | None:
    """For the commands that are about the C. A compiler that CC names has to be there."""
    is_quick = len(tables.arrays["code"]) <= MOST_AWAITED or tables.library.runs_generated
    if is_quick and (has_compiler() or words_of("CC")):
        return tables.library.use_generated()
    return None


def c_files(tables: Tables) -> dict[str, bytes]:
    """For a compiled folder. If the C is not built, its library is the engine alone."""
    engine = tables.library.engine
    if folder := build_now(tables):
        source, library = (folder / SOURCE_FILE).read_bytes(), folder / LIBRARY_FILE
    else:
        source, library = source_of(tables.sources, has_c(tables)).encode(), engine / ENGINE_FILE
    interface = (engine / INTERFACE_FILE).read_bytes()
    return {SOURCE_FILE: source, LIBRARY_FILE: library.read_bytes(), INTERFACE_FILE: interface}


def say_what_a_compiler_gains() -> None:
    """If there is none, and only once for a cache."""
    if not has_compiler():
        with suppress(FileExistsError):
            (cache_root() / NOTICE_FILE).touch(exist_ok=False)
            message = (
                "there is no C compiler, so grammars run from their tables. The results are the "
                f"same, and a compiler would make long runs {GAIN}"
            )
            warn(message, NOWHERE, INSTALL)
