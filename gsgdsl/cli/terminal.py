"""Progress bars, notes, and lines of input."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gsgrt.files import decode, read_text
from gsgrt.training import Progress, no_progress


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


def input_lines(file: Path | None) -> Iterator[str]:
    """Every line, blank ones too, so that the output lines up with the input."""
    if file is not None and str(file) != "-":
        if text := read_text(file):
            yield from text.removesuffix("\n").split("\n")
        return
    for line in sys.stdin.buffer:
        yield from decode(line, "stdin").removesuffix("\n").split("\n")
