"""Finds the stored values that a sentence names."""

from __future__ import annotations

import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

MOST_CHARACTERS, MOST_WORDS = 120, 16  # a longer text is no name
# What the user can choose for a model to hold of a column. SAFE leaves out likely credentials.
ALL, SAFE, NONE = "all", "safe", "none"
NO_LETTER = re.compile(r"[^\w+#]+|_|[\u0300-\u036f]")


def key_of(text: str) -> str:
    """Case, accents, spaces and punctuation make no difference."""
    folded = text.lower() if text.isascii() else unicodedata.normalize("NFKD", text.casefold())
    return NO_LETTER.sub("", folded)


class StoredValues:
    """The distinct texts of some columns, each of which is `table.column` in lower case.

    `choices` has what the user chose for any of them. It is None if the values were never sifted.
    """

    def __init__(
        self, columns: Mapping[str, Sequence[str]], choices: Mapping[str, str] | None = None
    ) -> None:
        self.columns, self.choices = columns, choices

    def __reduce__(self) -> tuple[object, ...]:
        return StoredValues, (self.columns, self.choices)

    def __repr__(self) -> str:
        """The fingerprint of a training run is made of this."""
        return f"StoredValues({zlib.crc32(ascii(self.columns).encode())})"

    @cached_property
    def _index(self) -> dict[str, tuple[str, ...]]:
        """Columns and values in turn, since a million pairs would take twice the room."""
        index: dict[str, tuple[str, ...]] = {}
        for column, values in self.columns.items():
            for value in values:
                key = key_of(value)
                index[key] = (*index.get(key, ()), column, value)
        return index

    def named(self, text: str) -> list[tuple[str, str]]:
        """Each column with its value. Of values that look alike, the one as typed goes first."""
        found = self._index.get(key_of(text), ())
        pairs = zip(found[::2], found[1::2], strict=True)
        return sorted(pairs, key=lambda pair: (pair[1] != text, pair[1].lower() != text.lower()))

    def known(self, keys: Iterable[str]) -> list[str]:
        """Those that some value has."""
        return sorted(self._index.keys() & keys)

    def spans(self, words: Sequence[str]) -> Iterator[tuple[int, int]]:
        keys, index = list(map(key_of, words)), self._index
        for start in (at for at, key in enumerate(keys) if key):
            joined = ""
            for end, key in enumerate(keys[start : start + MOST_WORDS], start + 1):
                if key and (joined := joined + key) in index:
                    yield start, end
