"""Commands on a grammar alone."""

from pathlib import Path
from typing import Annotated

from typer import Option

import gsgdsl
from gsgdsl.cli.options import GrammarName
from gsgdsl.cli.terminal import note, progress_bars


def compiled(grammar: str, output: Path | None = None) -> gsgdsl.Grammar:
    with progress_bars() as progress:
        progress("Compiling", 0, 0)
        return gsgdsl.compile(grammar, output=output)


def check(grammar: GrammarName) -> None:
    """Report the mistakes in a grammar."""
    warnings = gsgdsl.check(grammar)
    for warning in warnings:
        note(warning)
    print(f"{grammar}: no errors" + (f", warnings: {len(warnings)}" if warnings else ""))


def compile_(
    grammar: GrammarName,
    output: Annotated[Path | None, Option("-o", "--output", help="Also write it here.")] = None,
) -> None:
    """Build a grammar's tables, C source and library."""
    for warning in gsgdsl.check(grammar):
        note(warning)
    compiled(grammar, output)
    print(f"{grammar}: compiled into {output or 'the cache'}")
