"""A large lexicon, as a table that opens at once and is searched by checksums.

Its listings are sorted by the checksums of their phrases, and compressed in blocks. A checksum may
find a listing that was not asked for, so whoever uses one compares its text.
"""

from __future__ import annotations

import json
import struct
import sys
import unicodedata
import zlib
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

from gsgrt.base import limits
from gsgrt.base.errors import error
from gsgrt.base.patterns import regex
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Term
from gsgrt.knowledge.lexicon import Listing, leaves, read_part, read_symbol

LARGE = 3000  # entries. A lexicon with more is a gazetteer.
BLOCK, KEPT_BLOCKS = 16, 512  # listings in a block, and blocks that stay unpacked
SAMPLE = 128  # listings
HEADER = struct.Struct("<3I")  # how many listings and words, and the longest folded phrase
NO_LETTER = regex(r"[\W_]+")


def folded(text: str) -> str:
    """Only its letters and digits, without case or accents. So any split into words gives the
    same, once they are joined."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.casefold()).replace("\u0131", "i")
    return text.lower() if text.isalnum() else NO_LETTER.sub("", text.lower())


def checksum(key: str) -> int:
    return zlib.crc32(key.encode())


def spelling_of(symbol: Term) -> str:
    """What a symbol is listed under. A part with one atom is listed under that."""
    return " ".join(sorted(leaf.text for leaf in leaves(symbol)))


def spelling_in(text: str, notation: Notation) -> str:
    """The same, once folded, for a symbol as a lexicon has it. Most need not be read."""
    if text[-1] not in ")]}" and "\\" not in text:
        return text
    return spelling_of(read_part(text, notation) or read_symbol(text, notation))


def built(listings: Sequence[Listing], spellings: Iterable[str]) -> Gazetteer:
    import numpy as np

    phrases, words, longest = array("I"), set[str](), 0
    for phrase, _, _, _ in listings:
        own = phrase.lower().split()
        if not (phrase.isascii() and "".join(own).isalnum()):
            own = list(map(folded, phrase.split()))
        words.update(own)
        phrases.append(checksum(key := "".join(own)))
        longest = max(longest, len(key))
    order = np.argsort(phrases, kind="stable")
    symbols = np.fromiter(map(checksum, map(folded, spellings)), "u4")[order]
    by_symbol = np.argsort(symbols, kind="stable")
    known = np.unique(np.fromiter(map(checksum, words), "u4"))
    groups = (
        [listings[n] for n in order[at : at + BLOCK].tolist()] for at in range(0, len(order), BLOCK)
    )
    blocks = [zlib.compress(json.dumps(group, separators=(",", ":")).encode()) for group in groups]
    ends = list(accumulate(map(len, blocks), initial=0))
    columns = np.asarray(phrases)[order], symbols[by_symbol], by_symbol, known, ends
    packed = (np.asarray(column).astype("<u4").tobytes() for column in columns)
    return Gazetteer(b"".join([HEADER.pack(len(order), len(known), longest), *packed, *blocks]))


def is_listing(row: Any) -> bool:
    return type(row) is list and list(map(type, row)) == [str, str, str, bool] and all(row[:2])


def places_of(column: Sequence[int], key: str) -> range:
    first = bisect_left(column, number := checksum(key))
    is_there = first < len(column) and column[first] == number
    return range(first, bisect_right(column, number, first) if is_there else first)


class Gazetteer:
    """Threads may share it."""

    def __init__(self, data: bytes) -> None:
        count, words, self.longest = HEADER.unpack(data[: HEADER.size].ljust(HEADER.size, b"\0"))
        edges = list(accumulate([count, count, count, words, -(-count // BLOCK) + 1], initial=0))
        self.data, self.start = data, HEADER.size + 4 * edges[-1]
        if self.start > len(data) or count < SAMPLE:
            raise ValueError("its lexicon is malformed")
        numbers: Any = memoryview(data)[HEADER.size : self.start].cast("I")
        if sys.byteorder == "big":
            (numbers := array("I", numbers)).byteswap()
        columns = (numbers[start:end] for start, end in pairwise(edges))
        self.phrases, self.symbols, self.symbol_rows, self.words, self.ends = columns
        self.block = lru_cache(KEPT_BLOCKS)(self._block)

    def __reduce__(self) -> tuple[Any, ...]:
        return Gazetteer, (self.data,)

    def __repr__(self) -> str:
        """The fingerprint of a training run is made of this."""
        return f"Gazetteer({zlib.crc32(self.data)})"

    def _block(self, number: int) -> list[Any]:
        start, end = (self.start + offset for offset in self.ends[number : number + 2])
        text = zlib.decompressobj().decompress(self.data[start:end], BLOCK * limits.LINE.value)
        return list(json.loads(text))

    def listing(self, number: int) -> Listing:
        try:
            row = self.block(number // BLOCK)[number % BLOCK]
        except (zlib.error, ValueError, LookupError, TypeError, RecursionError):
            row = None
        if not is_listing(row):
            raise error("the model's lexicon is damaged", hint="train it again")
        return row[0], row[1], row[2], row[3]

    @property
    def sample(self) -> list[Listing]:
        """The order of checksums is as good as random."""
        return list(map(self.listing, range(SAMPLE)))

    def has_word(self, key: str) -> bool:
        return bool(key and places_of(self.words, key))

    def has_phrase(self, key: str) -> bool:
        return bool(places_of(self.phrases, key))

    def by_phrase(self, key: str) -> list[Listing]:
        return list(map(self.listing, places_of(self.phrases, key)))

    def by_symbol(self, spelling: str) -> list[Listing]:
        places = places_of(self.symbols, folded(spelling))
        return [self.listing(self.symbol_rows[place]) for place in places]
