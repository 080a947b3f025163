"""Gives vectors for the words of a sentence, and for the whole of it."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from gsgrt.base.errors import Place
from gsgrt.base.progress import Progress, no_progress
from gsgrt.inputs.words import Words
from gsgrt.vectors.bert import Bert
from gsgrt.vectors.source import Source, folder_of
from gsgrt.vectors.tensors import Array
from gsgrt.vectors.tokens import Tokeniser

BATCH, MOST_KEPT, MOST_RECENT = 48, 30_000, 16  # texts
ARBITRARY_WORDS = 128


class Library(Protocol):
    """The engine's C, which any grammar's tables have."""

    ffi: Any
    lib: Any


class Encoded(NamedTuple):
    tokens: Array  # two layers, side by side
    spans: Array  # of the tokens, in characters
    whole: Array  # of length 1

    def of_words(self, text: Words) -> Array:
        """Each word has the mean of the tokens that it overlaps."""
        words = np.array(text.spans).reshape(-1, 2)
        overlaps = (words[:, :1] < self.spans[:, 1]) & (self.spans[:, 0] < words[:, 1:])
        shares = overlaps / np.maximum(overlaps.sum(1, keepdims=True), 1)
        found: Array = (shares.astype("f4") @ self.tokens.astype("f4")).astype("f2")
        return found


class Encoder:
    """It keeps what training encodes, since each fold reads the same sentences."""

    def __init__(self, source: Source, ffi: Any, lib: Any) -> None:
        folder, place = folder_of(source), Place(source.name)
        self.bert = Bert(folder, place, ffi, lib)
        self.tokeniser = Tokeniser(folder, place, len(self.bert.places))
        self.split = self.tokeniser.split
        self.kept: OrderedDict[str, Encoded] = OrderedDict()
        self.recent: dict[str, Encoded] = {}
        self.lock = threading.Lock()

    @cached_property
    def arbitrary(self) -> Array:
        """The vectors of some words of its vocabulary, which show how near unrelated texts are."""
        words = self.tokeniser.some_words(ARBITRARY_WORDS, self.bert.token_count)
        return np.array([encoded.whole for encoded in self.run(words)])

    def run(self, texts: Sequence[str]) -> Iterator[Encoded]:
        split = list(map(self.split, texts))
        middle, last = self.bert.run([one.ids for one in split])
        start = 0
        for one in split:
            own = slice(start, start := start + len(one.ids))
            whole = last[own].mean(0)
            tokens = np.hstack([middle[own], last[own]]).astype("f2")
            yield Encoded(tokens, np.array(one.spans), whole / np.linalg.norm(whole))

    def encode(self, texts: Sequence[str]) -> list[Encoded]:
        """A request is often read several times, so the last texts are kept too."""
        found = {text: self.kept.get(text) or self.recent.get(text) for text in texts}
        if new := [text for text, own in found.items() if not own]:
            encoded = dict(zip(new, self.run(new), strict=True))
            self.recent = encoded if len(self.recent) > MOST_RECENT else self.recent | encoded
            found |= encoded
        return [own for text in texts if (own := found[text])]

    def keep(self, texts: Sequence[str], progress: Progress = no_progress) -> list[Encoded]:
        """Many texts are encoded together, which is quicker and gives each the same vectors."""
        with self.lock:
            found = {text: self.kept[text] for text in texts if text in self.kept}
            new = [text for text in dict.fromkeys(texts) if text not in found]
            for start in range(0, len(new), BATCH):
                progress("Encoding", start, len(new))
                found |= zip(some := new[start : start + BATCH], self.run(some), strict=True)
            self.kept |= found
            while len(self.kept) > max(MOST_KEPT, len(found)):
                self.kept.popitem(last=False)
        return [found[text] for text in texts]


_encoders = cache(Encoder)


def encoder_of(source: Source, library: Library) -> Encoder:
    return _encoders(source, library.ffi, library.lib)
