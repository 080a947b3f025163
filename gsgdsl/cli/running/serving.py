"""The `serve` command."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgrt.base.files import check_writable_folder
from gsgrt.base.workers import MAX_JOBS

if TYPE_CHECKING:
    from gsgdsl.web.workbench.watching import Folder


def project_in(folder: Path, given: dict[str, Any], may_write: bool) -> Folder:
    from gsgdsl.cli.running.project_files import find_project
    from gsgdsl.web.workbench.watching import Folder

    for name in given.keys() & {"prior", "type_weight", "belief_weight"}:
        raise click.UsageError(f"--{name.replace('_', '-')} needs a model, not a folder")
    find_project(folder, given)  # so that a wrong folder is refused at once
    return Folder(folder, partial(find_project, folder, given), may_write)


@click.command()
@options.model_file
@options.option("--port", "0 takes any free port.", type=click.IntRange(0, 65535), default=8000)
@options.option("--host", "The address to listen on.", default="127.0.0.1")
@options.option(
    "--jobs",
    "Processes that parse. Default: one for each core, up to 8; for a folder, one.",
    type=click.IntRange(1, MAX_JOBS),
)
@options.flag("--write", "Let the workbench change the folder's pairs.")
@options.min_confidence
@options.option(
    "--fallback",
    "The base URL of a language model, which gets the chats that MODEL does not answer. "
    "It gets the key in GSG_FALLBACK_KEY, or else the client's.",
    metavar="URL",
)
@options.option(
    "--log",
    "Add the fallback's answers to this file, as pairs to train on.",
    type=click.Path(dir_okay=False, path_type=Path),
)
@options.database(shows_rows=True, parses=True)
def serve(
    model: Path,
    port: int,
    host: str,
    jobs: int | None,
    write: bool,
    min_confidence: float | None,
    fallback: str | None,
    log: Path | None,
    database: gsgdsl.Database | None,
    timeout: float | None,
    **knowledge: Any,
) -> None:
    """Serve a model as JSON, as a language model with tools, and as a page to try it on.

    If MODEL is a project's folder, the page is a workbench that trains whenever a file changes.
    """
    from gsgdsl.web.server import Server

    given = {name: value for name, value in knowledge.items() if value is not None}
    if write and not model.is_dir():
        raise click.UsageError("--write needs a project's folder in place of the model")
    if write:
        check_writable_folder(model)
    if log and fallback is None:
        raise click.UsageError("--log needs --fallback, whose answers it keeps")
    upstream = None
    if fallback is not None:
        from gsgdsl.web.chat.fallback import Fallback

        upstream = Fallback(fallback)
    served = project_in(model, given, write) if model.is_dir() else options.load(model, given)
    with Server(
        served, host, port, database, timeout, jobs, min_confidence, upstream, log
    ) as server:
        server.serve_forever(lambda: print(server.url, flush=True))
