"""The command that starts a project."""

from __future__ import annotations

import os
import shlex
import shutil
import tempfile
from pathlib import Path

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import progress_bars
from gsgdsl.resources import bundled
from gsgrt.base.errors import Place, error
from gsgrt.base.files import check_writable_folder
from gsgrt.inputs.formats.folders import paths_under

GRAMMAR = "grammar.gsg"
README = """# A gsgdsl project

`{grammar}` was worked out from the pairs, and is yours to edit.

```sh
gsgc train {grammar} {data}{files} -o my.model
gsgc crossval {grammar} {first}{files} --folds 5 --errors
gsgc parse my.model
gsgc serve my.model
```

`gsgc serve . --write` opens the workbench, which trains as the `gsgc train` line above says.

After adding pairs with new labels, `gsgc induce auto {data}{files} -o {grammar} --overwrite`
writes the grammar again.
"""


def name_of(path: Path) -> str:
    """Even if it is `.` or `..`."""
    return Path(os.path.abspath(path)).name


def copy(source: Path, target: Path) -> None:
    """A file, or the files of a folder that are not hidden. The copies can be written to."""
    for file in paths_under(source) if source.is_dir() else [source]:
        copied = target / file.relative_to(source)
        copied.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copied)


def draft_project(draft: Path, data: tuple[Path, ...], files: dict[str, Path]) -> None:
    """The user's files keep their names."""
    inputs = [*data, *files.values()]
    if len({GRAMMAR, "README.md", *map(name_of, inputs)}) < len(inputs) + 2:
        raise error("two of the project's files would have one name", hint="rename one")
    with progress_bars() as progress:
        progress("Writing the grammar", 0, 0)
        lexicon, schema = files.get("lexicon"), files.get("schema")
        gsgdsl.induce("auto", data, draft / GRAMMAR, lexicon=lexicon, schema=schema)
    for path in inputs:
        copy(path, draft / name_of(path))
    names = [shlex.quote(name_of(path)) for path in data]
    flags = "".join(f" --{flag} {shlex.quote(path.name)}" for flag, path in files.items())
    text = README.format(grammar=GRAMMAR, data=" ".join(names), first=names[0], files=flags)
    (draft / "README.md").write_text(text, encoding="utf-8")


@click.command()
@click.argument("folder", type=options.FILE)
@options.option(
    "--from data", "Your pairs, to work the grammar out from.", type=options.FILE, multiple=True
)
@options.lexicon
@options.schema
def new(folder: Path, data: tuple[Path, ...], **given: Path | None) -> None:
    """Start a project that works as it stands, in a new or empty FOLDER."""
    files = {flag: path for flag, path in given.items() if path}
    if files and not data:
        raise click.UsageError(f"--{next(iter(files))} needs --from")
    try:
        if folder.exists() and any(folder.iterdir()):
            raise error("the folder is not empty", Place(str(folder)), "choose a new name")
        check_writable_folder(folder)
        with tempfile.TemporaryDirectory() as draft:
            if data:
                draft_project(Path(draft), data, files)
            folder.mkdir(parents=True, exist_ok=True)
            for file in (Path(draft) if data else bundled("grammars") / "commands").iterdir():
                copy(file, folder / file.name)
    except OSError as problem:
        raise error(f"cannot write there: {problem.strerror}", Place(str(folder))) from None
    print(f"Made {folder}. Its README.md has the commands to run in it.")
