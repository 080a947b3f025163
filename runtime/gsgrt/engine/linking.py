"""Makes tables ready to run. The runtime can do so alone, unless they must be compiled again."""

from __future__ import annotations

import copyreg
import importlib
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, cast

from gsgrt.base.errors import error
from gsgrt.engine.library import Library
from gsgrt.engine.prebuilt import prebuilt_engine
from gsgrt.engine.tables import VERSION, Sources, Tables


class Compiler(Protocol):
    """A module of gsgdsl, which the runtime never imports by name."""

    def tables_of(self, sources: Sources) -> Tables:
        """Gives them linked."""

    def link(self, tables: Tables) -> Tables:
        """Builds the engine if need be, and lets generated C take over when that pays."""


def installed_compiler() -> Compiler | None:
    from importlib.metadata import entry_points  # slow to import

    for entry in entry_points(group="gsgrt", name="compiler"):
        with suppress(ImportError):
            return cast(Compiler, entry.load())
    return None


def linked(grammar: Tables | Sources, compiler: Compiler | None) -> Tables:
    """Without a `compiler`, an installed one is used only if there is no other way."""
    if isinstance(grammar, Sources):
        if not (compiler := compiler or installed_compiler()):
            message = "the model is from another release, and has no tables that this one can run"
            hint = "upgrade it where gsgdsl is installed, with gsgdsl.load(path).save(path)"
            raise error(message, hint=hint)
        return compiler.tables_of(grammar)
    if not compiler and (engine := prebuilt_engine()):
        grammar.library = Library(engine)
        return grammar
    if not (compiler := compiler or installed_compiler()):
        hint = "install it again, from a wheel for this system or with a C compiler on the PATH"
        raise error("gsgrt has no engine that runs here", hint=hint)
    return compiler.link(grammar)


def unpickled(sources: Sources, version: int, encoded: str, compiler_name: str) -> Tables:
    """They are linked as they were, if that compiler is here too."""
    compiler = None
    if compiler_name:
        with suppress(ImportError):
            compiler = cast(Compiler, importlib.import_module(compiler_name))
    is_current = version == VERSION
    return linked(Tables.loaded(sources, json.loads(encoded)) if is_current else sources, compiler)


def pickled(tables: Tables) -> tuple[Callable[..., Tables], tuple[object, ...]]:
    return unpickled, (tables.sources, VERSION, tables.encoded, tables.compiler_name)


copyreg.pickle(Tables, pickled)
