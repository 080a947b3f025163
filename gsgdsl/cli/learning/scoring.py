"""Commands that score."""

import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import progress_bars
from gsgdsl.cli.grammars.authoring import compiled
from gsgdsl.cli.learning.plots import curve_drawer
from gsgrt.base.files import write_atomically
from gsgrt.base.strict_json import to_json
from gsgrt.scoring.folds import SPLITS
from gsgrt.scoring.scores import CONFIDENT, STEPS

scoring = options.together(
    options.as_json,
    options.flag("--errors", "List the errors, sorted by kind."),
    options.option(
        "--predictions", "Write each parse here, as `parse --json` does.", type=options.FILE
    ),
    options.option(
        "--curve",
        "Draw precision, recall and calibration in this .png, .svg or .pdf.",
        type=options.FILE,
    ),
    options.option(
        "-k", "Take the confidence from this many parses.", type=options.POSITIVE, default=1
    ),
    options.min_confidence,
    options.option(
        "--error-rate",
        "Say how many sentences can be answered with this share wrong, and at what threshold.",
        type=click.FloatRange(0, 1),
    ),
    options.flag("--accept-sets", "Count a set as right if it holds the true form."),
)


def describe(outcome: gsgdsl.Outcome) -> dict[str, str]:
    example, result = outcome.example, outcome.result
    found = {"found": result[0].logical_form} if result else {"reason": result.reason}
    return {
        "place": str(example.place),
        "sentence": example.sentence,
        "expected": outcome.expected,
        **found,
    }


def print_score(score: gsgdsl.Score) -> None:
    print(f"{score.correct} correct and {score.answered} answered, of {score.total}")
    if nulls := sum(outcome.example._is_null for outcome in score.outcomes):
        declined = score.handled - score.correct
        print(f"{declined} of {nulls} with a null form declined: {score.handled} handled rightly")
    if score.correct_by_form is not None:
        print(f"that is by rows; {score.correct_by_form} also have the true form")
    print(f"precision {score.precision:.1f}  recall {score.recall:.1f}  F1 {score.f1:.1f}")
    partial = score.partial_precision, score.partial_recall, score.partial_f1
    print("by literals: precision {:.1f}, recall {:.1f}, F1 {:.1f}".format(*partial))
    print(
        f"calibration error {score.calibration_error:.3f}; confidence {CONFIDENT} or more "
        f"for {score.confident_share:.1f}% of sentences, "
        f"{score.confident_correct} of {score.confident} right "
        f"({score.confident_precision:.1f}%)"
    )


def report(
    run: Callable[..., gsgdsl.Score],
    as_json: bool,
    errors: bool,
    predictions: Path | None,
    curve: Path | None,
    error_rate: float | None,
    seeds: int = 1,
    **settings: Any,
) -> None:
    draw, more = curve_drawer(curve) if curve else None, dict[str, Any]()
    with progress_bars() as progress:
        score = run(progress=progress, **settings)
        later = ({**settings, "seed": settings["seed"] + n} for n in range(1, seeds))
        scores = [score, *(run(progress=progress, **own) for own in later)]
        if error_rate is not None:  # the threshold may be below the one in use
            lenient = run(progress=progress, **settings | {"min_confidence": 1 / STEPS})
            share, threshold = lenient.local(error_rate)
            more = {"local_share": round(share, 2), "local_threshold": threshold}
    spread = {name: [round(getattr(own, name), 2) for own in scores] for name in ("recall", "f1")}
    listed = {kind: list(map(describe, wrong)) for kind, wrong in score.errors().items() if errors}
    if as_json:
        more |= {"area": round(score.area, 2)} if draw else {}
        more |= {"errors": listed} if errors else {}
        print(to_json(score.as_dict() | more | ({"seeds": spread} if seeds > 1 else {})))
    else:
        for kind, wrong in listed.items():
            print(f"{kind}: {len(wrong)}\n")
            for fields in wrong:
                print(*(f"  {key:9}{value}" for key, value in fields.items()), "", sep="\n")
        print_score(score)
        if error_rate is not None:
            at = f", at --min-confidence {threshold}" if share else ""
            print(f"with at most {100 * error_rate:g}% wrong, {share:.1f}% stay local{at}")
        for name, own in spread.items() if seeds > 1 else ():
            print(
                f"{name.replace('f1', 'F1')} over {seeds} seeds: mean {statistics.fmean(own):.1f}, "
                f"standard deviation {statistics.stdev(own):.1f}, "
                f"from {min(own):.1f} to {max(own):.1f}"
            )
        if draw:
            print(f"area under the curve {score.area:.1f}")
    if draw:
        draw(score)
    if predictions:
        lines = (to_json(outcome.result.as_dict()) + "\n" for outcome in score.outcomes)
        write_atomically(predictions, "".join(lines).encode())


@click.command("eval")
@options.writes("predictions", "curve")
@options.models
@options.data
@scoring
@options.now
@options.database(parses=True)
@options.trees
@options.workers
def evaluate(model: gsgdsl.Model | gsgdsl.Committee, data: Path, **settings: Any) -> None:
    """Score a model on sentence/form pairs."""
    report(model.evaluate, examples=model.read_examples(data), **settings)


@click.command()
@options.writes("predictions", "curve")
@options.grammar
@options.many_data
@options.option("--folds", "Pair i is in fold i modulo this.", type=click.IntRange(2), default=10)
@options.option(
    "--split",
    "Keep equal sentences, or forms of one shape, in one fold.",
    type=click.Choice(SPLITS),
    default=SPLITS[0],
)
@options.option(
    "--seeds", "Run with this many seeds, and give the spread.", type=options.POSITIVE, default=1
)
@options.option(
    "--induce",
    "Learn the rules too, in each fold. Alone, it means auto.",
    type=options.METHODS,
    is_flag=False,
    flag_value="auto",
)
@options.height
@scoring
@options.training
@options.workers
def crossval(
    grammar: str, data: tuple[Path, ...], induce: str | None, height: int | None, **settings: Any
) -> None:
    """Score a grammar by training on all folds but one, in turn."""
    if induce:
        report(
            gsgdsl.crossval_induced,
            grammar=grammar,
            data=data,
            method=induce,
            height=height,
            **settings,
        )
    elif height:
        raise click.UsageError("--height needs --induce")
    else:
        loaded = compiled(grammar)
        report(loaded.crossval, examples=loaded.read_examples(*data), **settings)
