"""Splits a text into an encoder's tokens, and finds the characters of each."""

from __future__ import annotations

import itertools
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from gsgrt.base.errors import Place, error

MARKS = re.compile("^##|^[\u2581\u0120]")  # of a word's later tokens, or of the space before it


class Tokens(NamedTuple):
    ids: list[int]
    spans: list[tuple[float, float]]


class Tokeniser:
    def __init__(self, folder: Path, place: Place, longest: int) -> None:
        from tokenizers import Tokenizer

        try:
            self.library = Tokenizer.from_file(folder / "tokenizer.json").compile()
            self.first, self.last = self.library.encode("", padding=None, truncation=None).ids
        except Exception as problem:  # the library has no class of its own
            raise error(f"the encoder's files are damaged ({problem})", place) from None
        self.longest, self.pieces = longest, lru_cache(100_000)(self._pieces)

    def _pieces(self, chunk: str) -> tuple[list[int], list[float]]:
        """The tokens share the characters by their own lengths, as the library gives no offsets."""
        text = " " + chunk.encode("utf-8", "replace").decode()
        ids = self.library.encode(
            text,
            add_special_tokens=False,
            encode_special_tokens=True,
            padding=None,
            truncation=None,
        ).ids
        names = (self.library.id_to_token(own) or "" for own in ids)
        sizes = [
            1 if re.fullmatch(r"\[UNK\]|<unk>", name) else len(MARKS.sub("", name))
            for name in names
        ]
        scale = len(chunk) / (sum(sizes) or 1)
        return list(ids), [scale * end for end in itertools.accumulate(sizes, initial=0)]

    def split(self, text: str) -> Tokens:
        """A text that is too long loses its end."""
        ids, spans = list[int](), list[tuple[float, float]]()
        for chunk in re.finditer(r"\S+", text):
            own, edges = self.pieces(chunk[0])
            ids += own
            spans += ((chunk.start() + a, chunk.start() + b) for a, b in itertools.pairwise(edges))
        room, none = self.longest - 2, (0.0, 0.0)
        return Tokens([self.first, *ids[:room], self.last], [none, *spans[:room], none])
