"""The compiler's passes, in order."""

from __future__ import annotations

from gsgdsl.codegen.lower import Program, lower
from gsgdsl.codegen.tabulate import tabulate
from gsgdsl.language.resolve import resolve
from gsgdsl.language.spec import Spec
from gsgdsl.language.syntax.gather import path_of
from gsgdsl.language.syntax.imports import parse
from gsgdsl.language.validate import validate
from gsgrt.base.errors import Diagnostic
from gsgrt.base.garbage import in_bulk
from gsgrt.engine.tables import Sources


def front_end(sources: Sources) -> tuple[Spec, list[Diagnostic]]:
    """The checked grammar, and the warnings about it."""
    statements = parse(sources)
    spec = resolve(statements, path_of(sources, sources.root))
    return spec, validate(spec)


@in_bulk()
def encoded_tables(sources: Sources) -> str:
    spec, _ = front_end(sources)
    tables, program = lower(spec, sources)
    tables.arrays |= tabulate(program)
    tables.constants = list(program.constants)
    return tables.encoded


def generate_c(sources: Sources, has_cases: bool = True) -> str:
    """It numbers the constants as the tables do, since it makes the same plans in their order."""
    from gsgdsl.codegen.emit import emit  # Jinja is slow to import

    return emit(lower(front_end(sources)[0], sources)[1] if has_cases else Program())
