"""Reads a safetensors file a piece at a time. The library would keep all of it in memory."""

from __future__ import annotations

import json
import math
import mmap
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TYPES = {"BF16": "<u2", "F16": "<f2", "F32": "<f4", "F64": "<f8"}


def plain_name(name: str) -> str:
    name = name.removeprefix("bert.").removeprefix("roberta.")
    return name.replace(".gamma", ".weight").replace(".beta", ".bias")


class Tensors:
    """A damaged file raises `ValueError`, `LookupError`, `TypeError` or `AttributeError`."""

    def __init__(self, file: Path) -> None:
        with open(file, "rb") as stream:
            self.data = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        self.start = 8 + int.from_bytes(self.data[:8], "little")
        if self.start > len(self.data):
            raise ValueError("the header is longer than the file")
        header = json.loads(self.data[8 : self.start])
        self.header = {plain_name(name): fields for name, fields in header.items()}

    def view(self, name: str) -> Array:
        fields = self.header[name]
        count, start = math.prod(fields["shape"]), self.start + fields["data_offsets"][0]
        flat: Array = np.frombuffer(self.data, TYPES[fields["dtype"]], count, start)
        return flat.reshape(fields["shape"])

    def read(self, name: str, rows: Any = ...) -> Array:
        """A copy in single precision. bfloat16, which NumPy lacks, is the upper half of that."""
        saved = self.view(name)[rows]
        is_half = self.header[name]["dtype"] == "BF16"
        array: Array = (saved.astype("u4") << 16).view("f4") if is_half else saved.astype("f4")
        if hasattr(mmap, "MADV_DONTNEED"):  # or the pages that were read count as the process's
            self.data.madvise(mmap.MADV_DONTNEED)
        return array
