"""The `data` commands."""

from pathlib import Path

import click

from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import note, progress_bars
from gsgrt.base.files import check_writable_folder

data = click.Group("data", help="Get public corpora.")


@data.command()
@click.argument("name")
@options.option("-o --output", "The folder. Default: NAME.", type=options.FILE)
@options.option("--mirror", "Download from this address instead.")
def fetch(name: str, output: Path | None, mirror: str | None) -> None:
    """Download a corpus, check it, and convert it. An unknown NAME lists the choices."""
    from gsgdsl import corpora

    check_writable_folder(folder := output or Path(name))
    with progress_bars() as progress:
        progress("Downloading", 0, 0)
        files, credit = corpora.fetch(name, folder, mirror)
    note(credit)
    print(*files, sep="\n")
