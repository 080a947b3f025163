"""The `data` commands."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from gsgdsl.cli.terminal import note, progress_bars

app = Typer(help="Get public corpora.", no_args_is_help=True)


@app.command()
def fetch(
    name: Annotated[str, Argument(help="The corpus. An unknown name lists the choices.")],
    output: Annotated[
        Path | None, Option("-o", "--output", help="The folder. Default: NAME.")
    ] = None,
    mirror: Annotated[str | None, Option(help="Download from this address instead.")] = None,
) -> None:
    """Download a corpus, check it, and convert it."""
    from gsgdsl import fetch

    with progress_bars() as progress:
        progress("Downloading", 0, 0)
        files, credit = fetch.fetch(name, output or Path(name), mirror)
    note(credit)
    print(*files, sep="\n")
