"""Moves into a number what is said of it after its unit, as in "two hours and a half"."""

from __future__ import annotations

from fractions import Fraction

from gsgrt.inputs.numbers import digits
from gsgrt.inputs.numbers.reader import NumberReader, folded


def fold_tails(reader: NumberReader, words: list[str], spans: list[tuple[int, int]]) -> None:
    """The number becomes a figure, and the word before the tail gets the tail's text."""
    at = 0
    while at + 2 < len(words):
        if reader.atoms(words[at]) and (found := with_tail(reader, words, at)):
            start, end, value = found
            words[at] = str(value) if value.denominator == 1 else figure(reader, value)
            spans[start - 1 : end] = [(spans[start - 1][0], spans[end - 1][1])]
            del words[start:end]
        at += 1


def figure(reader: NumberReader, value: Fraction) -> str:
    return (digits.written(value) or str(value)).replace(".", reader.numerals.decimal_mark)


def with_tail(reader: NumberReader, words: list[str], at: int) -> tuple[int, int, Fraction] | None:
    """Where the tail of the number at a word begins and ends, and the value of the whole."""
    n, reading, has_unit = reader.numerals, reader.word(words[at]), reader.is_unit(words[at + 1])
    if not (reading or has_unit):
        return None
    value = reading.value if reading and not reading.is_ordinal else None
    start = at + 1 + has_unit
    for phrase in n.below_zero if value and value > 0 else ():
        end = start + phrase.count(" ") + 1
        if value and folded(" ".join(words[start:end])) == phrase:
            return start, end, -value
    if folded(words[at]) in n.articles:
        value = Fraction(1)
    tail = words[start : start + 3]
    if value is None or not has_unit or len(tail) < 2 or folded(tail[0]) not in n.links:
        return None
    part = reader.word(tail[1])
    is_measure = len(tail) > 2 and reader.is_unit(tail[2]) and not is_short(tail[2])
    if not part or not part.value or not 0 < part.value < 1 or is_measure or "." in tail[1]:
        return None
    if reader.atoms(tail[1])[1:] and reader.atoms(tail[1])[-1] in n.articles:
        return None  # "half a" goes with the noun after it
    return start, start + 2, value + part.value * (-1 if value < 0 else 1)


def is_short(word: str) -> bool:
    """Such an abbreviation may well be a word too, as "in" is."""
    return len(word) < 3
