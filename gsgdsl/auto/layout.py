"""Spells the symbols, comments, rules and names of a grammar. The formatter lays them out."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import Kind, Term

COMMENT_WIDTH = 100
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


def comment(text: str) -> str:
    return textwrap.fill(text, COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")


def category(heading: str, rules: Sequence[Rule]) -> Iterator[str]:
    """One rule stays on the heading's line."""
    yield from [heading] * (len(rules) > 1)
    for rule in rules:
        line = f"{heading if len(rules) == 1 else ' '} -> {rule.children}"
        line += f" for {rule.pattern}" * bool(rule.pattern)
        yield line + f" if {rule.guard} is ({', '.join(rule.atoms)})" * bool(rule.guard)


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
