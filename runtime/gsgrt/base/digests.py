"""Digests, which name what was built from some files, and seals, which show that it is whole."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

try:  # hashlib has the same one, but it loads OpenSSL, which takes 4 MB
    from _blake2 import blake2b as blake2b
except ImportError:
    from hashlib import blake2b as blake2b

SEAL = "seal"


def digest(parts: Iterable[str | bytes]) -> str:
    total = blake2b(digest_size=16)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        total.update(len(data).to_bytes(8, "little") + data)
    return total.hexdigest()


def digest_tree(root: Path, suffixes: tuple[str, ...]) -> str:
    """Of the files at any depth, each with its path from the root."""
    files = sorted(file for file in root.rglob("*") if file.suffix in suffixes)
    return digest(x for f in files for x in (f.relative_to(root).as_posix(), f.read_bytes()))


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
