"""Commands that make models and indexes."""

from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.auto import findings_in, is_auto
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note, progress_bars
from gsgdsl.cli.grammars.authoring import compiled
from gsgdsl.cli.learning.training_report import nothing_derived, report_training
from gsgrt.storage.model_file import is_model
from gsgrt.training.sampling.checkpoints import EVERY, remove_checkpoints


@click.command()
@options.writes("output", goes_on=True)
@options.grammar
@click.argument("data", type=options.FILE, nargs=-1)
@options.option("-o --output", "Where to save.", type=options.FILE, metavar="MODEL", required=True)
@options.option("--derivations", "More pairs, with [Category phrases] marked.", type=options.FILE)
@options.training
@options.flag("--no-values", "Store none of the database's values. `ask` reads them anyway.")
@options.option(
    "--checkpoint-seconds",
    "How often to save each chain in MODEL.checkpoints.",
    type=click.FloatRange(min=0),
    default=EVERY,
)
@options.workers
def train(
    grammar: str, data: list[Path], output: Path, derivations: Path | None, **settings: Any
) -> None:
    """Learn a model from sentence/form pairs. GRAMMAR may be auto, or a model to go on from."""
    if not (data or settings["taught"]):
        raise click.UsageError("give DATA, or --taught")
    loaded = gsgdsl.load(grammar) if is_model(grammar) else compiled(grammar)
    examples = loaded.read_examples(*data) if data else []
    examples += loaded.read_derivations(derivations) if derivations else []
    is_device = output.exists() and not output.is_file()  # whose folder is not the user's
    checkpoints = None if is_device else Path(f"{output}.checkpoints")
    if checkpoints and checkpoints.is_dir():
        note(f"going on from {checkpoints}, where its files are of this same run")
    with progress_bars() as progress:
        model = loaded.train(examples, checkpoints=checkpoints, progress=progress, **settings)
    if len(model.underivable) == len(model.examples):
        if checkpoints:
            remove_checkpoints(checkpoints)
        raise nothing_derived(model)
    if is_auto(grammar):
        sources = model._tables.sources
        note("\n".join(findings_in(sources.files[sources.root])))
    report_training(model)
    model.save(output)
    if checkpoints:
        remove_checkpoints(checkpoints)


@click.command()
@options.writes("output")
@options.grammar
@options.option("-o --output", "Where to save.", type=options.FILE, metavar="INDEX", required=True)
@options.files
def index(grammar: str, output: Path, **files: Any) -> None:
    """Index beliefs, types and a lexicon once, so that --index opens them at once."""
    loaded = compiled(grammar)
    with progress_bars() as progress:
        progress("Indexing", 0, 0)
        loaded.index(output, **files)
