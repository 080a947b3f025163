"""Splits a text into an encoder's tokens, and finds the characters of each."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from gsgrt.base.errors import Place, error

SPACES = "\u2581\u0120"
MARKS = re.compile(f"^##|^[{SPACES}]")  # of a word's later tokens, or of the space before it
LONG_WORD, COMMON_WORDS = 8, 4000  # in letters, since shorter tokens are often parts of words


class Tokens(NamedTuple):
    ids: list[int]
    spans: list[tuple[float, float]]


def loaded(file: Path) -> tuple[Any, Callable[..., Any]]:
    """The library's tokenizer, and its way to encode plain text with no padding and no limit.

    Version 1 of the library changed how, and Transformers needs an earlier one.
    """
    import tokenizers

    library: Any = tokenizers.Tokenizer.from_file(str(file))
    if hasattr(library, "compile"):
        library = library.compile()
        options = {"encode_special_tokens": True, "padding": None, "truncation": None}
        return library, partial(library.encode, **options)
    library.no_padding()
    library.no_truncation()
    library.encode_special_tokens = True
    return library, library.encode


class Tokeniser:
    def __init__(self, folder: Path, place: Place, longest: int) -> None:
        try:
            self.library, self.encode = loaded(folder / "tokenizer.json")
            self.first, self.last = self.encode("").ids
        except Exception as problem:  # the library has no class of its own
            raise error(f"the encoder's files are damaged ({problem})", place) from None
        self.longest, self.pieces = longest, lru_cache(100_000)(self._pieces)

    def some_words(self, count: int, size: int) -> list[str]:
        """Spread over the common words of a vocabulary of this size."""
        names = (self.library.id_to_token(token) or "" for token in range(size))
        words = [word for name in names if (word := name.lstrip(SPACES)).isalpha()]
        long = (word for word in words if len(word) >= LONG_WORD)
        whole = (word for word in long if len(self.pieces(word)[0]) == 1)
        if len(common := list(itertools.islice(whole, COMMON_WORDS))) >= count:
            words = common
        return words[:: max(len(words) // count, 1)][:count]

    def _pieces(self, chunk: str) -> tuple[list[int], list[float]]:
        """The tokens share the characters by their own lengths, as the library gives no offsets."""
        text = " " + chunk.encode("utf-8", "replace").decode()
        ids = self.encode(text, add_special_tokens=False).ids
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
