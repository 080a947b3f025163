"""The `gsgc` command. Results go to stdout; progress and complaints go to stderr."""

from __future__ import annotations

import sys

import typer

from gsgdsl.cli import authoring, data, demo, inspecting, learning, using
from gsgrt.errors import GsgError

app = typer.Typer(
    help="Compile, train and run generative semantic grammars.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("demo")(demo.demo)
app.command("new")(authoring.new)
app.command("check")(authoring.check)
app.command("compile")(authoring.compile_)
app.command("test")(authoring.test)
app.command("train")(learning.train)
app.command("parse")(using.parse)
app.command("generate")(using.generate)
app.command("eval")(learning.evaluate)
app.command("crossval")(learning.crossval)
app.command("explain")(inspecting.explain)
app.command("show")(inspecting.show)
app.command("serve")(inspecting.serve)
app.add_typer(data.app, name="data")


def main() -> None:
    try:
        app(prog_name="gsgc")
    except GsgError as problem:
        sys.exit(str(problem))
    except MemoryError:
        sys.exit("error: out of memory")
