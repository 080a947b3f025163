"""Commands that write rules and lexicons for a person to read."""

from pathlib import Path
from typing import Any

import click

import gsgdsl
from gsgdsl.auto import findings_in, is_auto
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note, progress_bars


@click.command()
@options.writes("output")
@options.grammar
@options.many_data
@options.option("-o --output", "The new .gsg file.", type=options.FILE, required=True)
@options.option(
    "--method",
    "Extended GHKM, a factored lexicon, whole forms, or the one that suits DATA.",
    type=options.METHODS,
    default="auto",
)
@options.lexicon
@options.types
@options.option(
    "--alignments", "A line of word-symbol links, i-j, for each pair.", type=options.FILE
)
@options.trees
@options.height
@options.flag("--extend", "Keep GRAMMAR's rules, and add to them for the pairs that they miss.")
@options.schema
@options.database()
@options.selection
@options.overwrite
def induce(grammar: str, data: list[Path], output: Path, **settings: Any) -> None:
    """Learn rules for GRAMMAR's formalism, which needs only its declarations.

    With auto for GRAMMAR, write the grammar that `train auto` would use.
    """
    with progress_bars() as progress:
        progress("Inducing", 0, 0)
        found = gsgdsl.induce(grammar, data, output, **settings)
    for example in found.unaligned:
        note(f"{example.place}: no word could be aligned: {example.sentence}")
    if is_auto(grammar):
        print(*findings_in(output.read_text(encoding="utf-8")), f"Wrote {output}.", sep="\n")
        return
    print(f"{output}: {found.rules} rules and {found.lexemes} lexemes, from {found.pairs} pairs")


@click.command()
@options.writes("output")
@options.grammar
@click.argument("trees", type=options.FILE)
@options.option("-o --output", "The new lexicon.", type=options.FILE, required=True)
@options.option("--beliefs", "Facts of one or two entities.", type=options.FILE, required=True)
@options.lexicon
@options.overwrite
def propose(grammar: str, trees: Path, output: Path, **settings: Any) -> None:
    """Propose lexicon entries from beliefs, and TREES of text in CoNLL-U."""
    print(f"{output}: {gsgdsl.propose(grammar, trees, output, **settings)} new entries to review")
