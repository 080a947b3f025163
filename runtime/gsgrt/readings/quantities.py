"""What the words of a sentence have to do with its numbers, given the words that a model knows."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache

from gsgrt.base.patterns import regex
from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.tables import Tables
from gsgrt.inputs.numbers import digits
from gsgrt.inputs.numbers.reader import folded
from gsgrt.inputs.words import Words
from gsgrt.readings.spelling import Phrase, Speller, key_of

RATIO = regex(r"([0-9]{1,9})/([1-9][0-9]{0,8})")
EXPONENT = regex(r"[-+]?[0-9.]+[eE][-+]?[0-9]+")

Slip = tuple[int, int, Phrase, float]  # from, to, the number that was meant, the cost


def is_figure(word: str) -> bool:
    """It need not be one number: it may be a range, a ratio or a clock time."""
    if word.isalpha():
        return False
    has_letters = any(map(str.isalpha, word)) and not EXPONENT.fullmatch(word)
    return any(map(str.isnumeric, word)) and not has_letters


class Quantities:
    def __init__(self, tables: Tables, is_known: Callable[[str], bool]) -> None:
        self.splitter, self.fixed, self.is_known = tables.splitter, tables.fixed_words, is_known
        self.reader, self.numerals = self.splitter.numbers, self.splitter.numerals
        self.is_number = lru_cache(KEPT_WORDS)(self._is_number)
        self.is_unit = lru_cache(KEPT_WORDS)(self.reader.is_unit)

    @cached_property
    def speller(self) -> Speller:
        words = (*self.numerals.cardinals, *self.numerals.scales)
        return Speller((word,) for word in words if " " not in word)

    @cached_property
    def spellings(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key, value in self.numerals.cardinals.items():
            found.setdefault(str(value), []).extend({key: 0, key.replace(" ", "-"): 0})
        return found

    def is_same_sort(self, word: str, other: str) -> bool:
        """An ordinal does not stand for a cardinal."""
        first, second = map(self.reader.word, (word, other))
        return first is not None and second is not None and first[1:] == second[1:]

    def _is_number(self, word: str) -> bool:
        is_listed = word in self.numerals.fragments or word in self.numerals.ordinals
        return is_listed or bool(self.reader.word(word)) or is_figure(word)

    def positions(self, text: Words, unknown: Collection[int]) -> set[int]:
        """Of the words without which a number would be lost, or would be another."""
        words, spans = text.words, text.spans
        numbers = {at for at, word in enumerate(words) if self.is_number(word)}
        # A rule's own word in letters may be no number at all, as in "which one".
        found = {at for at in numbers if not (words[at].isalpha() and words[at] in self.fixed)}
        for at in unknown if not self.splitter.characters else ():
            is_sign = at + 1 in numbers and (words[at] == "-" or words[at] in self.numerals.minus)
            is_joined = at - 1 in numbers and spans[at - 1][1] == spans[at][0]
            if is_sign or (is_joined and self.is_unit(words[at])):
                found.add(at)
        return found

    def slips(self, text: Words, unknown: Collection[int]) -> Iterator[Slip]:
        """Misspelled numbers. One counts before a unit, or as a part of a longer number."""
        words, split = text.words, self.splitter.split
        for at in sorted(unknown) if self.numerals.cardinals else ():
            has_unit = any(map(self.is_unit, words[at + 1 : at + 2]))
            if not has_unit and not any(map(self.reader.atoms, words[max(at - 1, 0) : at + 2])):
                continue
            first, last = text.spans[at]
            for piece in re.finditer(r"[^-]+", text.text[first:last]):
                start, end = first + piece.start(), first + piece.end()
                near = {} if self.reader.atoms(piece[0]) else self.speller.near(key_of(piece[0]))
                best = [key for key, cost in near.items() if cost == min(near.values())]
                if len(best) != 1:
                    continue
                (meant,) = self.speller.phrases[best[0]][0]
                other = split(text.text[:start] + meant + text.text[end:])
                for word, (a, b) in zip(other.words, other.spans, strict=True):
                    if a <= start < b and self.splitter.number(word):
                        b += end - start - len(meant)
                        inside = [n for n, span in enumerate(text.spans) if a <= span[0] < b]
                        if inside and (has_unit or word != meant):
                            yield inside[0], inside[-1] + 1, (word,), near[best[0]]

    def readings(self, words: Phrase) -> Iterator[tuple[int, str]]:
        """Known words for unknown numbers and units, and what a unit shows a word to be."""
        for at, word in enumerate(words):
            if not self.is_known(word) and (value := self.splitter.number(word)):
                others = filter(self.is_known, (value, *self.spellings.get(value, ())))
                yield from ((at, other) for other in others if self.is_same_sort(word, other))
        for at, unit in enumerate(words[1:]):
            if not self.is_unit(unit):
                continue
            count = self.before_unit(words, at)
            if count:
                yield at, count
            if (count or self.reader.word(words[at])) and not self.is_known(unit):
                others = filter(self.is_known, self.reader.synonyms.get(folded(unit), ()))
                yield from ((at + 1, other) for other in others)

    def before_unit(self, words: Phrase, at: int) -> str | None:
        """The number of "an hour", "3/2 hours" or "point five hours"."""
        word, value = folded(words[at]), None
        if word in self.numerals.articles:
            is_rate = any(map(self.is_number, words[max(at - 1, 0) : at]))
            is_time = folded(words[at + 1]) in self.splitter.calendar.units
            return "1" if is_time and not is_rate else None
        if self.splitter.number(word):
            return None
        if ratio := RATIO.fullmatch(digits.in_ascii(word)):
            value = Fraction(int(ratio[1]), int(ratio[2]))
        elif word.split(" ")[0] in self.numerals.points and (own := self.reader.word(f"0 {word}")):
            value = own.value
        plain = digits.written(value) if value else None
        return plain and plain.replace(".", self.numerals.decimal_mark)
