"""Commands that train and score."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import gsgdsl
from gsgdsl.cli import options
from gsgdsl.cli.authoring import compiled
from gsgdsl.cli.cluster import connected
from gsgdsl.cli.terminal import note, progress_bars
from gsgrt.checkpoints import EVERY, remove_checkpoints
from gsgrt.errors import Place, error
from gsgrt.files import write_atomically
from gsgrt.modelfile import is_model
from gsgrt.settings import Settings

Predictions = Annotated[Path | None, Option(help="Write each parse here, as `parse --json` does.")]
Errors = Annotated[bool, Option("--errors", help="List the errors, sorted by kind.")]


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


def train(
    grammar: Annotated[
        str, Argument(metavar="GRAMMAR", help="A grammar, or a model to go on from.")
    ],
    data: Annotated[list[Path], Argument(metavar="DATA...", help="Sentence/form pairs.")],
    output: Annotated[Path, Option("-o", "--output", metavar="MODEL", help="Where to save.")],
    derivations: Annotated[
        Path | None, Option(help="More pairs, with [Category phrases] marked.")
    ] = None,
    lexicon: options.Lexicon = None,
    types: options.Types = None,
    beliefs: options.Beliefs = None,
    iterations: options.Iterations = Settings.iterations,
    chains: options.Chains = Settings.chains,
    seed: options.Seed = Settings.seed,
    without: options.Without = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    checkpoint_seconds: Annotated[
        float, Option(min=0, help="How often to save each chain in MODEL.checkpoints.")
    ] = EVERY,
) -> None:
    """Learn a model from sentence/form pairs."""
    goes_on = is_model(grammar)
    inputs = [
        *[Path(grammar)] * (not goes_on),
        *data,
        *filter(None, (derivations, lexicon, types, beliefs)),
    ]
    if output.resolve() in [path.resolve() for path in inputs]:
        raise error("the model would overwrite this input", Place(str(output)))
    if not output.parent.is_dir():
        raise error("there is no such folder", Place(str(output.parent)))
    loaded = gsgdsl.load(grammar) if goes_on else compiled(grammar)
    examples = [example for file in data for example in loaded.read_examples(file)]
    examples += loaded.read_derivations(derivations) if derivations else []
    checkpoints = Path(f"{output}.checkpoints")
    if checkpoints.is_dir():
        note(f"going on from {checkpoints}, where its files are of this same run")
    with connected(scheduler) as client, progress_bars() as progress:
        model = loaded.train(
            examples,
            lexicon=lexicon,
            types=types,
            beliefs=beliefs,
            iterations=iterations,
            chains=chains,
            seed=seed,
            without=without,
            checkpoints=checkpoints,
            checkpoint_seconds=checkpoint_seconds,
            jobs=jobs,
            client=client,
            progress=progress,
        )
    report_training(model)
    model.save(output)
    remove_checkpoints(checkpoints)


def evaluate(
    model: options.ModelFile,
    data: options.DataFile,
    as_json: options.AsJson = False,
    errors: Errors = False,
    predictions: Predictions = None,
    min_confidence: options.MinConfidence = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Score a model on sentence/form pairs."""
    loaded = gsgdsl.load(model)
    with connected(scheduler) as client, progress_bars() as progress:
        score = loaded.evaluate(
            loaded.read_examples(data),
            min_confidence=min_confidence,
            jobs=jobs,
            client=client,
            progress=progress,
        )
    report_score(score, as_json, errors, predictions)


def crossval(
    grammar: options.GrammarName,
    data: options.DataFile,
    folds: Annotated[int, Option(min=2, help="Pair i is in fold i modulo this.")] = 10,
    as_json: options.AsJson = False,
    errors: Errors = False,
    predictions: Predictions = None,
    min_confidence: options.MinConfidence = 0,
    lexicon: options.Lexicon = None,
    types: options.Types = None,
    beliefs: options.Beliefs = None,
    iterations: options.Iterations = Settings.iterations,
    chains: options.Chains = Settings.chains,
    seed: options.Seed = Settings.seed,
    without: options.Without = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Score a grammar by training on all folds but one, in turn."""
    loaded = compiled(grammar)
    with connected(scheduler) as client, progress_bars() as progress:
        score = loaded.crossval(
            loaded.read_examples(data),
            folds,
            lexicon=lexicon,
            types=types,
            beliefs=beliefs,
            iterations=iterations,
            chains=chains,
            seed=seed,
            without=without,
            min_confidence=min_confidence,
            jobs=jobs,
            client=client,
            progress=progress,
        )
    report_score(score, as_json, errors, predictions)
