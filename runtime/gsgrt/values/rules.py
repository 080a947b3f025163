"""A grammar's `value` and `unit` statements, as the compiler hands them over."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gsgrt.base.patterns import regex
from gsgrt.inputs.words import PLAIN_MARKS, UNSPACED_LETTER

COMPUTED = "computed"  # what a value category copies, as the search sees it
WORD = '"'  # begins the symbol of a fixed word
CARDINAL, ORDINAL = "number", "ordinal"
COPIED = (CARDINAL, ORDINAL, "time", "date", "duration")
MOST_OPTIONAL = 6  # children of one rule
# In a script with no spaces, each character is a token.
# "A$" is one token, so that "a $50 card" has no Australian dollars.
TOKEN = regex(
    rf"\d+|[A-Za-z]{{1,2}}\$|(?:(?!{UNSPACED_LETTER.pattern})[^\W\d_]|[\u0300-\u036f])+|\S"
)

# As JSON: ["part", child], ["number", text], ["string", text], ["name", text], or ["call",
# function, arguments...]. A rule with the template [] passes on its child's value.
Template = list[Any]


class Rule(NamedTuple):
    category: str
    children: list[str]
    optional: list[int]  # the children that may be left out
    template: Template
    weight: float
    text: str  # if it has a weight: as written, which names it among the conventions


class Unit(NamedTuple):
    """An amount of it is `size` times as much, plus `offset`, in the base unit. Both are ratios."""

    base: str
    size: str = "1"
    offset: str = "0"


@dataclass
class ValueRules:
    rules: list[Rule] = field(default_factory=list)
    patterns: dict[str, str] = field(default_factory=dict)  # by category, its regular expression
    copies: dict[str, str] = field(default_factory=dict)  # by category, one of COPIED
    units: dict[str, Unit] = field(default_factory=dict)

    @staticmethod
    def loaded(fields: dict[str, Any]) -> ValueRules:
        units = {name: Unit(*row) for name, row in fields["units"].items()}
        rules = [Rule(*row) for row in fields["rules"]]
        return ValueRules(rules, fields["patterns"], fields["copies"], units)

    def needed_by(self, categories: Iterable[str]) -> ValueRules:
        """Without the rest of a library, which would only take time."""
        needed, by_category = set(categories), defaultdict[str, set[str]](set)
        for rule in self.rules:
            by_category[rule.category].update(rule.children)
        waiting = list(needed)
        while waiting:
            waiting += (new := by_category[waiting.pop()] - needed)
            needed |= new
        return ValueRules(
            [rule for rule in self.rules if rule.category in needed],
            {name: text for name, text in self.patterns.items() if name in needed},
            {name: kind for name, kind in self.copies.items() if name in needed},
            self.units if needed else {},
        )


def plain(token: str) -> str:
    """Without case or accents, which people often leave out."""
    if token.isascii():
        return token.lower()
    letters = unicodedata.normalize("NFD", token.casefold().translate(PLAIN_MARKS))
    return "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")


def symbols_of(words: str) -> list[str]:
    return [WORD + plain(token) for token in TOKEN.findall(words.translate(PLAIN_MARKS))]
