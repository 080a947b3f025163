"""Extracts minimal and composed rules (Li, Liu and Sun 2013, figure 3).

Unlike the paper, it joins conjuncts one at a time (grouping.py), keeps only the commonest composed
rules, since they slow the search, and counts height in minimal rules, since nodes depend on the
notation. Each minimal rule also gives a template, which generalises better.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from gsgdsl.induction.items import Item, attachments, item_at, minimal_items
from gsgdsl.induction.phrasing import lexicalised
from gsgdsl.induction.tally import Tally
from gsgdsl.induction.trees import Node, TreePair
from gsgrt.inputs.words import Splitter

HEIGHT = 2
REACH = 2  # how many unaligned words a rule takes on each side
MOST_AT_A_NODE, MOST_SLOTS = 30, 3  # of composed rules
MOST_EXTRA = 2000  # rules beyond the minimal ones


def composed_items(root: Node, height: int) -> Iterator[Item]:
    """Those of several minimal items, at most `height` of them deep. A name stays a slot."""
    joined: dict[Node, list[tuple[int, frozenset[Node]]]] = {}  # heights, and the inner roots
    for item in reversed(minimal_items(root)):
        choices = [[(0, frozenset[Node]()), *joined.get(slot, ())] for slot in item.slots]
        ways = []
        for picks in itertools.islice(itertools.product(*choices), MOST_AT_A_NODE):
            depth = 1 + max((below for below, _ in picks), default=0)
            inner = frozenset([item.root]).union(*(roots for _, roots in picks))
            if depth < height:
                ways.append((depth, inner))
            if depth > 1:
                yield item_at(item.root, inner)
        joined[item.root] = [] if item.is_name else sorted(ways, key=lambda way: len(way[1]))


def extract(pairs: Sequence[TreePair], splitter: Splitter, height: int, least: int | None) -> Tally:
    """Each minimal rule also gives a template, through which its words serve in other rules."""
    minimal, extra, templates = Tally(), Tally(), Tally()
    for pair in pairs:
        for item in minimal_items(pair.root):
            if item.is_name:
                continue
            if item.words:
                templates.add_factored(item, pair)
            ways = attachments(item, len(pair.words), REACH) if item.words else [0]
            for attached in dict.fromkeys(ways):
                rule = lexicalised(item, pair.words, splitter, attached)
                (extra if attached else minimal).add(rule, pair, item, attached)
        for item in composed_items(pair.root, height):
            if item.words and len(item.slots) <= MOST_SLOTS and item.root is not pair.root:
                for attached in dict.fromkeys(attachments(item, len(pair.words), 0)):
                    extra.add(
                        lexicalised(item, pair.words, splitter, attached), pair, item, attached
                    )
    minimal.take_repeated(extra, 2, MOST_EXTRA)
    minimal.take_repeated(templates, least or 2)
    minimal.lexemes = templates.lexemes
    minimal.prune(least)
    return minimal
