"""The command that starts a project."""

from __future__ import annotations

import os
import shlex
import shutil
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgdsl.cli.base.terminal import progress_bars
from gsgdsl.resources import bundled
from gsgrt.base.errors import GsgError, Place, error
from gsgrt.base.files import check_writable_folder
from gsgrt.inputs.corpus import read_pairs
from gsgrt.inputs.formats.folders import paths_under
from gsgrt.knowledge.json_schema import read_any_schema
from gsgrt.knowledge.schema_wrappers import has_tools

GRAMMAR = "grammar.gsg"
README = """# A gsgdsl project

`{grammar}` was worked out from the pairs, and is yours to edit.

```sh
gsgc train {grammar} {data}{files} -o my.model
gsgc crossval {grammar} {data}{files} --folds 5 --errors
gsgc parse my.model
gsgc serve my.model
```

`gsgc serve . --write` opens the workbench, which trains as the `gsgc train` line above says.
It gives the grammar rules for new intents and slots, and keeps your edits.
`gsgc induce auto {data}{files} -o {grammar} --overwrite` writes the grammar afresh.
"""
TAUGHT = "taught.jsonl"
README_OF_TOOLS = """# A gsgdsl project

First have a language model write pairs for the tools. Its key comes from `OPENAI_API_KEY`.

```sh
gsgc teach {files} -o {taught} --teacher URL --teacher-model NAME
```

With only a chat window, leave out the last two options. It then says which prompts to paste.

```sh
gsgc train auto --taught {taught} {files} --vectors auto -o my.model
gsgc parse my.model
gsgc serve my.model --fallback URL
```

`gsgc serve . --write` opens the workbench, which trains as the `gsgc train` line above says. Each
pair that you accept or mend under Label becomes a real pair, and that line gets its file's name.
You can also start there, with no teacher. Keep some real requests for testing, under Score.
"""


def has_definitions(path: Path) -> bool:
    """Of tools, and no pairs: a chat's log may have both."""
    with warnings.catch_warnings(action="ignore"):
        with suppress(GsgError):
            return not read_pairs([path])
        with suppress(GsgError):
            return has_tools(read_any_schema(path))
    return False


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
    if len({GRAMMAR if data else TAUGHT, "README.md", *map(name_of, inputs)}) < len(inputs) + 2:
        raise error("two of the project's files would have one name", hint="rename one")
    names = [shlex.quote(name_of(path)) for path in data]
    flags = "".join(f" --{flag} {shlex.quote(path.name)}" for flag, path in files.items())
    if data:
        with progress_bars() as progress:
            progress("Writing the grammar", 0, 0)
            lexicon, schema = files.get("lexicon"), files.get("schema")
            gsgdsl.induce("auto", data, draft / GRAMMAR, lexicon=lexicon, schema=schema)
        text = README.format(grammar=GRAMMAR, data=" ".join(names), files=flags)
    else:
        text = README_OF_TOOLS.format(taught=TAUGHT, files=flags.strip())
        (draft / TAUGHT).touch()
    for path in inputs:
        copy(path, draft / name_of(path))
    (draft / "README.md").write_text(text, encoding="utf-8")


@click.command()
@click.argument("folder", type=options.FILE)
@options.option(
    "--from data", "Your pairs, or definitions of tools.", type=options.FILE, multiple=True
)
@options.lexicon
@options.schema
def new(folder: Path, data: tuple[Path, ...], **given: Path | None) -> None:
    """Start a project that works as it stands, in a new or empty FOLDER."""
    files = {flag: path for flag, path in given.items() if path}
    if files and not data:
        raise click.UsageError(f"--{next(iter(files))} needs --from")
    if tools := next(filter(has_definitions, data), None):
        if files.setdefault("schema", tools) != tools:
            raise click.UsageError(f"both {tools} and --schema have definitions")
        data = tuple(path for path in data if path != tools)
    try:
        if folder.exists() and any(folder.iterdir()):
            raise error("the folder is not empty", Place(str(folder)), "choose a new name")
        check_writable_folder(folder)
        with tempfile.TemporaryDirectory() as draft:
            if data or files:
                draft_project(Path(draft), data, files)
            folder.mkdir(parents=True, exist_ok=True)
            for file in (
                Path(draft) if data or files else bundled("grammars") / "commands"
            ).iterdir():
                copy(file, folder / file.name)
    except OSError as problem:
        raise error(f"cannot write there: {problem.strerror}", Place(str(folder))) from None
    print(f"Made {folder}. Its README.md has the commands to run in it.")
