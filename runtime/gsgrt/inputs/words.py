"""Splits a sentence into words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from gsgrt.base.patterns import regex
from gsgrt.forms.terms import Term
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.numbers import digits
from gsgrt.inputs.numbers.reader import NumberReader
from gsgrt.inputs.numbers.spans import NumberSpans
from gsgrt.inputs.numbers.tails import fold_tails

EMOJI = "\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff"
# Punctuation stands alone, unless it is inside a word or a number: o'clock, 3.5, 1,000, .5.
WORD = regex(
    rf"""(?:[^\s?!.,;:"'()\[\]{{}}$£€%¿¡\u2014{EMOJI}]|(?<=\w)[.':](?=\w)|(?<=\d),(?=\d)"""
    r"""|(?<![\w.,?!%)\]])\.(?=\d))++"""
    rf"|[{EMOJI}][{EMOJI}\ufe0f\u200d]*|\S"
)
# Thai, Lao, Tibetan, Myanmar, Khmer, kana or Han.
UNSPACED_LETTER = regex("[\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]")
SEPARATED = regex(r"-?[0-9]+[,.][0-9,.]+")
# Each plain mark, and those that word processors and other scripts have in its place.
VARIANTS = {
    "'": "\u2018\u2019\u02bc\u00b4",
    '"': "\u201c\u201d\u201e\u00ab\u00bb\u300c\u300d",
    "?": "\u061f",
    "%": "\u066a",
    ".": "\u3002\u2026\u0964",
    ",": "\u3001\u060c",
    "-": "\u2010\u2011\u2013\u2212",
    " ": "\u200b\u200e\u200f\ufeff",
}
PLAIN_MARKS = {ord(other): plain for plain, others in VARIANTS.items() for other in others}
FULL_WIDTH = 0xFEE0  # how far those forms are from ASCII
PLAIN_MARKS |= {code + FULL_WIDTH: chr(code) for code in range(ord("!"), ord("~") + 1)}
PAIRED = regex(r'[][()"]')
CLOSING = regex("[?!]+")
PREFIX = regex(r"(?:[#@]|[^\W\d_]{1,2}['\u2019])(?=\w)")
SOFT_HYPHEN = "\u00ad"
ABBREVIATION = regex(r"(?<![^\W\d_])[^\W\d_](\.[^\W\d_])+$")  # without its last full stop


class Given(NamedTuple):
    """A form that some words have without any training: a computed value, or a request's name."""

    start: int
    end: int
    category: str  # of a value
    form: Term
    score: float = 0.0  # in log probability
    slot: str = ""  # of a name
    uses_now: bool = False


def prefix_of(text: str) -> str:
    """A sign or an elided word that a copy may leave out, as in "#general" and "l'hôtel"."""
    return match[0] if (match := PREFIX.match(text)) else ""


class Words(NamedTuple):
    """A sentence as the grammar sees it, and where each word is in the text."""

    text: str
    words: tuple[str, ...]
    spans: tuple[tuple[int, int], ...]
    given: tuple[Given, ...] = ()

    def without(self, dropped: Container[int]) -> Words:
        kept = [index for index in range(len(self.words)) if index not in dropped]
        given = (
            own._replace(start=kept.index(own.start), end=kept.index(own.end - 1) + 1)
            for own in self.given
            if not any(at in dropped for at in range(own.start, own.end))
        )
        words, spans = tuple(self.words[i] for i in kept), tuple(self.spans[i] for i in kept)
        return Words(self.text, words, spans, tuple(given))

    def places_of(self, string: str) -> Iterator[tuple[int, int]]:
        """In characters, and without overlaps."""
        end = 0
        while string and (start := self.text.find(string, end)) >= 0:
            yield start, (end := start + len(string))

    def words_of(self, first: int, last: int) -> range:
        """The words that these characters are, as they are copied. Empty if they cut a word."""
        inside = [at for at, (_, b) in enumerate(self.spans) if first < b <= last]
        if not inside:
            return range(0)
        start, end = inside[0], inside[-1] + 1
        copies = [self.as_typed(start, end), self.with_marks(start, end), self.ended(start, end)]
        copies += [copy.removeprefix(prefix_of(copy)) for copy in copies]
        return range(start, end) if self.text[first:last] in copies else range(0)

    def ended(self, start: int, end: int) -> str:
        """With its marks, and any ignored question or exclamation marks that follow."""
        typed, last = self.with_marks(start, end), self.spans[end - 1][1]
        ceiling = self.spans[end][0] if end < len(self.spans) else len(self.text)
        closing = CLOSING.match(self.text, last, ceiling)
        return typed + closing[0] if closing and typed[-1] == self.text[last - 1] else typed

    def as_typed(self, start: int, end: int) -> str:
        return self.text[self.spans[start][0] : self.spans[end - 1][1]]

    def with_marks(self, start: int, end: int) -> str:
        """As typed, with the ignored punctuation that belongs to these words: a quote or bracket
        that pairs with one inside them, a currency sign, and an abbreviation's last full stop."""
        (first, _), (last_start, last) = self.spans[start], self.spans[end - 1]
        floor = self.spans[start - 1][1] if start else 0
        ceiling = self.spans[end][0] if end < len(self.spans) else len(self.text)
        typed = self.text[first:last]
        before, after = self.text[floor:first], self.text[last:ceiling]
        if before and unicodedata.category(before[-1]) == "Sc":
            before, typed = before[:-1], before[-1] + typed
        if after.startswith(".") and ABBREVIATION.search(self.text[last_start:last]):
            typed, after = typed + ".", after[1:]
        if not PAIRED.search((before + after).translate(PLAIN_MARKS)):
            return typed
        for opening, closing in ("()", "[]", '""'):
            marks = [m for m in typed.translate(PLAIN_MARKS) if m in (opening, closing)]
            if opening == closing:  # a quote opens if it begins a word
                pattern = r'(?<!\S)(")|"'
                marks = [m[1] or "" for m in re.finditer(pattern, typed.translate(PLAIN_MARKS))]
            if marks and marks[-1] == opening:
                typed += after[: after.translate(PLAIN_MARKS).find(closing) + 1]
            if marks and marks[0] != opening and opening in before.translate(PLAIN_MARKS):
                typed = before[before.translate(PLAIN_MARKS).rfind(opening) :] + typed
        return typed


@dataclass
class Splitter:
    lowercase: bool = False
    ignored: list[str] = field(default_factory=list)
    suffixes: list[str] = field(default_factory=list)
    characters: bool = False  # each is a word, and so is the space between words
    language: str = ""  # its code, such as "en", for the numbers
    numerals: Numerals = field(default_factory=Numerals, repr=False)
    calendar: Calendar = field(default_factory=Calendar, repr=False)

    @staticmethod
    def loaded(fields: dict[str, Any]) -> Splitter:
        own = dict(fields)
        own["numerals"] = Numerals(**own.get("numerals", {}))
        own["calendar"] = Calendar(**own.get("calendar", {}))
        return Splitter(**own)

    @cached_property
    def numbers(self) -> NumberReader:
        return NumberReader(self.numerals)

    def split(self, sentence: str, is_whole: bool = True) -> Words:
        """Only a part of a sentence can begin or end with a space."""
        text = plain = sentence
        if not sentence.isascii():
            text = unicodedata.normalize("NFC", sentence.replace(SOFT_HYPHEN, ""))
            plain = text.translate(PLAIN_MARKS)
        words: list[str] = []
        spans = []
        for start, end in self.spans(plain):
            word = plain[start:end].lower() if self.lowercase else plain[start:end]
            if not (is_simple := word.isalnum()):
                word = " ".join(word.split()) or " "
            if word not in self.ignored and not (word == " " and words[-1:] == [" "]):
                is_grouped = not is_simple and SEPARATED.fullmatch(word)
                words.append(self._ungrouped(word) if is_grouped else word)
                spans.append((start, end))
        if self.language and not self.characters:
            fold_tails(self.numbers, words, spans)
        found = Words(text, tuple(words), tuple(spans))
        if self.characters and is_whole and words:
            return found.without({end for end in (0, len(words) - 1) if words[end] == " "})
        return found

    def join(self, words: Iterable[str]) -> str:
        return ("" if self.characters else " ").join(words)

    def number(self, word: str) -> str | None:
        """The number that a word is, as a form would have it."""
        if not self.numbers.atoms(word):
            return None
        if plain := digits.decimal(word, self.numerals.decimal_mark):
            return self.tidied(plain)
        reading = self.numbers.word(word)
        return digits.written(reading.value) if reading and reading.value is not None else None

    def tidied(self, plain: str) -> str:
        """Only a grammar with a language drops the zeros that end a figure."""
        return digits.trimmed(plain) if self.language else digits.unpadded(plain)

    def rejoin(self, text: Words, start: int, end: int) -> str:
        """Joins words, but with no space where a number was parted from the rest of its word."""
        joined = text.words[start]
        for index in range(start + 1, end):
            before, word = text.words[index - 1 : index + 1]
            gap = text.text[text.spans[index - 1][1] : text.spans[index][0]].translate(PLAIN_MARKS)
            was_one = gap in ("", "-") and WORD.fullmatch(before.split(" ")[-1] + gap + word)
            is_parted = was_one and word not in self.suffixes
            joined += (gap if is_parted else self.join(["", ""])) + word
        return joined

    def fold(self, word: str) -> str:
        return word.lower() if self.lowercase else word

    def _ungrouped(self, word: str) -> str:
        """The plain figure, if that reads as the same number."""
        plain = digits.decimal(word, self.numerals.decimal_mark) or word
        return word if "." in plain and self.numerals.decimal_mark == "," else plain

    def spans(self, text: str) -> list[tuple[int, int]]:
        if self.characters:
            return [(index, index + 1) for index in range(len(text))]
        if not any(map(self.fold(text).__contains__, self.suffixes)):
            plain = [match.span() for match in WORD.finditer(text)]
            return NumberSpans(self.numbers).adjusted(text, plain)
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
        return NumberSpans(self.numbers).adjusted(text, spans)
