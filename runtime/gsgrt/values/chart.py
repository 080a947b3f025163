"""Finds every phrase of every value category in a text, bottom-up.

It goes from the last token to the first. So when a rule's first child is found, all that could
follow it is known already. A form that has no value is dropped at once. No phrase crosses a
token that no rule has, so each *island* between those is parsed alone, and remembered.
"""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from gsgrt.inputs.values import ValueReader
from gsgrt.inputs.words import PLAIN_MARKS, Splitter
from gsgrt.values.functions import Calculator, Form
from gsgrt.values.intervals import Choice
from gsgrt.values.rules import CARDINAL, ORDINAL, TOKEN, WORD, Rule, Template, ValueRules, plain

NO_FORM = ("",)  # of fixed words
MOST_TOKENS, MOST_PHRASES = 40, 400  # of one phrase, and that start at one token
KEPT_ISLANDS = 256

Builder = Callable[[tuple[Form, ...]], Form]


class Phrase(NamedTuple):
    category: str
    start: int  # in tokens while the chart is filled, and then in characters
    end: int
    form: Form
    choices: tuple[Choice, ...] = ()
    rule: Rule | None = None


new_phrase: Callable[[tuple[Any, ...]], Phrase] = partial(tuple.__new__, Phrase)


@dataclass
class Node:
    """Of a trie of the rules' children."""

    following: dict[str, Node] = field(default_factory=dict)
    rules: list[tuple[Rule, Builder, tuple[Choice, ...]]] = field(default_factory=list)


def form_of(number: Fraction) -> Form:
    return number.numerator if number.denominator == 1 else number


def builder(template: Template, places: list[int]) -> Builder:
    """`places` lists the rule's children that are there."""
    if not template:
        return lambda forms: next((form for form in forms if form is not NO_FORM), NO_FORM)
    kind, *rest = template
    if kind == "part":
        place = places.index(rest[0])
        return lambda forms: forms[place]
    text, inner = rest[0], [builder(argument, places) for argument in rest[1:]]
    if kind == "call":
        return lambda forms: (text, *[build(forms) for build in inner])
    atom = form_of(Fraction(text)) if kind == "number" else text if kind == "string" else (text,)
    return lambda _: atom


def variants(rule: Rule) -> Iterator[list[int]]:
    ways = ([[n], []] if n in rule.optional else [[n]] for n in range(len(rule.children)))
    return ([n for kept in way for n in kept] for way in itertools.product(*ways))


def islands(by_start: dict[int, list[Phrase]]) -> list[tuple[int, tuple[Phrase, ...]]]:
    """Each run of tokens that leaves cover: its first token, and its leaves from the last to the
    first, placed as if it stood alone."""
    runs, reach = list[tuple[int, list[Phrase]]](), -1
    for start in sorted(by_start):
        if start > reach:
            runs.append((start, []))
        first, leaves = runs[-1]
        for name, _, end, form, choices, _ in reversed(by_start[start]):
            leaves.append(new_phrase((name, start - first, end - first, form, choices, None)))
            reach = max(reach, end)
    return [(first, tuple(leaves[::-1])) for first, leaves in runs]


class Chart:
    def __init__(self, rules: ValueRules, splitter: Splitter) -> None:
        self.rules, self.splitter, self.root = rules, splitter, Node()
        self.calculator = Calculator(rules, splitter.calendar)
        self.of_island = lru_cache(KEPT_ISLANDS)(self._of_island)
        self.patterns = {name: re.compile(text) for name, text in rules.patterns.items()}
        self.copiers = defaultdict[str, list[str]](list)
        for name, kind in rules.copies.items():
            self.copiers[kind].append(name)
        for rule in rules.rules:
            choices = ((rule.text, math.log(rule.weight)),) * (rule.weight != 1)
            for places in variants(rule):
                node = self.root
                for place in places:
                    node = node.following.setdefault(rule.children[place], Node())
                node.rules.append((rule, builder(rule.template, places), choices))

    @cached_property
    def words(self) -> set[str]:
        return {c[1:] for rule in self.rules.rules for c in rule.children if c.startswith(WORD)}

    def numbers(self, text: str, tokens: list[re.Match[str]]) -> Iterator[Phrase]:
        """Whole ones, and each part of another word that is one, as in "2-5pm"."""
        read, wholes = self.splitter.numbers.word, []
        spans = {token.span() for token in tokens if token[0].isalnum() and read(token[0])}
        if spans or not text.isascii():
            words = self.reader.by_word.spans(text)
            wholes = [(a, b) for a, b in words if text[a].isalpha() and read(text[a:b])]
            spans.update(words)
        for start, end in sorted(spans):
            number = read(" ".join(text[start:end].split()))
            if number and number.value is not None:
                is_part = any(a <= start and end <= b and b - a > end - start for a, b in wholes)
                choices = (("a part of a number", -2.0),) * is_part
                for name in self.copiers[ORDINAL if number.is_ordinal else CARDINAL]:
                    yield Phrase(name, start, end, form_of(number.value), choices)

    @cached_property
    def reader(self) -> ValueReader:
        return ValueReader(self.splitter)

    def leaves(self, text: str, tokens: list[re.Match[str]]) -> Iterator[Phrase]:
        yield from self.numbers(text, tokens)
        for name, pattern in self.patterns.items():
            yield from (Phrase(name, *match.span(), match[0]) for match in pattern.finditer(text))
        for kind in sorted(self.copiers.keys() - {CARDINAL, ORDINAL}):
            words = self.splitter.split(text)
            for start, end, value in self.reader.find(kind, words, len(words.words)):
                span = words.spans[start][0], words.spans[end - 1][1]
                yield from (Phrase(name, *span, value) for name in self.copiers[kind])

    def phrases(
        self,
        typed: str,
        respell: Callable[[str], Iterable[tuple[str, float]]] = lambda _: (),
        wanted: Container[str] | None = None,
    ) -> list[Phrase]:
        """`respell` gives the rules' words that another word may be a slip for, with the costs."""
        text = typed.translate(PLAIN_MARKS)
        tokens = list(TOKEN.finditer(text))
        starts, ends = [token.start() for token in tokens], [token.end() for token in tokens]
        opened, closed = dict(zip(starts, itertools.count())), dict(zip(ends, itertools.count(1)))
        waiting = defaultdict[int, list[Phrase]](list)
        for name, start, end, form, choices, _ in self.leaves(text, tokens):
            if start in opened and end in closed and start < end:
                leaf = new_phrase((name, opened[start], closed[end], form, choices, None))
                waiting[leaf.start].append(leaf)
        for at, token in enumerate(tokens):
            if (word := plain(token[0])) in self.words:
                waiting[at].append(new_phrase((WORD + word, at, at + 1, NO_FORM, (), None)))
            else:
                for other, cost in respell(word):
                    slip = Phrase(WORD + other, at, at + 1, NO_FORM, (("a slip", -cost),))
                    waiting[at].append(slip)
        return [
            new_phrase((name, starts[first + start], ends[first + end - 1], form, choices, rule))
            for first, leaves in reversed(islands(waiting))
            for name, phrases in self.of_island(leaves)
            if (not name.startswith(WORD) if wanted is None else name in wanted)
            for _, start, end, form, choices, rule in phrases
        ]

    def _of_island(self, leaves: tuple[Phrase, ...]) -> list[tuple[str, list[Phrase]]]:
        """The phrases of each category at each start."""
        by_start = defaultdict[int, dict[str, list[Phrase]]](dict)
        for start, agenda in itertools.groupby(leaves, key=lambda leaf: leaf.start):
            self.fill(start, list(agenda), by_start)
        return [item for by_category in by_start.values() for item in by_category.items()]

    def fill(
        self, start: int, agenda: list[Phrase], by_start: dict[int, dict[str, list[Phrase]]]
    ) -> None:
        value_of, seen = self.calculator.value, set[tuple[object, ...]]()
        last = start + MOST_TOKENS

        def extend(node: Node, end: int, forms: tuple[Form, ...], made: tuple[Choice, ...]) -> None:
            for rule, build, choices in node.rules:
                form = build(forms)
                key = rule.category, end, form, made + choices
                if key not in seen and (form is NO_FORM or value_of(form) is not None):
                    seen.add(key)
                    agenda.append(new_phrase((rule.category, start, end, form, key[3], rule)))
            if (following := node.following) and (after := by_start.get(end)) and end < last:
                for name in sorted(following.keys() & after.keys()):
                    for _, _, stop, form, choices, _ in after[name]:
                        extend(following[name], stop, (*forms, form), made + choices)

        here = by_start[start]
        for phrase in itertools.islice(agenda, MOST_PHRASES):  # which grows
            here.setdefault(phrase.category, []).append(phrase)
            if first := self.root.following.get(phrase.category):
                extend(first, phrase.end, (phrase.form,), phrase.choices)
