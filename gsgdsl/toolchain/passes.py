"""The compiler's passes, in order."""

from __future__ import annotations

from pathlib import Path

from gsgdsl.codegen.emit import emit
from gsgdsl.codegen.lower import Program, lower
from gsgdsl.codegen.tabulate import MOST_CODE, MOST_FUNCTIONS, tabulate
from gsgdsl.language.resolve import resolve
from gsgdsl.language.spec import Spec
from gsgdsl.language.syntax.gather import path_of
from gsgdsl.language.syntax.imports import parse
from gsgdsl.language.validate import validate
from gsgdsl.toolchain.c_compiler import build_library
from gsgrt.base.errors import Diagnostic
from gsgrt.engine.tables import Sources


def front_end(sources: Sources) -> tuple[Spec, list[Diagnostic]]:
    """The checked grammar, and the warnings about it."""
    statements = parse(sources)
    spec = resolve(statements, path_of(sources, sources.root))
    return spec, validate(spec)


def compile_into(sources: Sources, folder: Path) -> None:
    spec, _ = front_end(sources)
    tables, program = lower(spec, sources)
    tabulated = tabulate(program)
    is_large = len(program.divisions) > MOST_FUNCTIONS or len(tabulated["code"]) > MOST_CODE
    if is_large:
        tables.arrays |= tabulated
    source = emit(Program() if is_large else program)
    tables.constants = list(program.constants)
    tables.save(folder)
    build_library(source, folder)
