"""Finds the symbols that a sentence names, in whole or in part.

Names are compared by their pieces: runs of letters or digits, without case or accents.
"""

from __future__ import annotations

import math
import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from gsgrt.forms.notations.operators import MARKS
from gsgrt.forms.terms import Term
from gsgrt.knowledge.index.arrays import (
    Array,
    Arrays,
    Symbols,
    Texts,
    all_below,
    pack_texts,
    require,
    taken,
)

PIECE = re.compile(rf"[0-9]+(?:\.[0-9]+)?|(?:[^\W0-9_]|[{MARKS}])+")
# Accents, separators of thousands, the dots of initials, and zeros that end a number.
UNSEEN = re.compile(
    r"[\u0300-\u036f]|(?<=[0-9]),(?=[0-9]{3}(?![0-9]))|(?<=\b[a-z])\.(?=[a-z]\b)|(?<=[0-9])\.0+\b"
)
# A piece that more names have than this suggests none of them.
MOST_SHARING = 60
# A part of a name must have this share of its information, and pays for the rest, and for gaps.
LEAST_SHARE, PART_COST, MISSING_COST, GAP_COST = 0.25, 1.0, 6.0, 3.0
MOST_GAPS = 2

Mention = tuple[int, int, Term, float]  # from, to, the symbol, and the log probability


def pieces_of(text: str) -> list[str]:
    folded = text.lower() if text.isascii() else unicodedata.normalize("NFKD", text.casefold())
    return PIECE.findall(UNSEEN.sub("", folded))


pieces_of_word = lru_cache(2**14)(pieces_of)


def keys_of(texts: Iterable[str]) -> Array:
    return np.fromiter((zlib.crc32(text.encode()) for text in texts), "<u4")


def information(sharing: Array, names: int) -> Array:
    return np.asarray(np.log((names + 1) / np.maximum(sharing, 1)))


def pack_names(phrases: Sequence[str], symbols: Array) -> Arrays:
    """`symbols` has the number of each phrase's symbol."""
    order = np.argsort(symbols, kind="stable")
    phrases = [phrases[index] for index in order.tolist()]
    wholes, counts, pieces = [], [], list[str]()
    for found in map(pieces_of, phrases):
        wholes.append("".join(found))
        counts.append(len(distinct := dict.fromkeys(found)))
        pieces += distinct
    owners, keys = np.repeat(np.arange(len(phrases)), counts), keys_of(pieces)
    _, kinds, sharing = np.unique(keys, return_inverse=True, return_counts=True)
    masses = np.bincount(owners, information(sharing, len(phrases))[kinds], len(phrases))
    arrays = {"named": symbols[order], "masses": masses.astype("<f4")}
    for key, found_keys, names in (
        ("wholes", keys_of(wholes), np.arange(len(phrases))),
        ("pieces", keys, owners),
    ):
        order = np.argsort(found_keys, kind="stable")
        arrays |= {key: found_keys[order], f"{key}_names": names[order].astype("<i4")}
    return arrays | pack_texts("phrases", phrases)


class Postings:
    def __init__(self, arrays: Arrays, key: str, names: int) -> None:
        self.keys, self.names = taken(arrays, key, "<u4"), taken(arrays, f"{key}_names", "<i4")
        require(len(self.keys) == len(self.names) and all_below(self.names, names), key)

    def ranges(self, keys: Array) -> tuple[Array, Array]:
        return self.keys.searchsorted(keys), self.keys.searchsorted(keys, "right")


class Reading:
    """A sentence's pieces, word by word, and the text of each span that could be a name."""

    def __init__(self, words: Sequence[str], longest: int) -> None:
        self.pieces = list(map(pieces_of_word, words))
        self.distinct = list(dict.fromkeys(piece for found in self.pieces for piece in found))
        joined = ["".join(found) for found in self.pieces]
        self.spans = [
            (start, end, "".join(joined[start:end]))
            for start in range(len(words))
            for end in range(start + 1, min(start + longest, len(words)) + 1)
            if joined[start] and joined[end - 1]
        ]
        self.longest, self.piece_keys = longest, keys_of(self.distinct)
        self.span_keys = keys_of(text for _, _, text in self.spans)


class Names:
    def __init__(self, arrays: Arrays) -> None:
        self.symbols, self.phrases = Symbols(arrays), Texts(arrays, "phrases")
        self.named, self.masses = taken(arrays, "named", "<i4"), taken(arrays, "masses", "<f4")
        count = len(self.named)
        require(count == len(self.masses) == len(self.phrases), "names")
        require(all_below(self.named, len(self.symbols.hashes)), "names")
        self.wholes, self.pieces = (Postings(arrays, key, count) for key in ("wholes", "pieces"))
        self.entry = lru_cache(2**14)(self._entry)

    def _entry(self, number: int) -> tuple[Term, list[str]]:
        return self.symbols[self.named.item(number)], pieces_of(self.phrases[number])

    def phrases_for(self, symbol: Term) -> list[str]:
        number = np.int32(self.symbols.number_of(symbol))
        ends = self.named.searchsorted(number), self.named.searchsorted(number, "right")
        return [self.phrases[index] for index in range(*ends)]

    def may_have(self, pieces: Sequence[str]) -> list[bool]:
        """Whether some name has each piece. A checksum may say so of one that none has."""
        firsts, ends = self.pieces.ranges(keys_of(pieces))
        return list((firsts < ends).tolist())

    def whole(self, reading: Reading) -> Iterator[Mention]:
        firsts, ends = self.wholes.ranges(reading.span_keys)
        for index in np.flatnonzero(firsts < ends).tolist():
            start, end, text = reading.spans[index]
            for symbol, pieces in map(
                self.entry, self.wholes.names[firsts[index] : ends[index]].tolist()
            ):
                if "".join(pieces) == text:
                    yield start, end, symbol, 0.0

    def partial(
        self, reading: Reading, suggesting: set[str], only: Container[Term] | None
    ) -> Iterator[Mention]:
        """The parts of the names that have one of the `suggesting` pieces."""
        firsts, ends = self.pieces.ranges(reading.piece_keys)
        weights = information(ends - firsts, len(self.named)).tolist()
        worth = dict(zip(reading.distinct, weights, strict=True))
        suggested: set[int] = set()
        for piece, first, end in zip(worth, firsts.tolist(), ends.tolist(), strict=True):
            if piece in suggesting and end - first <= MOST_SHARING:
                suggested.update(self.pieces.names[first:end].tolist())
        for number in sorted(suggested):
            symbol, pieces = self.entry(number)
            if only is not None and symbol not in only:
                continue
            mass = self.masses.item(number)
            shares = {p: worth[p] / mass for p in pieces if p in worth and mass > 0}
            if sum(shares.values()) >= LEAST_SHARE:
                yield from parts_in(reading, symbol, shares)


def parts_in(reading: Reading, symbol: Term, shares: dict[str, float]) -> Iterator[Mention]:
    """The spans that begin and end with a piece of a name."""
    for start, first in enumerate(reading.pieces):
        if shares.keys().isdisjoint(first):
            continue
        left, share, gaps = dict(shares), 0.0, 0
        for end, pieces in enumerate(reading.pieces[start : start + reading.longest], start + 1):
            gained = sum([left.pop(piece, 0) for piece in pieces])
            share, gaps = share + gained, gaps + bool(pieces and not gained)
            if gaps > MOST_GAPS:
                break
            if gained and share >= LEAST_SHARE:
                cost = PART_COST + MISSING_COST * max(1 - share, 0) + GAP_COST * gaps
                yield start, end, symbol, -cost


def mentions(
    tables: Sequence[Names],
    words: Sequence[str],
    longest: int,
    in_part: bool,
    only: Container[Term] | None = None,
) -> list[Mention]:
    """Each symbol's best score on each span. The words of a longer whole name suggest no other.

    `only` can say that no parts of other symbols' names are of use.
    """
    reading = Reading(words, longest)
    found = [mention for names in tables for mention in names.whole(reading)]
    if in_part:
        inside = {n for start, end, _, _ in found if end - start > 1 for n in range(start, end)}
        free = {p for n, pieces in enumerate(reading.pieces) if n not in inside for p in pieces}
        found += [mention for names in tables for mention in names.partial(reading, free, only)]
    best: dict[tuple[int, int, Term], float] = defaultdict(lambda: -math.inf)
    for start, end, symbol, score in found:
        best[start, end, symbol] = max(score, best[start, end, symbol])
    return [(*key, score) for key, score in best.items()]
