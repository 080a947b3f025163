"""Progress bars, notes, and a command's files."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from io import BufferedReader
from pathlib import Path
from typing import cast

import click

from gsgrt.base.encodings import decoded_lines
from gsgrt.base.errors import GsgError, Place, error
from gsgrt.base.files import check_writable, opened
from gsgrt.base.progress import Progress, no_progress


def note(text: object) -> None:
    print(text, file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each task, when stderr is a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bars:
        tasks: dict[str, rich.progress.TaskID] = {}

        def show(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = bars.add_task(task)
            bars.update(tasks[task], completed=done, total=total or None)

        yield show


def input_lines(file: Path | None, bad: list[GsgError]) -> Iterator[str]:
    """Every line, so that the output lines up with the input. One that cannot be read comes as a
    blank, and is reported. `bad` keeps the first such mistake."""
    named = file is not None and str(file) != "-"
    with opened(file) if file and named else nullcontext(sys.stdin.buffer) as stream:
        for line in decoded_lines(cast(BufferedReader, stream), str(file) if named else "stdin"):
            if isinstance(line, GsgError):
                note(line)
                bad[:] = bad or [line]
            yield line if isinstance(line, str) else ""


def check_output(option: str, may_be: str = "") -> None:
    """Refuses, before any long work, a file that could not or should not be written.

    The command's other files are its inputs, but for the parameter that it `may_be`.
    """
    given = dict(click.get_current_context().params)
    if (output := given.pop(option)) is None:
        return
    given |= {key: Path(given[key]) for key in ("grammar", "database") if given.get(key)} | {
        may_be: None
    }
    inputs = [x for value in given.values() for x in (value if type(value) is tuple else [value])]
    if os.path.realpath(output) in [os.path.realpath(p) for p in inputs if isinstance(p, Path)]:
        raise error("the output would overwrite this input", Place(str(output)))
    check_writable(output)
