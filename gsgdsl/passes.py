"""The compiler's passes, in order."""

from __future__ import annotations

from pathlib import Path

from gsgdsl.build import build_library
from gsgdsl.emit import emit
from gsgdsl.gather import path_of
from gsgdsl.lower import Program, lower
from gsgdsl.parse import parse
from gsgdsl.resolve import resolve
from gsgdsl.spec import Spec
from gsgdsl.tabulate import MOST_FUNCTIONS, tabulate
from gsgdsl.validate import validate
from gsgrt.errors import Diagnostic
from gsgrt.tables import Sources


def front_end(sources: Sources) -> tuple[Spec, list[Diagnostic]]:
    """The checked grammar, and the warnings about it."""
    statements = parse(sources)
    spec = resolve(statements, path_of(sources, sources.root))
    return spec, validate(spec)


def compile_into(sources: Sources, folder: Path) -> None:
    spec, _ = front_end(sources)
    tables, program = lower(spec, sources)
    is_large = len(program.divisions) > MOST_FUNCTIONS
    if is_large:
        tables.arrays |= tabulate(program)
    source = emit(Program() if is_large else program)
    tables.constants = list(program.constants)
    tables.save(folder)
    build_library(source, folder)
