"""Commands that run a trained model."""

import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import input_lines, note
from gsgdsl.cli.running.requests import RequestReader
from gsgrt.base.errors import Place
from gsgrt.base.strict_json import to_json
from gsgrt.inputs.context import read_context
from gsgrt.search.candidates import quoted
from gsgrt.search.searcher import MAX_STEPS

SURE = 0.9  # below this, plain output gives the confidence


def doubts_about(parse: gsgdsl.Parse) -> list[str]:
    doubts = [f"confidence {parse.confidence:.2f}"] * (parse.confidence < SURE)
    doubts += [f'read "{typed}" as "{meant}"' for typed, meant in parse.corrected]
    doubts += [f'took "{typed}" to mean "{meant}"' for typed, meant in parse.borrowed]
    doubts += [f"assumed {', '.join(parse.assumed)}"] * bool(parse.assumed)
    doubts += [f"ignored {quoted(parse.ignored)}"] * bool(parse.ignored)
    return doubts + [f"skipped {quoted(parse.skipped)}"] * bool(parse.skipped)


def show_parses(result: gsgdsl.ParseResult, k: int) -> None:
    """One line for a sentence, or with k above 1, a block that ends in a blank line."""
    if result.assumed_now:
        note(f"took now to be {result.assumed_now} in: {result.sentence}")
    if lacking := result.incomplete:
        print(f"incomplete: {lacking.logical_form} lacks {', '.join(lacking.missing)}")
    elif not result:
        print(f"no parse: {result.reason}")
    elif not result.exact and result.best_of is None:
        note(f"the search was cut short, so there may be a better parse of: {result.sentence}")
    if result and (doubts := doubts_about(result[0])):
        note(f"{'; '.join(doubts)} in: {result.sentence}")
    for parse in result:
        print(
            f"{parse.log_probability:.2f}\t{parse.confidence:.2f}\t" * (k > 1) + parse.logical_form
        )
    print(end="\n" * (k > 1), flush=True)


@click.command()
@options.models
@options.input_file
@options.best
@options.as_json
@options.min_confidence
@options.trees
@options.option(
    "--max-steps",
    "Give up on an exact answer after this much search.",
    type=options.POSITIVE,
    default=MAX_STEPS,
)
@options.timeout
@options.now
@options.flag("--requests", 'Each line is JSON: {"sentence": ..., "context": {...}}.')
@options.flag("--conversation", "Each line follows the last answer. An empty one starts afresh.")
@options.workers
def parse(
    model: gsgdsl.Model | gsgdsl.Committee,
    file: Path | None,
    k: int,
    as_json: bool,
    now: str | None,
    requests: bool,
    conversation: bool,
    **settings: Any,
) -> None:
    """Give the most probable forms of each line of FILE, or of stdin."""
    bad: list[gsgdsl.GsgError] = []
    lines, context = input_lines(file, bad), read_context({"now": now}) or {}
    if not (requests or conversation):
        results = model.parse_many(lines, k, context=context, **settings)
    elif settings.pop("trees"):
        raise click.UsageError("--trees takes neither --requests nor --conversation")
    else:
        reader = RequestReader(model, str(file or "stdin"), context, bad)
        results = reader.results(lines, requests, conversation, k=k, **settings)
    has_frames = isinstance(model, gsgdsl.Model) and model._learned.traits
    for number, result in enumerate(results):
        if not (number or as_json or result.best_of is None or has_frames):
            note("each parse is the best of a list, and may not be the exact best")
        if as_json:
            print(to_json(result.as_dict()), flush=True)
        else:
            show_parses(result, k)
    sys.exit(bool(bad))


def show_sentences(
    form: str, said: list[gsgdsl.Generated], reason: str, k: int, as_json: bool
) -> None:
    if as_json:
        why = {} if said else {"reason": reason}
        print(
            to_json({"logical_form": form, "sentences": list(map(asdict, said)), **why}),
            flush=True,
        )
        return
    lines = [f"{one.log_probability:.2f}\t" * (k > 1) + one.sentence for one in said]
    print(*lines or [f"no sentence: {reason}"], sep="\n", end="\n" * (1 + (k > 1)), flush=True)


@click.command()
@options.model
@options.input_file
@options.best
@options.as_json
@options.flag("--sample", "Draw the sentences at random.")
@options.option(
    "--pairs",
    "Read no forms: draw this many pairs from the prior.",
    type=click.IntRange(min=0),
    default=0,
)
@options.seed
def generate(
    model: gsgdsl.Model,
    file: Path | None,
    k: int,
    as_json: bool,
    sample: bool,
    pairs: int,
    seed: int,
) -> None:
    """Give the most probable sentences for each form, or draw some."""
    if pairs and (file or k > 1):
        raise click.UsageError("--pairs takes neither a FILE nor -k")
    for pair in model.sample_pairs(pairs, seed=seed):
        fields = {"sentence": pair.sentence, "logical_form": pair.logical_form}
        print(to_json(fields) if as_json else "\t".join(fields.values()))
    bad: list[gsgdsl.GsgError] = []
    for number, form in enumerate(() if pairs else input_lines(file, bad), 1):
        said, reason = [], "the rules cannot say this form" if form.strip() else "the line is empty"
        try:
            if form.strip():
                said = (
                    model.sample(form, k, seed=seed + number) if sample else model.generate(form, k)
                )
        except gsgdsl.GsgError as problem:
            note(replace(problem.diagnostics[0], place=Place(str(file or "stdin"), number)))
            bad[:], reason = [problem], problem.diagnostics[0].message
        show_sentences(form, said, reason, k, as_json)
    sys.exit(bool(bad))
