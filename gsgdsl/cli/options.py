"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gsgrt.settings import REFINEMENTS

GrammarName = Annotated[
    str, Argument(metavar="GRAMMAR", help="A .gsg file, a compiled folder or a shipped grammar.")
]
ModelFile = Annotated[Path, Argument(metavar="MODEL", help="A file from `gsgc train`.")]
DataFile = Annotated[Path, Argument(metavar="DATA", help="Sentence/form pairs.")]
InputFile = Annotated[Path | None, Argument(metavar="[FILE]", help="One a line. Default: stdin.")]
Best = Annotated[int, Option("-k", min=1, help="How many results to give for each line.")]
AsJson = Annotated[bool, Option("--json", help="Write JSON.")]

Lexicon = Annotated[Path | None, Option(help="Lines of phrase<TAB>symbol.")]
Types = Annotated[Path | None, Option(help="Subtypes and signatures.")]
Beliefs = Annotated[Path | None, Option(help="Forms, or parts of forms, known to be true.")]
Iterations = Annotated[int, Option(min=1, help="Passes over the data in each chain.")]
Chains = Annotated[int, Option(min=1, help="Independent chains, whose counts are averaged.")]
Seed = Annotated[int, Option(help="One seed gives one result.")]
Without = Annotated[
    list[str] | None,
    Option(help=f"Turn off a refinement: {', '.join(REFINEMENTS)}, or all for the paper's model."),
]
MinConfidence = Annotated[
    float, Option(min=0, max=1, help="Give no answer when the best parse is less sure than this.")
]
Jobs = Annotated[int, Option(min=1, help="Use this many cores. The output is the same.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
]
