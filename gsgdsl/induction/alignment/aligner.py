"""Aligns the content nodes of each form to words, by the lexicon and IBM Model 1 both ways."""

from __future__ import annotations

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from gsgdsl.induction.alignment.counting import counted_phrases
from gsgdsl.induction.alignment.links import Link, LinkModels
from gsgdsl.induction.formalism import Formalism
from gsgdsl.induction.trees import Node, TreePair, between, closure, measure, positions, walk
from gsgrt.forms.notations.scoping import EXISTS
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term
from gsgrt.knowledge.given import Knowledge

STEM = 6  # letters by which words are told apart
COMMON = 0.7  # uses of a word in each sentence
EVERYWHERE = 0.97  # a symbol in this share of the forms needs no word
ALIKE = 3.0  # the weight of a link whose word and symbol begin with the same letters
NEXT_TO_NAME = 5.0  # and of one whose word is next to the name that is the node's argument
LEAST_SCORE = 0.3  # of a link
# What a choice of links gains for a frontier node, and pays for each word of distance
# from a node to its parent, and for one word that says one symbol twice.
FRONTIER, DISTANCE, REPEAT = 1.0, 0.05, 5.0
DISAGREEMENT = 1.0  # and for a node whose words have no dependency edge to its parent's
MOST_NODES = 40  # beyond which each node just takes its best word
MOST_SWAPPED = 4  # uses of one symbol, whose links the climb can put in order

Options = dict[Node, dict[int, float]]  # each node's possible words, with their log scores


def merit(
    pair: TreePair, options: Options, below: dict[Node, set[Node]], parents: dict[Node, Node]
) -> float:
    aligned = [node for node in options if node.aligned]
    total = sum(choices[node.aligned] for node, choices in options.items())
    for node in aligned:
        inside = outside = 0
        for other in aligned:
            if other in below[node]:
                inside |= other.aligned
            else:
                outside |= other.aligned
                total -= REPEAT * (other.aligned == node.aligned and other.symbol == node.symbol)
        total += FRONTIER * (not closure(inside) & outside)
        if (parent := parents.get(node)) and parent.aligned:
            gap = closure(node.aligned | parent.aligned) & ~(node.aligned | parent.aligned)
            total -= DISTANCE * gap.bit_count()
            if pair.heads and not parent.aligned & inside:
                total -= DISAGREEMENT * (not pair.has_edge(parent.aligned, inside))
    return total


def link_in_order(nodes: Iterable[Node], options: Options) -> None:
    """Each takes its best words that no equal symbol has, and of those the first."""
    taken: set[tuple[Term, int]] = set()
    for node in nodes:
        choices = options[node]
        node.aligned = max(choices, key=lambda m: choices[m] - REPEAT * ((node.symbol, m) in taken))
        taken.add((node.symbol, node.aligned))


def frontiers_in_order(pair: TreePair, nodes: Iterable[Node], options: Options) -> int:
    link_in_order(nodes, options)
    measure(pair.root, len(pair.words))
    return sum(node.is_frontier for node in options)


def choose_links(pair: TreePair, options: Options) -> None:
    """Climbs from each node's best words, by moving one link or swapping two."""
    order = list(options)
    if max(Counter(node.symbol for node in order).values(), default=0) > MOST_SWAPPED:
        # A head may come after its argument, as in "Ann's boss's boss's boss".
        order = max(order, order[::-1], key=lambda nodes: frontiers_in_order(pair, nodes, options))
    link_in_order(order, options)
    if len(options) > MOST_NODES:
        return
    below = {node: set(walk(node)) for node in options}
    parents = {kid: node for node in options for kid in below[node] if kid is not node}
    twins = [(a, b) for a, b in itertools.combinations(options, 2) if a.symbol == b.symbol]
    best, before = merit(pair, options, below, parents), -math.inf

    def attempt(changes: dict[Node, int]) -> None:
        nonlocal best
        old = {node: node.aligned for node in changes}
        for node, mask in changes.items():
            node.aligned = mask
        if changes != old and (score := merit(pair, options, below, parents)) > best + 1e-9:
            best = score
            return
        for node, mask in old.items():
            node.aligned = mask

    while best > before:
        before = best
        for a, b in twins:
            if b.aligned in options[a] and a.aligned in options[b]:
                attempt({a: b.aligned, b: a.aligned})
        for node, choices in options.items():
            for mask in choices:
                attempt({node: mask})


def least_mean(node: Node) -> float:
    """An atom or a binder is often just how the formalism is written, so it needs better links."""
    return 0.3 if node.kids and all(kid.kind != Kind.LAMBDA for kid in node.kids) else 0.6


def said_symbols(
    links: list[tuple[Node, int]], scores: list[float], strictness: float
) -> set[Term]:
    """Those whose best links are good on average. The others are function symbols."""
    bests: dict[Term, dict[Node, float]] = defaultdict(lambda: defaultdict(float))
    for (node, mask), score in zip(links, scores, strict=True):
        bests[node.symbol][node] = max(bests[node.symbol][node], score * bool(mask))
    return {
        symbol
        for symbol, best in bests.items()
        if sum(best.values()) >= strictness * sum(map(least_mean, best))
    }


class Aligner:
    def __init__(
        self, pairs: Sequence[TreePair], formalism: Formalism, knowledge: Knowledge
    ) -> None:
        self.knowledge = knowledge
        self.pairs, self.splitter = pairs, formalism.splitter
        self.phrases: dict[Term, set[tuple[str, ...]]] = defaultdict(set)
        for phrase, symbol, *_ in knowledge.lexicon:
            self.phrases[symbol].add(self.splitter.split(phrase).words)
        nodes = [node for pair in pairs for node in walk(pair.root)]
        forms = Counter(s for pair in pairs for s in {node.symbol for node in walk(pair.root)})
        self.functional = {UNIT, BRACES, BRACKETS, *formalism.equalities}
        if formalism.notation.spec.name == "prolog":
            self.functional.add(EXISTS)
        for node in nodes:  # the atoms beside a binder's body say what it ranges over
            if any(kid.kind == Kind.LAMBDA for kid in node.kids):
                self.functional.update(kid.symbol for kid in node.kids if not kid.kids)
        everywhere = {symbol for symbol in forms if forms[symbol] >= EVERYWHERE * len(pairs)}
        for symbol, counted in counted_phrases(pairs, formalism, everywhere):
            if symbol not in self.functional and symbol not in self.phrases:
                self.phrases[symbol].add(counted)
        self.functional |= everywhere
        self.functional -= {*self.phrases, *(s for s, ts in knowledge.signatures if not ts[1:])}
        for symbol in {node.symbol for node in nodes if node.kind <= Kind.STRING}:
            self.phrases[symbol].add(self.splitter.split(formalism.spelling(symbol)).words)
        words = Counter(word for pair in pairs for word in pair.words)
        self.common = {word for word in words if words[word] > max(COMMON * len(pairs), 100)}
        self.table: dict[tuple[Term, Hashable], float] = {}

    def content(self, pair: TreePair) -> list[Node]:
        return [node for node in walk(pair.root) if node.symbol not in self.functional]

    def names_in(self, pair: TreePair) -> dict[Term, list[int]]:
        """Where the lexicon or its own spelling has each symbol, but not inside a longer name."""
        places = {
            (symbol, between(start, start + len(phrase)))
            for symbol in {node.symbol for node in self.content(pair)}
            for phrase in self.phrases.get(symbol, ())
            for start in range(len(pair.words))
            if phrase and pair.words[start : start + len(phrase)] == phrase
        }
        named = defaultdict(list)
        for symbol, mask in sorted(places):
            if not any(s == symbol and mask != m and not mask & ~m for s, m in places):
                named[symbol].append(mask)
        return dict(named)

    def links_of(
        self, pair: TreePair, named: dict[Term, list[int]], uses: Counter[Hashable]
    ) -> Iterator[tuple[Node, int, Hashable, float]]:
        """A name may evoke the nodes next to it, as it does its kind. Such a link has no words."""
        taken = {index for masks in named.values() for mask in masks for index in positions(mask)}
        # A very common word may be a title next to a name, and mean something else without one.
        free = [
            (n, word[:STEM] + ("+" if word in self.common and taken & {n - 1, n + 1} else ""))
            for n, word in enumerate(pair.words)
            if n not in taken
        ]
        uses.update([*named, *(stem for _, stem in free)])
        parents = {kid: node for node in walk(pair.root) for kid in node.kids}
        for node in (node for node in self.content(pair) if node.symbol not in named):
            near = node.kids or parents.get(node, node).kids
            names = [kid.symbol for kid in near if kid.symbol in named and not kid.kids]
            yield from ((node, 0, symbol, NEXT_TO_NAME) for symbol in names)
            edges = [i for symbol in names for mask in named[symbol] for i in positions(mask)]
            start = re.split(r"[\W_]", node.symbol.text.lower())[0][:4]
            for index, stem in free:
                is_joined = pair.heads and pair.has_edge(1 << index, sum(1 << i for i in {*edges}))
                distance = 1 if is_joined else min((abs(index - i) for i in edges), default=1)
                weight = NEXT_TO_NAME / distance**2
                yield (
                    node,
                    1 << index,
                    stem,
                    (weight if edges else 1) * ALIKE ** (stem[:4] == start),
                )

    def align(self) -> None:
        options: list[Options] = []
        links: list[Link] = []
        owners: list[tuple[Options, Node, int]] = []
        uses: Counter[Hashable] = Counter()
        tokens: dict[object, int] = defaultdict(itertools.count().__next__)
        for pair in self.pairs:
            named = self.names_in(pair)
            options.append(by_node := {})
            for node in self.content(pair):
                unaligned = -REPEAT if node.symbol in named else math.log(LEAST_SCORE) - FRONTIER
                by_node[node] = {0: unaligned} | dict.fromkeys(named.get(node.symbol, ()), 0)
            for node, mask, word, weight in self.links_of(pair, named, uses):
                links.append(Link(id(node), tokens[pair, mask or word], node.symbol, word, weight))
                owners.append((by_node, node, mask))
        rows = list(zip(links, owners, strict=True))
        for strictness in (0.4, 1):  # a function symbol takes words from others until it goes
            if rows:
                scores = LinkModels([link for link, _ in rows], uses, len(self.pairs)).scores()
                said = said_symbols([owner[1:] for _, owner in rows], scores, strictness)
                rows = [row for row in rows if row[0].symbol in said]
        if rows:
            models = LinkModels([link for link, _ in rows], uses, len(self.pairs))
            self.table = models.table()
            for (_, (by_node, node, mask)), score in zip(rows, models.scores(), strict=True):
                by_node[node] |= {mask: math.log(score)} if mask and score > LEAST_SCORE else {}
        for pair, by_node in zip(self.pairs, options, strict=True):
            choose_links(
                pair, {node: choices for node, choices in by_node.items() if len(choices) > 1}
            )
