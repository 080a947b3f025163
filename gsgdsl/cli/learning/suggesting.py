"""The `suggest` command."""

import sys
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import input_lines, note, progress_bars
from gsgrt.base.strict_json import to_json
from gsgrt.model import SUGGESTED


@click.command()
@options.model
@options.input_file
@options.option("-n count", "How many sentences to pick.", type=options.POSITIVE, default=SUGGESTED)
@options.flag("--json as_json", "Write what `parse --json` does, with the model's best guess.")
@options.timeout
@options.workers
def suggest(
    model: gsgdsl.Model, file: Path | None, count: int, as_json: bool, **settings: Any
) -> None:
    """Pick the lines of FILE, or of stdin, that are most worth labelling, best first."""
    bad: list[gsgdsl.GsgError] = []
    sentences = list(input_lines(file, bad))
    with progress_bars() as progress:
        picks = model.suggest(sentences, count, progress=progress, **settings)
    for result in picks:
        print(to_json(result.as_dict()) if as_json else result.sentence)
    if len(picks) < count:
        note(f"only {len(picks)} of the lines are distinct sentences that training has not had")
    sys.exit(bool(bad))
