"""Texts and symbols as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gsgrt.forms.terms import Kind, Term, atom_hash

Array = NDArray[Any]
Arrays = dict[str, Array]


def require(is_sound: object, what: str) -> None:
    if not is_sound:
        raise ValueError(f"the index's {what} are malformed")


def taken(arrays: Arrays, key: str, dtype: str, dimensions: int = 1) -> Array:
    array = arrays[key]
    require(array.dtype == dtype and array.ndim == dimensions and array.flags.c_contiguous, key)
    return array


def all_below(array: Array, end: int) -> bool:
    return not array.size or (array.min() >= 0 and array.max() < end)


def pack_texts(key: str, texts: Iterable[str]) -> Arrays:
    data = [text.encode("utf-8", "surrogatepass") for text in texts]
    ends = np.cumsum([0, *map(len, data)], dtype="<i8")
    return {key: np.frombuffer(b"".join(data), "u1"), f"{key}_ends": ends}


class Texts:
    def __init__(self, arrays: Arrays, key: str) -> None:
        self.data, self.ends = taken(arrays, key, "u1"), taken(arrays, f"{key}_ends", "<i8")

    def __len__(self) -> int:
        return len(self.ends) - 1

    def __getitem__(self, number: int) -> str:
        start, end = self.ends[number : number + 2].tolist()
        return self.data[start:end].tobytes().decode("utf-8", "replace")


def pack_symbols(atoms: Sequence[Term]) -> tuple[Arrays, Array]:
    """A symbol's number is the rank of its hash. Also gives the number of each."""
    hashes = np.array([atom_hash(atom) for atom in atoms], "<u8")
    order = np.argsort(hashes)
    kinds = np.array([atom.kind for atom in atoms], "u1")[order]
    texts = pack_texts("symbols", (atoms[index].text for index in order.tolist()))
    return {"hashes": hashes[order], "kinds": kinds, **texts}, np.argsort(order).astype("<i4")


class Symbols:
    def __init__(self, arrays: Arrays) -> None:
        self.hashes, self.kinds = taken(arrays, "hashes", "<u8"), taken(arrays, "kinds", "u1")
        self.texts = Texts(arrays, "symbols")
        require(len(self.hashes) == len(self.kinds) == len(self.texts), "symbols")
        require(all_below(self.kinds - Kind.NAME, Kind.STRING), "symbols")

    def __getitem__(self, number: int) -> Term:
        return Term(Kind(self.kinds.item(number)), self.texts[number])

    def number_of(self, atom: Term) -> int:
        """-1 if it is not here."""
        number = int(self.hashes.searchsorted(key := np.uint64(atom_hash(atom))))
        return number if number < len(self.hashes) and self.hashes[number] == key else -1
