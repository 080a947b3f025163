"""From the name of a grammar to its loaded tables, through the cache."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path

from gsgdsl.language.syntax.gather import gather
from gsgdsl.resources import bundled, folder_of
from gsgdsl.toolchain.c_compiler import toolchain_digest
from gsgdsl.toolchain.cache import SEAL, cached, digest, digest_tree
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike, read_bytes, write_atomically
from gsgrt.engine.tables import MANIFEST_FILE, Sources, Tables


@cache
def compiler_digest() -> str:
    packages = folder_of("gsgdsl"), folder_of("gsgrt")
    code = (digest_tree(package, (".py", ".lark", ".j2")) for package in packages)
    return digest([*code, (bundled("grammars") / "numerals.toml").read_bytes()])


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
        from gsgdsl.toolchain.passes import compile_into  # Lark and Jinja are slow to import

        compile_into(sources, folder)

    text = json.dumps([sources.root, sources.files], sort_keys=True)
    key = digest([text, compiler_digest(), toolchain_digest()])
    tables = Tables.load(cached(f"grammar-{key}", build))
    tables.sources, tables.compile = sources, tables_of
    return tables


def export(tables: Tables, output: PathLike) -> None:
    folder = Path(output)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        files = [file for file in tables.folder.iterdir() if file.name != SEAL]
        taken = [file.name for file in files if (folder / file.name).exists()]
        if taken and not {file.name for file in files} <= set(taken):
            message = f"the folder has its own {taken[0]}, and is not a compiled grammar"
            raise error(message, Place(str(folder)), "choose an empty folder")
        for file in files:
            write_atomically(folder / file.name, file.read_bytes())
    except OSError as problem:
        raise error(f"cannot write it: {problem.strerror}", Place(str(folder))) from None
