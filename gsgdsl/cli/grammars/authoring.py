"""Commands on a grammar alone."""

import os
import sys
import textwrap
from pathlib import Path

import click

import gsgdsl
from gsgdsl.cache import cache_root
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note, progress_bars
from gsgdsl.toolchain.driver import keep
from gsgrt.base.files import check_writable_folder


def compiled(grammar: str) -> gsgdsl.Grammar:
    with progress_bars() as progress:
        progress("Compiling", 0, 0)
        return gsgdsl.compile(grammar)


@click.command()
@options.grammar
def check(grammar: str) -> None:
    """Report the mistakes in a grammar."""
    warnings = gsgdsl.check(grammar)
    for warning in warnings:
        note(warning)
    print(f"{grammar}: no errors" + (f", warnings: {len(warnings)}" if warnings else ""))


@click.command("compile")
@options.grammar
@options.option("-o --output", "Also write it to this folder.", type=options.FILE)
def compile_(grammar: str, output: Path | None) -> None:
    """Build a grammar's tables, C source and library."""
    if output:
        check_writable_folder(output)
    for warning in gsgdsl.check(grammar):
        note(warning)
    with progress_bars() as progress:
        progress("Compiling", 0, 0)
        tables = gsgdsl.compile(grammar, output=output)._tables
        if not output:
            keep(tables)
    print(f"{grammar}: compiled into {output or 'the cache'}")


@click.command()
@options.grammar
@click.argument("data", type=options.FILE, required=False)
@options.option("--cases", "Random cases for each clause.", type=options.POSITIVE, default=25)
@options.seed
def test(grammar: str, data: Path | None, cases: int, seed: int) -> None:
    """Property-test a grammar's generated C, and run the examples beside its rules.

    The forms of DATA are tried too.
    """
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(cache_root() / "hypothesis"))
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
    sys.exit(bool(failed))
