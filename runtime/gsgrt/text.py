"""Splits a sentence into words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

# Punctuation stands alone, unless it is inside a word or a number: o'clock, 3.5, 1,000.
WORD = re.compile(r"""(?:[^\s?!.,;:"'()\[\]{}$£€%¿¡]|(?<=\w)[.':](?=\w)|(?<=\d),(?=\d))+|\S""")
GROUPED_NUMBER = re.compile(r"-?\d{1,3}(?:,\d{3})+(?:\.\d+)?")
NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
STRAIGHT_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")


class Words(NamedTuple):
    """A sentence as the grammar sees it, and where each word is in the text."""

    text: str
    words: tuple[str, ...]
    spans: tuple[tuple[int, int], ...]

    def without(self, dropped: Container[int]) -> Words:
        kept = [index for index in range(len(self.words)) if index not in dropped]
        return Words(
            self.text, tuple(self.words[i] for i in kept), tuple(self.spans[i] for i in kept)
        )

    def as_typed(self, start: int, end: int) -> str:
        return self.text[self.spans[start][0] : self.spans[end - 1][1]]


@dataclass
class Splitter:
    lowercase: bool = False
    ignored: list[str] = field(default_factory=list)
    suffixes: list[str] = field(default_factory=list)

    def split(self, sentence: str) -> Words:
        text = unicodedata.normalize("NFC", sentence)
        plain = text.translate(STRAIGHT_QUOTES)
        words, spans = [], []
        for start, end in self._spans(plain):
            word = self._fold(plain[start:end])
            if word not in self.ignored:
                words.append(word.replace(",", "") if GROUPED_NUMBER.fullmatch(word) else word)
                spans.append((start, end))
        return Words(text, tuple(words), tuple(spans))

    def _fold(self, word: str) -> str:
        return word.lower() if self.lowercase else word

    def _spans(self, text: str) -> list[tuple[int, int]]:
        spans, position = [], 0
        while match := WORD.search(text, position):
            start, position = match.span()
            for suffix in self.suffixes:
                alone = start + len(suffix)
                if self._fold(text[start:alone]) == suffix and not text[alone:][:1].isalnum():
                    position = max(position, alone)
                elif self._fold(text[start:position]).endswith(suffix):
                    position -= len(suffix)
            spans.append((start, position))
        return spans
