"""Splits a sentence into words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

EMOJI = "\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff"
# Punctuation stands alone, unless it is inside a word or a number: o'clock, 3.5, 1,000.
WORD = re.compile(
    rf"""(?:[^\s?!.,;:"'()\[\]{{}}$£€%¿¡\u2014{EMOJI}]|(?<=\w)[.':](?=\w)|(?<=\d),(?=\d))++"""
    rf"|[{EMOJI}][{EMOJI}\ufe0f\u200d]*|\S"
)
GROUPED_NUMBER = re.compile(r"-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+")
NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
# Each plain mark, and those that word processors and other scripts have in its place.
VARIANTS = {
    "'": "\u2018\u2019\u02bc\u00b4",
    '"': "\u201c\u201d\u201e\u00ab\u00bb\u300c\u300d",
    "?": "\uff1f\u061f",
    "!": "\uff01",
    ".": "\u3002\u2026\u0964",
    ",": "\uff0c\u3001\u060c",
    "-": "\u2010\u2011\u2013\u2212",
    " ": "\u200b\u200e\u200f\ufeff",
}
PLAIN_MARKS = {ord(other): plain for plain, others in VARIANTS.items() for other in others}
SOFT_HYPHEN = "\u00ad"


def plain_number(word: str) -> str:
    if GROUPED_NUMBER.fullmatch(word):
        return word.replace(",", "")
    return word.replace(",", ".") if DECIMAL_COMMA.fullmatch(word) else word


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
    characters: bool = False  # each is a word, and so is the space between words
    language: str = ""  # its code, such as "en", for the numbers

    def split(self, sentence: str, is_whole: bool = True) -> Words:
        """Only a part of a sentence can begin or end with a space."""
        text = unicodedata.normalize("NFC", sentence.replace(SOFT_HYPHEN, ""))
        plain = text.translate(PLAIN_MARKS)
        words: list[str] = []
        spans = []
        for start, end in self._spans(plain):
            word = self.fold(plain[start:end]).strip() or " "
            if word not in self.ignored and not (word == " " and words[-1:] == [" "]):
                words.append(plain_number(word) if "," in word else word)
                spans.append((start, end))
        found = Words(text, tuple(words), tuple(spans))
        if self.characters and is_whole and words:
            return found.without({end for end in (0, len(words) - 1) if words[end] == " "})
        return found

    def join(self, words: Iterable[str]) -> str:
        return ("" if self.characters else " ").join(words)

    def number(self, word: str) -> str | None:
        """The number that a word is, as a form would have it."""
        return word if NUMBER.fullmatch(word) else None

    def fold(self, word: str) -> str:
        return word.lower() if self.lowercase else word

    def _spans(self, text: str) -> list[tuple[int, int]]:
        if self.characters:
            return [(index, index + 1) for index in range(len(text))]
        spans, position = [], 0
        while match := WORD.search(text, position):
            start, position = match.span()
            for suffix in self.suffixes:
                alone = start + len(suffix)
                if self.fold(text[start:alone]) == suffix and not text[alone : alone + 1].isalnum():
                    position = max(position, alone)
                elif position > alone and self.fold(text[start:position]).endswith(suffix):
                    position -= len(suffix)
            spans.append((start, position))
        return spans
