"""Scores the links between nodes and words, by two models in the manner of IBM Model 1.

In one, each word comes from a node or from nothing. In the other, each node is evoked by a word or
by nothing, and a word may evoke several nodes.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gsgrt.alignment import NO_SYMBOL
from gsgrt.terms import UNIT, Term

ROUNDS = 8
LEAST_GAIN = 0.12  # if the words say less of the symbols than this, all links are chance
NO_WORD = 0.5  # the weight of "no word" against each word of a sentence
SMOOTHING = 1.0  # a count that every source leaves unspent, so that a rare one claims less
Array = NDArray[Any]


class Link(NamedTuple):
    """A node and a word, each numbered across all the pairs, that could go together."""

    node: int
    token: int
    symbol: Term
    word: Hashable
    weight: float  # before any word is known


def numbered(keys: Sequence[Hashable]) -> Array:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return np.array([numbers[key] for key in keys], int)


def total_by(groups: Array, values: Array) -> Array:
    """For each value, the sum of its group."""
    return np.asarray(np.bincount(groups, values)[groups])


class LinkModels:
    def __init__(self, links: Sequence[Link], uses: Counter[Hashable], pairs: int) -> None:
        """`uses` says how often each word occurs, with or without a link."""
        self.links, self.pairs = links, pairs
        self.node, self.token, self.symbol, self.word = (
            numbered([link[column] for link in links]) for column in range(4)
        )
        self.kind = np.unique(self.symbol << 32 | self.word, return_inverse=True)[1]
        self.weight = np.array([link.weight for link in links])
        self.uses = np.array([uses[link.word] for link in links])
        self.from_node, self.word_given_symbol, self.word_given_none = self.words_from_nodes()

    def words_from_nodes(self) -> tuple[Array, Array, Array]:
        """Each link's posterior, and its word's probabilities."""
        once = 1 / total_by(self.token, np.ones(len(self.links)))
        given = alone = np.ones(len(self.links))
        for _ in range(ROUNDS):
            whole = total_by(self.token, self.weight * given) + NO_SYMBOL * alone
            posterior, unlinked = self.weight * given / whole, once * NO_SYMBOL * alone / whole
            given = total_by(self.kind, posterior) / (total_by(self.symbol, posterior) + SMOOTHING)
            alone = total_by(self.word, unlinked) / unlinked.sum()
        return posterior, given, alone

    def nodes_from_words(self) -> tuple[Array, Array]:
        """Each link's posterior, and by how much its word makes its symbol more likely."""
        once = 1 / total_by(self.node, np.ones(len(self.links)))
        rate = alone = total_by(self.symbol, once) / self.pairs
        given = total_by(self.kind, np.ones(len(self.links))) / (self.uses + SMOOTHING)
        for _ in range(ROUNDS):
            whole = total_by(self.node, self.weight * given) + NO_WORD * alone
            posterior = self.weight * given / whole
            given = total_by(self.kind, posterior) / (self.uses + SMOOTHING)
            alone = total_by(self.symbol, once * NO_WORD * alone / whole) / self.pairs
        return posterior, np.minimum(given, 1) - rate

    def scores(self) -> list[float]:
        """From 0 to 1. A repeated word or symbol does not compete with itself."""
        evoked, gain = self.nodes_from_words()
        best = np.zeros(self.node.max() + 1)
        np.maximum.at(best, self.node, gain)
        if best.mean() < LEAST_GAIN:
            return [0.0] * len(self.links)
        evoked = total_by(np.unique(self.node << 32 | self.word, return_inverse=True)[1], evoked)
        groups = np.unique(self.token << 32 | self.symbol, return_inverse=True)[1]
        return list(np.sqrt(evoked * np.maximum(total_by(groups, self.from_node), gain)).tolist())

    def table(self) -> dict[tuple[Term, Hashable], float]:
        """The probability of a word given a symbol. UNIT is no symbol."""
        keys = [(link.symbol, link.word) for link in self.links]
        keys += [(UNIT, link.word) for link in self.links]
        values = np.concatenate([self.word_given_symbol, self.word_given_none])
        return dict(zip(keys, values.tolist(), strict=True))
