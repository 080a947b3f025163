"""The `gsgc` command. Results go to stdout; progress and complaints go to stderr."""

from __future__ import annotations

import io
import os
import sys
import warnings

import click

from gsgdsl.cli.base.terminal import note
from gsgdsl.cli.grammars import authoring, editing, inducing
from gsgdsl.cli.learning import scoring, suggesting, teaching, training
from gsgdsl.cli.running import asking, inspecting, parsing, serving
from gsgdsl.cli.starting import data, demo, projects
from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.base.interrupts import resend_if_lost
from gsgrt.base.stacks import with_room

INTERRUPTED = 130


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


app = Commands(
    commands=[
        demo.demo,
        projects.new,
        authoring.check,
        authoring.compile_,
        authoring.test,
        editing.fmt,
        editing.lsp,
        inducing.induce,
        inducing.propose,
        teaching.teach,
        training.train,
        training.index,
        parsing.parse,
        asking.ask,
        parsing.generate,
        scoring.evaluate,
        scoring.crossval,
        suggesting.suggest,
        inspecting.explain,
        inspecting.show,
        serving.serve,
        data.data,
    ],
    help="""Compile, train and run generative semantic grammars.

    GRAMMAR is a .gsg file, a compiled folder or the name of a shipped grammar. DATA has
    sentence/form pairs, and MODEL is a file from `gsgc train`.""",
    context_settings={"show_default": True, "help_option_names": ["-h", "--help"]},
)
click.version_option(package_name="gsgdsl", message="%(prog)s %(version)s")(app)


def main() -> None:
    # NumPy's threads wait for each other, which on a busy machine makes --vectors ten times slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Other programs read what is piped, and a terminal may lack some characters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    warnings.simplefilter("always", GsgWarning)
    warnings.showwarning = lambda message, *_: note(message)
    sys.unraisablehook = resend_if_lost
    try:
        status = with_room(app)(prog_name="gsgc", standalone_mode=False)
        sys.stdout.flush()
        sys.exit(status)
    except click.ClickException as problem:
        problem.show()
        sys.exit(problem.exit_code)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(INTERRUPTED)
    except GsgError as problem:
        sys.exit(str(problem))
    except MemoryError:
        sys.exit("error: out of memory")
    except OSError as problem:  # files are dealt with where they are opened
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1 if isinstance(problem, BrokenPipeError) else f"error: {problem}")
