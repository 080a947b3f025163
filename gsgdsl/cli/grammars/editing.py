"""Commands that serve the writing of grammars."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import click

from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, Place, error
from gsgrt.base.files import read_bytes, too_large, write_atomically


def read_input() -> bytes:
    if len(data := sys.stdin.buffer.read(limits.FILE.value + 1)) > limits.FILE.value:
        raise too_large("stdin")
    return data


def format_file(file: Path, check: bool) -> bool:
    """Whether it was not yet formatted."""
    from gsgdsl.formatting.files import format_bytes  # Lark is slow to import

    is_piped = str(file) == "-"
    name, before = ("stdin", read_input()) if is_piped else (str(file), read_bytes(file))
    after = format_bytes(before, name)
    if is_piped and not check:
        sys.stdout.buffer.write(after)
    elif after != before:
        if not check:
            if not os.access(file, os.W_OK):
                raise error("the file is read-only", Place(name))
            write_atomically(file, after)
        print(f"{name}: {'not formatted' if check else 'formatted'}")
    return after != before


@click.command()
@click.argument("files", metavar="FILE...", type=options.FILE, nargs=-1, required=True)
@options.flag("--check", "Change nothing, and exit with 1 if a file would change.")
def fmt(files: tuple[Path, ...], check: bool) -> None:
    """Format grammars in place.

    A folder stands for the .gsg files in it, and - for standard input and output.
    """
    from gsgdsl.formatting.files import grammars_in

    has_failed = False
    for given in files:
        found = list(grammars_in(given)) if given.is_dir() else [given]
        if not found:
            note(error("the folder has no .gsg file", Place(str(given))))
            has_failed = True
        for file in found:
            try:
                has_failed |= format_file(file, check) and check
            except GsgError as problem:
                note(problem)
                has_failed = True
    sys.exit(has_failed)


@click.command()
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some editors add it
def lsp() -> None:
    """Run the language server for editors, on standard input and output."""
    from gsgdsl.editor.server import server  # pygls is slow to import

    # pygls closes the stream that it is given.
    server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
