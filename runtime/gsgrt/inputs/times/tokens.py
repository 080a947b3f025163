"""Cuts a sentence into tokens of a few kinds, so that a pattern of kinds can find a value."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from gsgrt.inputs.numbers.reader import Reading, folded

OTHER = "x"
# Scripts that put no spaces between words.
UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff\uac00-\ud7af"
LETTER = rf"[^\W\d{UNSPACED}]"


class Token(NamedTuple):
    start: int
    end: int
    kind: str  # one character
    value: Any = None
    figure: str = ""  # if it is plain digits


class Found(NamedTuple):
    start: int
    end: int
    text: str | None  # None if there is no such value, as for the 30th of February


class Match:
    """The tokens that a pattern's groups matched."""

    def __init__(self, tokens: Sequence[Token], match: re.Match[str]) -> None:
        self.tokens, self.match = tokens, match

    def all(self, group: str) -> Sequence[Token]:
        has_it = group in self.match.re.groupindex and self.match[group]
        return self.tokens[slice(*self.match.span(group))] if has_it else ()

    def value(self, group: str) -> Any:
        return next((token.value for token in self.all(group)), None)


Numbers = Mapping[int, tuple[int, Reading]]  # by where each begins in the text, with its end
Shapes = Sequence[tuple[re.Pattern[str], Callable[[Match], str | None]]]


class Lexer:
    """`number` gives the kind of a number's token. Digits that `numbers` lacks are read alone."""

    def __init__(
        self, phrases: Mapping[str, tuple[str, Any]], number: Callable[[Reading, str], str]
    ) -> None:
        self.phrases, self.number = {folded(key): own for key, own in phrases.items()}, number
        known = "|".join(
            r"\s+".join(map(re.escape, key.split()))
            for key in sorted(self.phrases, key=len, reverse=True)
        )
        whole = rf"(?:{known or '(?!)'})(?!(?<={LETTER}){LETTER})"
        self.pattern = re.compile(rf"(?P<phrase>{whole})|(?P<figure>\d+)|{LETTER}+|\S")

    def tokens(self, text: str, numbers: Numbers) -> list[Token]:
        # Folding can make a character two, so each folded one keeps its place in the text.
        pieces = [folded(character) for character in text]
        places = [n for n, piece in enumerate(pieces) for _ in piece] + [len(text)]
        plain, tokens, at = "".join(pieces), [], 0
        while found := self.pattern.search(plain, at):
            start, end, at = places[found.start()], places[found.end()], found.end()
            last, reading = numbers.get(start, (0, None))
            if reading and (last > end or (last == end and not found["phrase"])):
                tokens.append(Token(start, last, self.number(reading, ""), reading.value))
                at = places.index(last)
            elif found["phrase"]:
                tokens.append(Token(start, end, *self.phrases[" ".join(found[0].split())]))
            elif found["figure"] and len(found[0]) < 20:
                kind = self.number(Reading(0, value := Fraction(int(found[0]))), found[0])
                tokens.append(Token(start, end, kind, value, found[0]))
            else:
                tokens.append(Token(start, end, found[0] if found[0] in ",.:/-" else OTHER))
        return tokens


def find(tokens: Sequence[Token], shapes: Shapes) -> Iterator[Found]:
    kinds = "".join(token.kind for token in tokens)
    for first in range(len(tokens)):
        for pattern, read in shapes if kinds[first] != OTHER else ():
            if match := pattern.match(kinds, first):
                text = read(Match(tokens, match))
                yield Found(tokens[first].start, tokens[match.end() - 1].end, text)
