"""Finds the numbers, times, dates and durations of a sentence, and says them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gsgrt.inputs.numbers import digits
from gsgrt.inputs.words import PLAIN_MARKS, Splitter, Words

if TYPE_CHECKING:
    from gsgrt.inputs.times.clock import Clock
    from gsgrt.inputs.times.dates import Dates
    from gsgrt.inputs.times.durations import Durations
    from gsgrt.inputs.times.tokens import Numbers

TIMES = ("time", "date", "duration")
VALUES = ("number", *TIMES)


class Value(NamedTuple):
    """On a span of words."""

    start: int
    end: int
    text: str


def outermost(found: Iterable[tuple[int, int, str | None]]) -> list[tuple[int, int, str]]:
    """A part of a value is another value, so it does not count, even if the whole is invalid."""
    kept, reach = [], (0, 0)
    for start, end, text in sorted(found, key=lambda own: (own[0], -own[1])):
        if end > reach[1] or (start, end) == reach:
            reach = start, end
            kept += [(start, end, text)] if text else []
    return list(dict.fromkeys(kept))


class ValueReader:
    def __init__(self, splitter: Splitter) -> None:
        self.splitter = splitter
        self.by_word = replace(splitter, characters=False)

    @cached_property
    def readers(self) -> dict[str, Clock | Dates | Durations]:
        from gsgrt.inputs.times import clock, dates, durations  # few grammars need them

        tables = self.splitter.numerals, self.splitter.calendar
        found = clock.Clock(*tables), dates.Dates(*tables), durations.Durations(*tables)
        return dict(zip(TIMES, found, strict=True))

    def find(self, kind: str, text: Words, longest: int) -> list[Value]:
        if kind == "number":
            return self._numbers(text.words, longest)
        found = self.readers[kind].find(*self._with_numbers(text))
        starts = {start: n for n, (start, _) in enumerate(text.spans)}
        ends = {end: n + 1 for n, (_, end) in enumerate(text.spans)}
        values = (Value(starts.get(a, -1), ends.get(b, -1), own) for a, b, own in outermost(found))
        return [v for v in values if 0 <= v.start < v.end <= v.start + longest]

    def _numbers(self, words: tuple[str, ...], longest: int) -> list[Value]:
        number = self.splitter.number
        if not self.splitter.characters:
            return [Value(n, n + 1, own) for n, word in enumerate(words) if (own := number(word))]
        found = (
            (start, end, own)
            for start in range(len(words))
            for end in range(start + 1, min(len(words), start + longest) + 1)
            if " " not in (words[start], words[end - 1])
            if (own := number("".join(words[start:end])))
        )
        return [Value(*own) for own in outermost(found)]

    def _with_numbers(self, text: Words) -> tuple[str, Numbers]:
        plain, read = text.text.translate(PLAIN_MARKS), self.splitter.numbers.word
        spans = tuple(self.by_word.spans(plain))
        if self.splitter.characters:  # a number in letters may have no spaces around it
            for start, end, _ in self._numbers(text.words, len(text.words)):
                first, last = text.spans[start][0], text.spans[end - 1][1]
                spans += ((first, last),) * (not plain[first:last].isascii())
        found = ((a, b, read(" ".join(plain[a:b].split()))) for a, b in spans)
        return plain, {start: (end, number) for start, end, number in found if number}

    def as_typed(self, words: Iterable[str]) -> str | None:
        """A figure with the zeros that it was typed with."""
        return digits.decimal(self.splitter.join(words), self.splitter.numerals.decimal_mark)

    def canonical(self, kind: str, value: str) -> str | None:
        if kind == "number":
            return self.splitter.tidied(value) if digits.PLAIN.fullmatch(value) else None
        if kind == "duration":
            from gsgrt.inputs.times.durations import canonical

            return canonical(value)
        return value

    def sayings(self, kind: str, value: str, longest: int) -> Iterator[str]:
        """Texts that are read as the value, the most natural first."""
        if kind == "number":
            texts = [value.replace(".", self.splitter.numerals.decimal_mark or ".")]
        else:
            texts = self.readers[kind].texts(value)
        for text in map(self.splitter.fold, texts):
            split = self.splitter.split(text)
            whole = 0, len(split.words), self.canonical(kind, value)
            if whole in self.find(kind, split, longest):
                yield text
