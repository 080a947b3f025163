"""Decides when a grammar's generated C is worth building, and keeps it in the cache."""

from __future__ import annotations

import json
import math
from contextlib import suppress
from functools import partial
from pathlib import Path

from gsgdsl.cache import cache_root, cached
from gsgdsl.toolchain.c_compiler import has_compiler, toolchain_digest, words_of
from gsgdsl.toolchain.engine import SOURCE_FILE, build_library
from gsgdsl.toolchain.tables import compiled, grammar_key
from gsgrt.base.digests import digest, is_whole
from gsgrt.base.errors import GsgError, error
from gsgrt.base.stacks import with_room
from gsgrt.engine.library import ENGINE_FILE, INTERFACE_FILE, LIBRARY_FILE, Library
from gsgrt.engine.tables import Sources, Tables

# In seconds, as tests/benchmarks/startup.py measures them: what building takes, at least and for
# each number in the tables' code, and what it then saves on each of their instructions.
LEAST_COST, COST_OF_CODE, SAVING = 0.3, 2.5e-4, 4e-9
# Building takes about a minute with the first, and an author waits for no more than the second.
MOST_CODE, MOST_AWAITED = 150_000, 40_000


def has_c(tables: Tables) -> bool:
    return len(tables.arrays["code"]) <= MOST_CODE


def source_of(sources: Sources, has_cases: bool) -> str:
    from gsgdsl.toolchain.passes import generate_c  # Lark is slow to import

    return generate_c(sources, has_cases)


def code_of(tables: Tables) -> str:
    """What the generated C stands in for."""
    return json.dumps([tables.arrays["code"], tables.arrays["entries"]])


def key_of(sources: Sources, code: str, engine: Path) -> str:
    return "c-" + digest([grammar_key(sources), code, engine.name, toolchain_digest()])


@with_room
def built(sources: Sources, code: str, has_cases: bool, engine: Path) -> Path:
    """A model's tables may be from another compiler, or crafted. Those get no C."""

    def build(folder: Path) -> None:
        if code_of(compiled(sources)) != code:
            raise error("the tables are not those that this compiler makes of their source")
        build_library(source_of(sources, has_cases), engine, folder)

    return cached(key_of(sources, code, engine), build)


def library_of(tables: Tables, engine: Path) -> Library:
    """With the generated C from the start, if that is in the cache."""
    build = partial(built, tables.sources, code := code_of(tables), has_c(tables), engine)
    if not (has_compiler() and has_c(tables)):
        return Library(engine, build, math.inf)
    cost = LEAST_COST + COST_OF_CODE * len(tables.arrays["code"])
    library = Library(engine, build, cost / SAVING)
    if is_whole(cache_root() / key_of(tables.sources, code, engine)):
        with suppress(GsgError):  # programs may not run from the cache, and the tables serve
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
