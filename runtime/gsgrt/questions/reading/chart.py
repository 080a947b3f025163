"""Finds the best few forms of a question by the grammar's `value` rules.

It works from the top down and remembers each category at each place. The chart of values keeps
every phrase, but a question has too many, so this one keeps a beam for each span.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple

from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.leaves import Leaf, Sentence
from gsgrt.values.chart import NO_FORM, variants
from gsgrt.values.rules import WORD, Rule, Template

Call = Callable[[str, list[Any]], Any]  # gives a function's value, or None if it has none
MARGIN = 7.0  # in log probability: below the best on a span, no phrase is kept


class Production(NamedTuple):
    """A rule, with some choice of its optional children."""

    rule: Rule
    places: dict[int, int]  # of the rule's children, among those that are there
    prior: float
    feature: str


class Phrase(NamedTuple):
    score: float
    start: int
    end: int
    form: Any
    source: Production | Leaf
    children: tuple[Phrase, ...] = ()

    def parts(self) -> Iterator[Phrase]:
        yield self
        for child in self.children:
            yield from child.parts()


@dataclass
class Node:
    """Of a trie of one category's rules."""

    following: dict[str, Node] = field(default_factory=dict)
    productions: list[Production] = field(default_factory=list)
    # For each leaf, the following symbols that can begin with it.
    by_leaf: dict[str, list[str]] | None = None


def text_of(rule: Rule) -> str:
    symbols = (f'"{child[1:]}"' if child.startswith(WORD) else child for child in rule.children)
    return " ".join(symbol if len(symbol) < 40 else symbol[:36] + "…)" for symbol in symbols)


def heads_of(template: Template) -> Iterator[str]:
    if template and template[0] != "part":
        yield template[1]
        yield from (head for inner in template[2:] for head in heads_of(inner))


def evaluate(
    template: Template, places: dict[int, int], children: tuple[Phrase, ...], call: Call
) -> Any:
    kind, first = template[0], template[1]
    if kind == "part":
        return children[places[first]].form
    if kind in ("string", "number"):
        return first if kind == "string" else Fraction(first)
    arguments = [evaluate(inner, places, children, call) for inner in template[2:]]
    return None if any(argument is None for argument in arguments) else call(first, arguments)


class Rules:
    def __init__(self, language: Language) -> None:
        self.language, self.tries = language, defaultdict[str, Node](Node)
        self.firsts = defaultdict[str, set[str]](set)  # the first children of each category
        for rule in language.rules.rules:
            feature = f"{rule.category} -> {text_of(rule)} for {' '.join(heads_of(rule.template))}"
            for places in variants(rule):
                node = self.tries[rule.category]
                for place in places:
                    node = node.following.setdefault(rule.children[place], Node())
                self.firsts[rule.category].add(rule.children[places[0]])
                numbers = {place: n for n, place in enumerate(places)}
                is_learned = bool(rule.template) and rule.category != language.start
                production = Production(rule, numbers, math.log(rule.weight), feature * is_learned)
                node.productions.append(production)
        self.corners: dict[str, set[str]] = {}

    def corners_of(self, symbol: str) -> set[str]:
        """All the symbols that can begin it."""
        if symbol not in self.corners:
            corners, waiting = {symbol}, [symbol]
            while waiting:
                waiting += (new := self.firsts.get(waiting.pop(), set()) - corners)
                corners |= new
            self.corners[symbol] = corners
        return self.corners[symbol]

    def expected(self, node: Node) -> dict[str, list[str]]:
        if node.by_leaf is None:
            by_leaf = defaultdict[str, list[str]](list)
            for symbol in node.following:
                for corner in self.corners_of(symbol):
                    by_leaf[corner].append(symbol)
            node.by_leaf = dict(by_leaf)
        return node.by_leaf


Pending = tuple[float, Production, tuple[Phrase, ...]]


class Chart:
    """Of one sentence. A rule may begin with its own category, but not through another."""

    def __init__(
        self,
        rules: Rules,
        sentence: Sentence,
        call: Call,
        weights: Mapping[str, float],
        beam: int,
        favoured: Sequence[Rule] = (),
    ) -> None:
        """The `favoured` rules outweigh all others."""
        self.favoured = favoured
        self.rules, self.call, self.weights, self.beam = rules, call, weights, beam
        self.size = len(sentence.words)
        self.leaves: list[dict[str, list[Phrase]]] = [{} for _ in range(self.size + 1)]
        for leaf in sentence.leaves:
            score = leaf.score + weights.get(leaf.feature, 0.0)
            phrase = Phrase(score, leaf.start, leaf.end, leaf.form, leaf)
            self.leaves[leaf.start].setdefault(leaf.category, []).append(phrase)
        self.last = self.size  # after which there are only stopwords
        for at in reversed(range(self.size)):
            if sentence.words[at] in rules.language.stopwords:
                self.last -= self.last == at + 1
                for category, phrases in self.leaves[at + 1].items():
                    self.leaves[at][category] = self.leaves[at].get(category, []) + phrases
        self.found: dict[tuple[str, int], list[Phrase]] = {}

    def whole(self, category: str) -> list[Phrase]:
        """Best first."""
        phrases = (phrase for phrase in self.phrases(category, 0) if phrase.end >= self.last)
        return sorted(phrases, key=itemgetter(0), reverse=True)

    def phrases(self, category: str, start: int) -> list[Phrase]:
        if (found := self.found.get((category, start))) is not None:
            return found
        found = self.found[category, start] = []
        leaves = self.leaves[start].get(category, [])
        if (trie := self.rules.tries.get(category)) is None:
            found += leaves
            return found
        pending = defaultdict[int, list[Pending]](list)
        self.extend(trie, start, 0.0, (), pending)
        kept, again = list(leaves), trie.following.get(category)
        while pending:
            for phrase in self.best(pending.pop(end := min(pending))):
                kept.append(phrase)
                if again and again.following:
                    self.extend(again, end, phrase.score, (phrase,), pending)
        found += kept
        return found

    def extend(
        self,
        node: Node,
        at: int,
        score: float,
        children: tuple[Phrase, ...],
        pending: dict[int, list[Pending]],
    ) -> None:
        expected, weights = self.rules.expected(node), self.weights
        symbols = [symbol for leaf in self.leaves[at] for symbol in expected.get(leaf, ())]
        for symbol in dict.fromkeys(symbols):
            after = node.following[symbol]
            for child in self.phrases(symbol, at):
                total, longer = score + child[0], (*children, child)
                for production in after.productions:
                    own = total + production[2] + weights.get(production[3], 0.0)
                    pending[child[2]].append((own, production, longer))
                if after.following:
                    self.extend(after, child[2], total, longer, pending)

    def best(self, pending: list[Pending]) -> list[Phrase]:
        """Forms are built only for those that may be kept."""
        if self.favoured:
            pending = [(s + 100 * (p.rule in self.favoured), p, c) for s, p, c in pending]
        pending.sort(key=itemgetter(0), reverse=True)
        kept: dict[Any, Phrase] = {}
        least = -math.inf
        for score, production, children in pending:
            if score < least or len(kept) == self.beam:
                break
            if template := production.rule.template:
                form = evaluate(template, production.places, children, self.call)
            else:
                form = next(
                    (child.form for child in children if child.form is not NO_FORM), NO_FORM
                )
            if form is not None and form not in kept:
                kept[form] = Phrase(
                    score, children[0][1], children[-1][2], form, production, children
                )
                least = max(least, score - MARGIN)
        return list(kept.values())
