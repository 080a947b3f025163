"""Compiles a grammar's tables, through the cache if there is one."""

from __future__ import annotations

import json
from contextlib import suppress

from gsgdsl.cache import cache_root, compiler_digest, remembered
from gsgdsl.toolchain.c_compiler import INSTALL, has_compiler
from gsgrt.base.digests import digest
from gsgrt.base.errors import NOWHERE, warn
from gsgrt.engine.tables import Sources, Tables

GAIN = "about 5% faster"
NOTICE_FILE = "no-compiler"


def grammar_key(sources: Sources) -> str:
    return "grammar-" + digest([json.dumps(sources.saved(), sort_keys=True), compiler_digest()])


def say_what_a_compiler_gains() -> None:
    """If there is none, and only once for a cache."""
    if not has_compiler():
        with suppress(OSError):
            (cache_root() / NOTICE_FILE).touch(exist_ok=False)
            message = (
                "there is no C compiler, so grammars run from their tables. The results are the "
                f"same, and a compiler would make long runs {GAIN}"
            )
            warn(message, NOWHERE, INSTALL)


def compiled(sources: Sources) -> Tables:
    """They have no library yet."""

    def make() -> bytes:
        from gsgdsl.toolchain.passes import encoded_tables  # Lark is slow to import

        encoded = encoded_tables(sources)
        say_what_a_compiler_gains()
        return encoded.encode()

    return Tables.loaded(sources, json.loads(remembered(grammar_key(sources), make)))
