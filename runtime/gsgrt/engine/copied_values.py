"""The atoms of the preterminals that copy numbers, times, dates and durations."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import islice

from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.values import ValueReader
from gsgrt.inputs.words import Splitter, Words

Aliases = Sequence[tuple[int, int, tuple[str, ...], float, bool]]  # as `Alias`


def kind_of(copies: str) -> Kind:
    return Kind.NUMBER if copies == "number" else Kind.STRING


class ValueCopier:
    """Training forms may spell a value in another way, as `007` or "PT90M". Those are kept."""

    def __init__(self, splitter: Splitter, known: Sequence[Term], kinds: Container[str]) -> None:
        self.reader = ValueReader(splitter)
        self.figures = {atom.text for atom in known if atom.kind == Kind.NUMBER}
        self.durations: dict[str | None, list[str]] = {}
        for atom in known if "duration" in kinds else ():
            if atom.kind == Kind.STRING and (own := self.reader.canonical("duration", atom.text)):
                self.durations.setdefault(own, []).append(atom.text)

    def copies(self, kind: str, text: Words, longest: int) -> Iterator[tuple[int, int, Term]]:
        for start, end, value in self.reader.find(kind, text, longest):
            spellings = {value, *self.durations.get(value, ())}
            if kind == "number":
                typed = self.reader.as_typed(text.words[start:end])
                spellings |= {typed} if typed in self.figures else set()
            yield from ((start, end, Term(kind_of(kind), own)) for own in sorted(spellings))

    def corrected(self, aliases: Aliases) -> dict[tuple[int, int, Term], float]:
        """The numbers that spans may have been meant for, each with its least cost."""
        return {
            (start, end, Term(Kind.NUMBER, value)): cost
            for start, end, words, cost, _ in sorted(aliases, key=lambda alias: -alias[3])
            if len(words) == 1 and (value := self.reader.splitter.number(words[0]))
        }

    def sayings(self, kind: str, atom: Term, longest: int) -> list[str]:
        if atom.kind != kind_of(kind):
            return []
        return list(islice(self.reader.sayings(kind, atom.text, longest), 1))
