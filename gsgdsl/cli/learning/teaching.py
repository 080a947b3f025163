"""The `teach` command."""

import sys
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note, progress_bars
from gsgdsl.teaching import PAIRS


@click.command()
@options.writes("output")
@click.argument("data", type=options.FILE, nargs=-1)
@options.option("-o --output", "The pairs.", type=options.FILE, metavar="PAIRS", required=True)
@options.option("--teacher", "The base URL of a server of the OpenAI protocol.", metavar="URL")
@options.option("--teacher-model", "The model to ask there.", metavar="NAME")
@options.schema
@options.database()
@options.selection
@options.flag("--no-values", "Show the teacher none of the database's values.")
@options.option("--grammar", "The grammar that the pairs are for.", default="auto")
@options.lexicon
@options.types
@options.option("--about", "Who the users are, and their language.", metavar="TEXT", default="")
@options.option("--unlabelled", "Real sentences to label, one to a line.", type=options.FILE)
@options.option(
    "--test", "Sentences or pairs, never to be sent or repeated.", type=options.FILE, multiple=True
)
@options.option("--pairs", "The most pairs in all.", type=options.POSITIVE, default=PAIRS)
@options.option("--tokens", "The most tokens in all.", type=options.POSITIVE)
@options.now
def teach(data: list[Path], output: Path, **settings: Any) -> None:
    """Have a language model write pairs, and check them.

    The key is read from GSG_TEACHER_KEY or OPENAI_API_KEY. Without --teacher nothing is sent: the
    prompts go into files, for you to answer from a chat window. Run it again to go on."""
    if bool(settings["teacher"]) != bool(settings["teacher_model"]):
        raise click.UsageError("--teacher and --teacher-model go together")
    with progress_bars() as progress:
        taught = gsgdsl.teach(output, data, say=note, progress=progress, **settings)
    if taught.pairs:
        note(f"{output} has {taught.pairs} model-labelled pairs")
    if taught.rejects:
        causes = ", ".join(f"{count} {cause}" for cause, count in taught.rejects.items())
        note(f"rejected: {causes}. They are in {output}.teaching/rejects.jsonl")
    if taught.tokens:
        note(f"{taught.tokens} tokens in all")
    if taught.waiting and not settings["teacher"]:
        note(
            "paste each into a chat, save the reply as NN.reply.txt beside it, and run this again:"
        )
        print(*taught.waiting, sep="\n")
    elif not taught.pairs:
        sys.exit("error: the teacher gave no sound pair")
    else:
        note(f"that is all: give `gsgc train` the option --taught {output}")
