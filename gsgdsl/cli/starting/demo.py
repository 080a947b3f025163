"""The `demo` command."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import click

import gsgdsl
from gsgdsl.cli.base.terminal import progress_bars
from gsgdsl.cli.grammars.authoring import compiled
from gsgdsl.cli.running.asking import table_lines
from gsgdsl.resources import bundled


def show_answers(model: gsgdsl.Model, questions: list[str], folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        with closing(sqlite3.connect(path := Path(scratch, "space.sqlite"))) as connection:
            connection.executescript((folder / "space.sql").read_text(encoding="utf-8"))
        database = gsgdsl.Database(path, mapping=folder / "mapping.txt")
        for question in questions:
            answer = model.ask(question, database)
            lines = table_lines(answer) if answer else [answer.result.reason]
            print(f"\n  {question}", *lines, sep="\n    ")


@click.command()
def demo() -> None:
    """Train on a small bundled corpus, then parse, generate and answer."""
    folder = bundled("grammars") / "demo"
    grammar = compiled("datalog")
    examples = grammar.read_examples(folder / "train.tsv")
    print(f"Training the datalog grammar on {len(examples)} model-labelled questions about space.")
    with progress_bars() as progress:
        model = grammar.train(
            examples, lexicon=folder / "lexicon.tsv", types=folder / "types.txt", progress=progress
        )
    score = model.evaluate(grammar.read_examples(folder / "test.tsv"))
    print("\nQuestions that it has not seen:")
    for outcome in score.outcomes:
        answer = outcome.result[0].logical_form if outcome.result else outcome.result.reason
        print(
            f"\n  {outcome.example.sentence}\n  {answer}" + ("" if outcome.correct else "  (wrong)")
        )
    print(f"\n{score.correct} of {score.total} are right. From forms back to words:")
    for outcome in score.outcomes[:3]:
        print(f"\n  {outcome.example.logical_form}")
        for generated in model.generate(outcome.example.logical_form, 3):
            print(f"  {generated.sentence}")
    print(f"\nThe corpus is in {folder}\nIts small database gives these answers:")
    show_answers(model, [outcome.example.sentence for outcome in score.outcomes], folder)
