"""The per-user cache of built grammars. An entry appears whole or not at all."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from gsgdsl.resources import bundled, folder_of
from gsgrt.base.errors import GsgError, Place, error

SEAL = "seal"


def digest(parts: Iterable[str | bytes]) -> str:
    total = hashlib.sha256()
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        total.update(len(data).to_bytes(8, "little") + data)
    return total.hexdigest()[:32]


def digest_tree(root: Path, suffixes: tuple[str, ...]) -> str:
    """Of the files at any depth, each with its path from the root."""
    files = sorted(file for file in root.rglob("*") if file.suffix in suffixes)
    return digest(x for f in files for x in (f.relative_to(root).as_posix(), f.read_bytes()))


@cache
def compiler_digest() -> str:
    packages = folder_of("gsgdsl"), folder_of("gsgrt")
    code = (digest_tree(package, (".py", ".lark", ".j2")) for package in packages)
    return digest([*code, (bundled("grammars") / "numerals.toml").read_bytes()])


def seal_of(folder: Path) -> str:
    """An installer adds bytecode to a folder that came with the package."""
    files = sorted(file for file in folder.iterdir() if file.name not in (SEAL, "__pycache__"))
    return digest(part for file in files for part in (file.name, file.read_bytes()))


def seal(folder: Path) -> None:
    (folder / SEAL).write_text(seal_of(folder))


def is_whole(folder: Path) -> bool:
    try:
        return (folder / SEAL).read_bytes() == seal_of(folder).encode()
    except OSError:
        return False


def cache_root() -> Path:
    if chosen := os.environ.get("GSG_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path  # which building a wheel does without

    return user_cache_path("gsgdsl")


def cached(key: str, build: Callable[[Path], None]) -> Path:
    """The entry's folder. If it is missing or damaged, `build` fills an empty one first."""
    root = cache_root()
    if is_whole(entry := root / key):
        return entry
    import filelock  # slow to import

    try:
        root.mkdir(parents=True, exist_ok=True)
        # The system frees the lock of a process that dies.
        with filelock.FileLock(root / f"{key}.lock"):
            if is_whole(entry):  # another process has just built it
                return entry
            for stale in [entry, *root.glob(f"draft-{key}-*")]:
                shutil.rmtree(stale, ignore_errors=True) if stale.is_dir() else stale.unlink(True)
            with tempfile.TemporaryDirectory(
                dir=root, prefix=f"draft-{key}-", ignore_cleanup_errors=True
            ) as scratch:
                (draft := Path(scratch, key)).mkdir()
                build(draft)
                seal(draft)
                draft.rename(entry)
    except OSError as problem:
        hint = "set GSG_CACHE to a folder that you can write to"
        raise error(f"cannot write the cache: {problem.strerror}", Place(str(root)), hint) from None
    return entry


def remembered(key: str, make: Callable[[], bytes]) -> bytes:
    """For what only saves time: with no cache to write to, it is made each time."""

    def build(folder: Path) -> None:
        (folder / "content").write_bytes(make())

    try:
        return (cached(key, build) / "content").read_bytes()
    except (GsgError, OSError):
        return make()
