"""The per-user cache of built grammars. An entry appears whole or not at all."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from gsgdsl.resources import bundled, folder_of
from gsgrt.base.digests import digest, digest_tree, is_whole, seal
from gsgrt.base.errors import Diagnostic, GsgError, Place


class Unwritable(GsgError):
    """The cache cannot take an entry."""


@cache
def compiler_digest() -> str:
    packages = folder_of("gsgdsl"), folder_of("gsgrt")
    code = (digest_tree(package, (".py", ".lark", ".j2")) for package in packages)
    return digest([*code, (bundled("grammars") / "numerals.toml").read_bytes()])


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
        message = f"cannot write the cache: {problem.strerror}"
        raise Unwritable(Diagnostic(Place(str(root)), message, hint)) from None
    return entry


def cached_bytes(key: str, make: Callable[[], bytes]) -> bytes:
    def build(folder: Path) -> None:
        (folder / "content").write_bytes(make())

    return (cached(key, build) / "content").read_bytes()


def remembered(key: str, make: Callable[[], bytes]) -> bytes:
    """For what only saves time: with no cache to write to, it is made each time."""
    try:
        return cached_bytes(key, make)
    except (Unwritable, OSError):
        return make()
