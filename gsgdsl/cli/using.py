"""Commands that run a trained model."""

import json
from typing import Annotated

from typer import Option

import gsgdsl
from gsgdsl.cli import options
from gsgdsl.cli.terminal import input_lines, note
from gsgrt.parsing import MAX_STEPS

MaxSteps = Annotated[int, Option(min=1, help="Give up on an exact answer after this much search.")]


def show_parses(result: gsgdsl.ParseResult, k: int) -> None:
    """One line for a sentence, or with k above 1, a block that ends in a blank line."""
    if not result:
        print(f"no parse: {result.reason}")
    elif not result.exact:
        note(f"the search was cut short, so there may be a better parse of: {result.sentence}")
    for parse in result:
        print(
            parse.logical_form if k == 1 else f"{parse.log_probability:.2f}\t{parse.logical_form}"
        )
    print(end="\n" * (k > 1), flush=True)


def parse(
    model: options.ModelFile,
    file: options.InputFile = None,
    k: options.Best = 1,
    as_json: options.AsJson = False,
    max_steps: MaxSteps = MAX_STEPS,
) -> None:
    """Give the most probable forms of each sentence."""
    loaded = gsgdsl.load(model)
    for line in input_lines(file):
        result = loaded.parse(line, k, max_steps=max_steps)
        if as_json:
            print(json.dumps(result.as_dict()), flush=True)
        else:
            show_parses(result, k)
