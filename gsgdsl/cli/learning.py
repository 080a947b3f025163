"""Commands that train and score."""

import json
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli import options
from gsgdsl.cli.authoring import compiled
from gsgdsl.cli.terminal import check_output, note, progress_bars
from gsgrt.checkpoints import EVERY, remove_checkpoints
from gsgrt.files import write_atomically
from gsgrt.modelfile import is_model

scoring = options.together(
    options.as_json,
    options.flag("--errors", "List the errors, sorted by kind."),
    options.option(
        "--predictions", "Write each parse here, as `parse --json` does.", type=options.FILE
    ),
    options.min_confidence,
)


def where(example: gsgdsl.Example) -> str:
    return str(example.place) or "from the earlier model"


def report_training(model: gsgdsl.Model) -> None:
    total = len(model.examples)
    for example in model.ill_typed:
        note(f"{where(example)}: ill-typed, but kept: {example.logical_form}")
    for overload in model.overloads:
        note(f"added the signature `{overload}`, which several training forms need")
    for example in model.underivable:
        note(f"{where(example)}: no derivation: {example.sentence}\t{example.logical_form}")
    note(f"{total - len(model.underivable)} of {total} pairs have a derivation")


def describe(outcome: gsgdsl.Outcome) -> dict[str, str]:
    example, result = outcome.example, outcome.result
    found = {"found": result[0].logical_form} if result else {"reason": result.reason}
    return {
        "place": str(example.place),
        "sentence": example.sentence,
        "expected": outcome.expected,
        **found,
    }


def report_score(
    score: gsgdsl.Score, as_json: bool, errors: bool, predictions: Path | None
) -> None:
    listed = {kind: list(map(describe, wrong)) for kind, wrong in score.errors().items() if errors}
    if as_json:
        print(json.dumps({**score.as_dict(), **({"errors": listed} if errors else {})}))
    else:
        for kind, wrong in listed.items():
            print(f"{kind}: {len(wrong)}\n")
            for fields in wrong:
                print(*(f"  {key:9}{value}" for key, value in fields.items()), "", sep="\n")
        print(f"{score.correct} correct and {score.answered} answered, of {score.total}")
        print(f"precision {score.precision:.1f}  recall {score.recall:.1f}  F1 {score.f1:.1f}")
    if predictions:
        lines = (json.dumps(outcome.result.as_dict()) + "\n" for outcome in score.outcomes)
        write_atomically(predictions, "".join(lines).encode())


@click.command()
@options.grammar
@options.many_data
@options.option("-o --output", "Where to save.", type=options.FILE, metavar="MODEL", required=True)
@options.option("--derivations", "More pairs, with [Category phrases] marked.", type=options.FILE)
@options.training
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
    """Learn a model from sentence/form pairs. GRAMMAR may be a model to go on from."""
    goes_on = is_model(grammar)
    inputs = [*[Path(grammar)] * (not goes_on), *data, derivations, *settings.values()]
    check_output(output, inputs)
    loaded = gsgdsl.load(grammar) if goes_on else compiled(grammar)
    examples = [example for file in data for example in loaded.read_examples(file)]
    examples += loaded.read_derivations(derivations) if derivations else []
    checkpoints = Path(f"{output}.checkpoints")
    if checkpoints.is_dir():
        note(f"going on from {checkpoints}, where its files are of this same run")
    with progress_bars() as progress:
        model = loaded.train(examples, checkpoints=checkpoints, progress=progress, **settings)
    report_training(model)
    model.save(output)
    remove_checkpoints(checkpoints)


@click.command("eval")
@options.model
@options.data
@scoring
@options.workers
def evaluate(
    model: Path, data: Path, as_json: bool, errors: bool, predictions: Path | None, **settings: Any
) -> None:
    """Score a model on sentence/form pairs."""
    check_output(predictions, [model, data, *settings.values()])
    loaded = gsgdsl.load(model)
    with progress_bars() as progress:
        score = loaded.evaluate(loaded.read_examples(data), progress=progress, **settings)
    report_score(score, as_json, errors, predictions)


@click.command()
@options.grammar
@options.data
@options.option("--folds", "Pair i is in fold i modulo this.", type=click.IntRange(2), default=10)
@scoring
@options.training
@options.workers
def crossval(
    grammar: str, data: Path, as_json: bool, errors: bool, predictions: Path | None, **settings: Any
) -> None:
    """Score a grammar by training on all folds but one, in turn."""
    check_output(predictions, [Path(grammar), data, *settings.values()])
    loaded = compiled(grammar)
    with progress_bars() as progress:
        score = loaded.crossval(loaded.read_examples(data), progress=progress, **settings)
    report_score(score, as_json, errors, predictions)
