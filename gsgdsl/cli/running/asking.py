"""The `ask` command."""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import input_lines, note
from gsgdsl.cli.running.parsing import doubts_about
from gsgrt.base.strict_json import to_json
from gsgrt.databases.cells import Cell, flat
from gsgrt.inputs.context import read_context

FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def printable(text: str) -> str:
    """A control character could move a terminal's cursor, or worse."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def table_lines(answer: gsgdsl.Answer) -> Iterator[str]:
    from rich.cells import cell_len

    rows = [answer.columns, *answer.rows]
    texts = [
        [printable("NULL" if cell is None else str(flat(cell))) for cell in row] for row in rows
    ]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    texts.insert(1, ["-" * width for width in widths])
    for row in texts:
        padded = (text + " " * (w - cell_len(text)) for text, w in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()
    yield f"({len(answer.rows)} row{'s' * (len(answer.rows) != 1)})"


def show_table(answer: gsgdsl.Answer) -> None:
    if not answer:
        print(printable(f"no parse: {answer.result.reason}"), end="\n\n", flush=True)
        return
    doubts = [own for own in doubts_about(answer.result[0]) if not own.startswith("confidence")]
    best, other = answer.result[0], answer.result.alternative
    heading = (
        best.paraphrase,
        best.logical_form,
        "; ".join([f"confidence {answer.confidence:.2f}", *doubts]),
    )
    ending = [f"Or did you mean: {other.paraphrase}", other.logical_form] if other else []
    lines = *map(printable, filter(None, heading)), *table_lines(answer), *map(printable, ending)
    print(*lines, sep="\n", end="\n\n", flush=True)


def for_spreadsheet(cell: Cell) -> Cell:
    """A spreadsheet would run text that begins as a formula does. An apostrophe keeps it text."""
    cell = flat(cell)
    is_formula = isinstance(cell, str) and (
        cell.lstrip().startswith(FORMULA_STARTS) or cell.startswith(("\t", "\r", "\n"))
    )
    return f"'{cell}" if is_formula else cell


def show_csv(answer: gsgdsl.Answer) -> None:
    """Text is always quoted, for spreadsheets that also part cells at semicolons."""
    if not answer:
        note(f"no parse: {answer.result.reason}")
        return
    writer = csv.writer(sys.stdout, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(for_spreadsheet, row) for row in [answer.columns, *answer.rows])
    sys.stdout.flush()


def prompted() -> Iterator[str]:
    with suppress(ImportError):
        import readline  # noqa: F401, which gives `input` its editing and history
    note("Type a question. Ctrl-D ends.")
    with suppress(EOFError):
        while True:
            if not sys.stdout.isatty():  # where `input` would write its prompt
                print("? ", end="", file=sys.stderr, flush=True)
            if question := input("? " * sys.stdout.isatty()).strip():
                yield question


@click.command()
@options.model
@options.input_file
@options.database(required=True, shows_rows=True, parses=True)
@options.best
@options.as_json
@options.flag("--csv as_csv", "Write CSV, with a blank line between answers.")
@options.min_confidence
@options.now
@options.flag("--conversation", "A line may follow up the last answer, as it may at the prompt.")
def ask(
    model: gsgdsl.Model,
    file: Path | None,
    database: gsgdsl.Database,
    k: int,
    as_json: bool,
    as_csv: bool,
    min_confidence: float | None,
    timeout: float | None,
    now: str | None,
    conversation: bool,
) -> None:
    """Answer each line of FILE, or of stdin, with rows from a database."""
    if as_json and as_csv:
        raise click.UsageError("give either --json or --csv")
    model._with_database(database)  # so that it fails, or reads the values, before any prompt
    bad: list[gsgdsl.GsgError] = []
    has_prompt = file is None and sys.stdin.isatty()
    context, previous = read_context({"now": now}) or {}, None
    follows = conversation or (has_prompt and model._tables.reads_questions)
    for number, question in enumerate(prompted() if has_prompt else input_lines(file, bad)):
        print(end="\n" * (as_csv and number > 0))
        try:
            answer = model.ask(
                question,
                database,
                k,
                context={**context, "previous": previous},
                min_confidence=min_confidence,
                timeout=timeout,
            )
        except gsgdsl.GsgError as problem:
            note(problem)
            bad[:] = [problem]
            if as_json:
                cause = problem.diagnostics[0].message
                nothing = gsgdsl.Answer(gsgdsl.ParseResult(question, (), reason=cause))
                print(to_json(nothing.as_dict() | {"error": cause}), flush=True)
            continue
        if follows:
            previous = (answer.result._form_so_far or previous) if question.strip() else None
        if as_json:
            print(to_json(answer.as_dict()), flush=True)
        else:
            (show_csv if as_csv else show_table)(answer)
        if answer.truncated:
            note(f"only the first {len(answer.rows)} rows are shown (raise that with --max-rows)")
    sys.exit(bool(bad) and not has_prompt)
