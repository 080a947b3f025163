"""From the name of a grammar to its loaded tables, through the cache."""

from __future__ import annotations

import json
from pathlib import Path

from gsgdsl.cache import cached, compiler_digest, digest
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.engine import engine_folder
from gsgdsl.toolchain.generated import c_files, library_of, say_what_a_compiler_gains
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike, read_bytes, write_atomically
from gsgrt.engine.tables import MANIFEST_FILE, TABLES_FILE, Sources, Tables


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


def tables_of(sources: Sources) -> Tables:
    def build(folder: Path) -> None:
        from gsgdsl.toolchain.passes import write_tables  # Lark is slow to import

        write_tables(sources, folder)
        say_what_a_compiler_gains()

    text, engine = json.dumps([sources.root, sources.files], sort_keys=True), engine_folder()
    key = digest([text, compiler_digest(), engine.name])
    tables = Tables.load(cached(f"grammar-{key}", build))
    tables.sources, tables.compile = sources, tables_of
    tables.library = library_of(tables, engine)
    return tables


def export(tables: Tables, output: PathLike) -> None:
    files = {name: (tables.folder / name).read_bytes() for name in (MANIFEST_FILE, TABLES_FILE)}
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
