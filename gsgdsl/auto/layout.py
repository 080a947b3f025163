"""Lays out the text of a grammar as a person would."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import Kind, Term

WIDTH, MOST_ALIGNED = 100, 44
CAPITALS = re.compile(r"(?:(?:IN|SL):)?[A-Z][A-Z0-9_]+")
RESERVED = {"not", "own", "first", "distinct", "default", "in", "if", "is", "for", "as", "weight"}


class Rule(NamedTuple):
    children: str
    pattern: str = ""
    guard: str = ""  # a $part, which is one of the atoms
    atoms: Sequence[str] = ()


def symbol(term: Term, spec: NotationSpec) -> str:
    """Any term without variables, as a pattern. No category of ours is all in capitals."""
    if term.kind == Kind.NAME and CAPITALS.fullmatch(term.text) and spec.name != "prolog":
        return term.text
    return quote(term.text, "'") if term.kind == Kind.NAME and term.text in RESERVED else show(term)


def listed(start: str, items: Iterable[str], end: str = "", indent: int = 2) -> str:
    """With commas, on as many lines as it takes."""
    lines = [start]
    for item in (own := list(items)):
        item += end if item is own[-1] else ","
        if len(lines[-1]) + len(item) >= WIDTH and lines[-1].endswith(","):
            lines.append(" " * indent)
        lines[-1] += " " * lines[-1].endswith(",") + item
    return "\n".join(lines)


def comment(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="# ", subsequent_indent="# ")


def category(heading: str, rules: Sequence[Rule]) -> Iterator[str]:
    """One rule stays on the heading's line."""
    width = max((len(r.children) for r in rules if len(r.children) <= MOST_ALIGNED), default=0)
    yield from [heading] * (len(rules) > 1)
    for rule in rules:
        line = (
            f"{heading} -> {rule.children}" if len(rules) == 1 else f"  -> {rule.children:{width}}"
        )
        line += f"  for {rule.pattern}" * bool(rule.pattern)
        if rule.guard:
            line = listed(f"{line} if {rule.guard} is (", rule.atoms, ")", 7)
        yield line.rstrip()


class Names:
    """Gives each category a name that no other has."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def new(self, *texts: str) -> str:
        words = re.findall(
            r"[A-Z]?[a-z0-9]+|[A-Z0-9]+(?![a-z])", re.sub(r"\b(IN|SL):", "", " ".join(texts))
        )
        stem = "".join(word.capitalize() for word in words)
        stem = stem if re.match(r"[A-Z].*[a-z]", stem) else f"Part{stem}"
        name = next(n for i in range(1, 10**6) if (n := stem + str(i) * (i > 1)) not in self.taken)
        self.taken.add(name)
        return name
