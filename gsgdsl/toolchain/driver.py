"""From the name of a grammar to its linked tables. It is the runtime's `Compiler`."""

from __future__ import annotations

import json
from pathlib import Path

from gsgdsl.cache import cached_bytes
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.engine import engine_folder
from gsgdsl.toolchain.generated import build_now, c_files, library_of
from gsgdsl.toolchain.tables import compiled, grammar_key
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike, read_bytes, write_atomically
from gsgrt.engine.tables import Sources, Tables

TABLES_FILE, MANIFEST_FILE = "tables.json", "manifest.json"


def sources_of(grammar: PathLike) -> Sources:
    """A compiled folder gives its source, so that it opens in any release and on any machine."""
    manifest = Path(grammar, MANIFEST_FILE)
    if not manifest.is_file():
        return gather(grammar)
    try:
        return Sources.checked(json.loads(read_bytes(manifest))["sources"])
    except (ValueError, LookupError, TypeError, RecursionError):
        hint = "run `gsgc compile` again"
        raise error("the compiled grammar is damaged", Place(str(manifest)), hint) from None


def link(tables: Tables) -> Tables:
    tables.library, tables.compiler_name = library_of(tables, engine_folder()), __name__
    return tables


def tables_of(sources: Sources) -> Tables:
    engine_folder()  # if it cannot be had, that is said before any other work
    return link(compiled(sources))


def keep(tables: Tables) -> None:
    """Leaves them in the cache, with their C, or says why it cannot."""
    cached_bytes(grammar_key(tables.sources), tables.encoded.encode)
    build_now(tables)


def export(tables: Tables, output: PathLike) -> None:
    manifest = {"sources": tables.sources.saved(), **tables.saved()}
    parts = {TABLES_FILE: manifest.pop("arrays"), MANIFEST_FILE: manifest}
    files = {name: json.dumps(part).encode() for name, part in parts.items()}
    files |= c_files(tables)
    folder = Path(output)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = [name for name in files if (folder / name).exists()]
        if 0 < len(taken) < len(files):
            message = f"the folder has its own {taken[0]}, and is not a compiled grammar"
            raise error(message, Place(str(folder)), "choose an empty folder")
        for name, content in files.items():
            write_atomically(folder / name, content)
    except OSError as problem:
        raise error(f"cannot write it: {problem.strerror}", Place(str(folder))) from None
