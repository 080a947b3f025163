"""Commands on a grammar alone."""

import shutil
import textwrap
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import gsgdsl
from gsgdsl.cli.options import GrammarName, Seed
from gsgdsl.cli.terminal import note, progress_bars
from gsgdsl.gather import bundled
from gsgrt.errors import Place, error


def compiled(grammar: str, output: Path | None = None) -> gsgdsl.Grammar:
    with progress_bars() as progress:
        progress("Compiling", 0, 0)
        return gsgdsl.compile(grammar, output=output)


def check(grammar: GrammarName) -> None:
    """Report the mistakes in a grammar."""
    warnings = gsgdsl.check(grammar)
    for warning in warnings:
        note(warning)
    print(f"{grammar}: no errors" + (f", warnings: {len(warnings)}" if warnings else ""))


def compile_(
    grammar: GrammarName,
    output: Annotated[Path | None, Option("-o", "--output", help="Also write it here.")] = None,
) -> None:
    """Build a grammar's tables, C source and library."""
    for warning in gsgdsl.check(grammar):
        note(warning)
    compiled(grammar, output)
    print(f"{grammar}: compiled into {output or 'the cache'}")


def test(
    grammar: GrammarName,
    data: Annotated[Path | None, Argument(help="Pairs whose forms are tried too.")] = None,
    cases: Annotated[int, Option(min=1, help="Random cases for each clause.")] = 25,
    seed: Seed = 0,
) -> None:
    """Property-test a grammar's generated C, and run the examples beside its rules."""
    from gsgdsl.testing import run_trials  # Hypothesis is slow to import

    loaded = compiled(grammar)
    examples = loaded.read_examples(data) if data else []
    with progress_bars() as progress:
        trials = run_trials(loaded, examples, cases=cases, seed=seed, progress=progress)
    print("     matched")
    for trial in sorted(trials, key=lambda trial: bool(trial.failure)):
        print(f"{'FAIL' if trial.failure else 'ok':5}{trial.matched:7}  {trial.subject}")
        if trial.failure:
            print(textwrap.indent(trial.failure, " " * 14))
    failed = sum(bool(trial.failure) for trial in trials)
    print(f"{len(trials) - failed} passed, {failed} failed")
    raise Exit(bool(failed))


def new(folder: Annotated[Path, Argument(help="A new or empty folder.")]) -> None:
    """Start a project that works as it stands."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise error("the folder is not empty", Place(str(folder)), "choose a new name")
        folder.mkdir(parents=True, exist_ok=True)
        for file in (bundled("grammars") / "commands").iterdir():
            shutil.copyfile(file, folder / file.name)
    except OSError as problem:
        raise error(f"cannot write there: {problem.strerror}", Place(str(folder))) from None
    print(f"Made {folder}. Its README.md has the commands to run in it.")
