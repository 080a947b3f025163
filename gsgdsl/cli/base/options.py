"""Arguments and options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.cli.base.cluster import connected
from gsgdsl.cli.base.terminal import check_output
from gsgrt.databases.database import MAX_ROWS, MOST_SECONDS, TIMEOUT
from gsgrt.engine.settings import IN_USE, SCORINGS, Settings
from gsgrt.engine.weights import MOST_WEIGHT, PRIORS
from gsgrt.inputs.context import read_now
from gsgrt.storage.model_file import is_model

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

# Our own readers report a missing file, as bad input and not as bad usage.
FILE = click.Path(path_type=Path, readable=False)
SWAPPED = ("lexicon", "types", "beliefs", "index", "prior", "type_weight", "belief_weight")
OF_DATABASE = ("mapping", "max_rows", "timeout", "include", "exclude", "no_values")
POSITIVE = click.IntRange(min=1)
SECONDS = click.FloatRange(0, MOST_SECONDS, min_open=True)
OF_SENTENCE = "The most seconds for a sentence: then it gets the best parse so far."


def together(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda f, add: add(f), reversed(decorators), command)


def option(name: str, text: str, **settings: Any) -> Decorator:
    return click.option(*name.split(), help=text, **settings)


def flag(name: str, text: str) -> Decorator:
    return option(name, text, is_flag=True)


def writes(*outputs: str, goes_on: bool = False) -> Decorator:
    """Checks these parameters' files. It goes first, so that nothing has been loaded by then.

    A command that `goes_on` from a model may replace it.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            for output in outputs:
                check_output(output, "grammar" if goes_on and is_model(given["grammar"]) else "")
            command(**given)

        return run

    return decorate


def on_cluster(command: Command) -> Command:
    """Turns the command's `scheduler` into a `client`."""

    @functools.wraps(command)
    def run(scheduler: str | None, **others: Any) -> None:
        with connected(scheduler) as client:
            command(client=client, **others)

    return run


def load(path: Path, knowledge: dict[str, Any]) -> gsgdsl.Model:
    opened = gsgdsl.load(path)
    return opened.with_knowledge(**knowledge) if knowledge else opened


def loaded(command: Command) -> Command:
    """Turns the command's `model` into a Model, with any knowledge in place of its own."""

    @functools.wraps(command)
    def run(model: Path, **others: Any) -> None:
        given = {name: value for name in SWAPPED if (value := others.pop(name)) is not None}
        command(model=load(model, given), **others)

    return run


def voting(command: Command) -> Command:
    """Turns the command's `model` into a Committee, if there are others."""

    @functools.wraps(command)
    def run(model: gsgdsl.Model, also: tuple[Path, ...], **others: Any) -> None:
        members = [model, *map(gsgdsl.load, also)]
        command(model=gsgdsl.Committee(members) if also else model, **others)

    return run


def with_database(command: Command, parses: bool) -> Command:
    """Turns the command's `database`, if it has one, into a Database. A command that `parses`
    keeps its `timeout` too."""

    @functools.wraps(command)
    def run(database: str | None, **others: Any) -> None:
        given = {name: value for name in OF_DATABASE if (value := others.pop(name, None))}
        others |= {"timeout": given.get("timeout")} if parses else {}
        if database is None and (idle := [name for name in given if name not in others]):
            raise click.UsageError(f"--{idle[0].replace('_', '-')} needs --database")
        if given.pop("no_values", False):
            given["store_values"] = False
        command(database=None if database is None else gsgdsl.Database(database, **given), **others)

    return run


def database(required: bool = False, shows_rows: bool = False, parses: bool = False) -> Decorator:
    where = "A SQLite file or a PostgreSQL URL. It is only read."
    most = option("--max-rows", f"The most rows in an answer. Default: {MAX_ROWS}.", type=POSITIVE)
    of_query = f"The most seconds for a query. Default: {TIMEOUT:g}."
    both = f"{OF_SENTENCE} Also the most for a query, which by default is {TIMEOUT:g}."
    return together(
        option("--database", where, metavar="PATH|URL", required=required),
        option("--mapping", "A table or a query for each predicate of prolog forms.", type=FILE),
        *[most] * shows_rows,
        option("--timeout", both if parses else of_query, type=SECONDS),
        functools.partial(with_database, parses=parses),
    )


NAMES = {"metavar": "TABLE[.COLUMN]", "multiple": True}
selection = together(
    option("--include", "Also know it, and store its values. * stands for any text.", **NAMES),
    option("--exclude", "Never read its values.", **NAMES),
)
grammar = click.argument("grammar")
data = click.argument("data", type=FILE)
many_data = click.argument("data", type=FILE, nargs=-1, required=True)
input_file = click.argument("file", type=FILE, required=False)
best = option("-k", "How many results to give for each line.", type=POSITIVE, default=1)
as_json = flag("--json as_json", "Write JSON.")
seed = option("--seed", "One seed gives one result.", default=Settings.seed)
lexicon = option("--lexicon", "Lines of phrase<TAB>symbol.", type=FILE)
types = option("--types", "Subtypes and signatures.", type=FILE)
beliefs = option("--beliefs", "Forms, or parts of forms, known to be true.", type=FILE)
schema = option("--schema", "A JSON Schema, or tools, that every answer must satisfy.", type=FILE)
index = option("--index", "These three, from `gsgc index`.", type=FILE)
trees = option("--trees", "Dependency trees of the sentences, in CoNLL-U.", type=FILE)
height = option("--height", "How many minimal rules deep a GHKM rule may be.", type=POSITIVE)
overwrite = flag("--overwrite", "Replace the output if it exists.")
METHODS = click.Choice(["ghkm", "fubl", "whole", "auto"])
files = together(lexicon, types, beliefs)
min_confidence = option(
    "--min-confidence",
    "Give no answer when the best parse is less sure than this. Default: the model's.",
    type=click.FloatRange(0, 1),
)
now = option(
    "--now",
    "The time of speaking, in ISO 8601, where a line has none of its own.",
    metavar="TIME",
    callback=lambda context, parameter, text: None if text is None else read_now(text),
)
timeout = option("--timeout", OF_SENTENCE, type=SECONDS)
WEIGHT = click.FloatRange(0, MOST_WEIGHT)
model_file = together(
    click.argument("model", type=FILE),
    files,
    index,
    option("--prior", "What a prior of weights prefers.", type=click.Choice(PRIORS)),
    option("--type-weight", "What an ill-typed fact costs, in log probability.", type=WEIGHT),
    option("--belief-weight", "What a fact that is not believed costs.", type=WEIGHT),
)
model = together(model_file, loaded)
models = together(
    model,
    option("--also", "Another model, to vote with MODEL.", type=FILE, multiple=True),
    voting,
)
workers = together(
    option("--jobs", "Use this many cores. The output is the same.", type=POSITIVE, default=1),
    option("--scheduler", "Run on the Dask cluster with this scheduler.", metavar="ADDRESS"),
    on_cluster,
)
training = together(
    files,
    index,
    trees,
    option("--off-topic", "Sentences that should get no answer, one to a line.", type=FILE),
    option("--taught", "Pairs that a language model wrote.", type=FILE, multiple=True),
    schema,
    option(
        "--vectors",
        "A pretrained encoder, from the Hugging Face hub. auto picks one for the language.",
        metavar="auto|NAME|DIR",
    ),
    database(),
    selection,
    now,
    option("--scoring", "How to rank parses. Default: the grammar's.", type=click.Choice(SCORINGS)),
    option("--iterations", "Passes in each chain.", type=POSITIVE, default=Settings.iterations),
    option(
        "--chains", "Chains whose counts are averaged: 8, or fewer for many pairs.", type=POSITIVE
    ),
    seed,
    option(
        "--without",
        f"Turn off a refinement: {', '.join(IN_USE)}, or all for the paper's model.",
        metavar="NAME",
        multiple=True,
        callback=lambda context, parameter, names: names or None,
    ),
)
