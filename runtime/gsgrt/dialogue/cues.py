"""Finds the phrases of a grammar's `cue` statements in a text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from gsgrt.engine.tables import Tables
from gsgrt.inputs.usage import TURNS
from gsgrt.inputs.words import PLAIN_MARKS
from gsgrt.values.rules import plain

INSIDE = ("correction", "and")  # the cues that part one sentence
KEPT_PATTERNS = 512
WORD = re.compile(r"\w[\w']*")


class Cued(NamedTuple):
    typed: str
    roles: frozenset[str]
    rest: str  # the text without the cues and courtesies at its ends
    words: frozenset[str]  # of all its cues


@lru_cache(KEPT_PATTERNS)
def pattern_of(phrases: tuple[str, ...]) -> re.Pattern[str]:
    """A comma may stand between a phrase's words, and its accents may be left out."""
    words, marks = list[str](), list[str]()  # by how they begin
    for phrase in sorted(
        {own for p in phrases for own in (p, plain(p)) if own.strip()}, key=lambda p: (-len(p), p)
    ):
        inner = r"[\s,]+".join(map(re.escape, phrase.translate(PLAIN_MARKS).split()))
        after = r"(?![\w'-])" if phrase[-1].isalnum() else r"(?=\s)"
        (words if phrase[0].isalnum() else marks).append(inner + after)
    ways = [rf"(?<![\w'-])(?:{'|'.join(words)})"] * bool(words) + marks
    return re.compile("|".join(ways) or "(?!)", re.IGNORECASE)


def folded(text: str) -> str:
    """Texts that match in any case have the same."""
    return plain(text).replace("\u0131", "i")


class Phrases:
    """A pattern of them all would be slow to compile, so a text gets one of those it may have."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self.signs = {p: max(folded(p).split(), key=len, default="") for p in phrases}

    def matches(self, text: str) -> Iterator[re.Match[str]]:
        letters = folded(text)
        likely = tuple([phrase for phrase, sign in self.signs.items() if sign in letters])
        return pattern_of(likely).finditer(text)


class Cues:
    def __init__(self, tables: Tables) -> None:
        self.usage, self.stopwords = tables.usage, tables.stopwords
        self.listed = {role: own for role, own in self.usage.cues.items() if role in TURNS}

    @cached_property
    def inside(self) -> dict[str, Phrases]:
        return {role: Phrases(self.listed.get(role, ())) for role in INSIDE}

    @cached_property
    def outside(self) -> dict[str, Phrases]:
        others = {role: own for role, own in self.listed.items() if role not in INSIDE}
        return {r: Phrases(own) for r, own in (others | {"": self.usage.courtesies}).items()}

    def may_part(self, typed: str) -> bool:
        return bool(self.listed) and any(any(own.matches(typed)) for own in self.inside.values())

    def partings(self, role: str, typed: str) -> Iterator[tuple[int, int]]:
        """Where such cues part the text. Those that follow each other are one."""
        text, spans = typed.translate(PLAIN_MARKS), list[tuple[int, int]]()
        for start, end in (match.span() for match in self.inside[role].matches(text)):
            if spans and not WORD.search(text, spans[-1][1], start):
                start = spans.pop()[0]
            spans.append((start, end))
        return (s for s in spans if WORD.search(text, 0, s[0]) and WORD.search(text, s[1]))

    def read(self, typed: str) -> Cued:
        """A cue counts where only stopwords and other cues part it from an end. `any` and `it`
        count anywhere."""
        text = typed.translate(PLAIN_MARKS)
        matches = [(*m.span(), r) for r, own in self.outside.items() for m in own.matches(text)]
        matches = [
            m
            for m in matches
            if not any(a <= m[0] and m[1] <= b and b - a > m[1] - m[0] for a, b, _ in matches)
        ]
        content = [
            word.span()
            for word in WORD.finditer(text)
            if word[0].lower() not in self.stopwords
            if not any(start <= word.start() < end for start, end, _ in matches)
        ]
        first, last = (content[0][0], content[-1][1]) if content else (len(text), len(text))
        counted = [m for m in matches if m[1] <= first or m[0] >= last or m[2] in ("any", "it")]
        start = max((end for _, end, _ in matches if end <= first), default=0)
        end = min((start for start, _, _ in matches if start >= last), default=len(text))
        words = frozenset(w.lower() for a, b, _ in counted for w in WORD.findall(text[a:b]))
        roles = frozenset(role for _, _, role in counted if role)
        return Cued(typed, roles, typed[start:end].strip(" ,"), words)
