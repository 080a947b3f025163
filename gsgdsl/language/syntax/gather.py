"""Finds a grammar's files. It needs no parser, so a cached grammar opens quickly."""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Callable
from pathlib import Path

from gsgdsl.resources import bundled
from gsgrt.base.errors import Place, error, near_match
from gsgrt.base.files import PathLike, read_text
from gsgrt.engine.tables import Sources
from gsgrt.forms.notations.operators import unquote

IMPORT = re.compile(r'^import\s+("(?:[^"\\\n]|\\.)*"|\w+)', re.MULTILINE)
SHIPPED = "@"
UNSAVED = "auto.gsg"  # the name of a grammar that is in no file


def shipped_names() -> list[str]:
    """The whole grammars, without the modules that only serve to be imported."""
    files = bundled("grammars").glob("*/*.gsg")
    return sorted(
        file.stem
        for file in files
        if file.stem == file.parent.name and re.search("^start ", read_text(file), re.M)
    )


def imported_name(importer: str, target: str) -> str:
    """`target` is a quoted path from the importer's folder, or the name of a shipped grammar."""
    if not target.startswith('"'):
        return f"{SHIPPED}/{target}/{target}.gsg"
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), unquote(target)))


def path_of(sources: Sources, file: str) -> str:
    if file.startswith(SHIPPED + "/"):
        return str(bundled("grammars") / file.removeprefix(SHIPPED + "/"))
    return os.path.normpath(os.path.join(sources.folder, file))


def gather(grammar: PathLike) -> Sources:
    """The text of a `.gsg` file or shipped grammar, and of all that it imports.

    A missing import is left out, for the parser to report in its place.
    """
    path = Path(grammar)
    if path.is_file():
        sources = Sources(path.name, {}, str(path.parent))
    elif os.fspath(grammar) in shipped_names():
        sources = Sources(imported_name("", os.fspath(grammar)), {})
    elif os.fspath(grammar) == "auto":
        hint = "write one with `gsgc induce auto DATA -o my.gsg`"
        raise error("auto has no grammar until it is given pairs", hint=hint)
    else:
        hint = near_match(os.fspath(grammar), shipped_names())
        hint = hint or f"the shipped grammars are {', '.join(shipped_names())}"
        raise error("there is no such grammar", Place(os.fspath(grammar)), hint)
    return with_imports(sources, [sources.root])


def gather_text(text: str, name: str = UNSAVED) -> Sources:
    """For a grammar that is in no file, and imports only shipped ones."""
    imported = [imported_name(name, target) for target in IMPORT.findall(text)]
    return with_imports(Sources(name, {name: text}), imported)


def saved_text(path: str) -> str | None:
    return read_text(path) if os.path.isfile(path) else None


def with_imports(
    sources: Sources, waiting: list[str], read: Callable[[str], str | None] = saved_text
) -> Sources:
    while waiting:
        file = waiting.pop()
        if file not in sources.files and (text := read(path_of(sources, file))) is not None:
            sources.files[file] = text
            waiting += [imported_name(file, target) for target in IMPORT.findall(text)]
    return sources
