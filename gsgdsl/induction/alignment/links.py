"""Scores the links between nodes and words, by IBM Model 1 both ways.

In one, each word comes from a node or from nothing. In the other, each node is evoked by a word or
by nothing, and a word may evoke several nodes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from gsgrt.forms.terms import UNIT, Term
from gsgrt.training.sampling.model_one import NO_SYMBOL, Array, model_one, numbered, total_by

ROUNDS = 8
LEAST_GAIN = 0.12  # if the words say less of the symbols than this, all links are chance
NO_WORD = 0.5  # the weight of "no word" against each word of a sentence
SMOOTHING = 1.0  # a count that every source leaves unspent, so that a rare one claims less


class Link(NamedTuple):
    """A node and a word, each numbered across all the pairs, that could go together."""

    node: int
    token: int
    symbol: Term
    word: Hashable
    weight: float  # before any word is known


def with_nothing(numbers: Array, others: Array) -> Array:
    """The links' numbers, and then new ones for the links to nothing."""
    return np.concatenate([numbers, others + numbers.max() + 1])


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
        size, first = len(self.links), np.unique(self.token, return_index=True)[1]
        source = with_nothing(self.symbol, np.zeros(len(first), int))
        unspent = SMOOTHING * (np.arange(len(source)) < size)
        posterior, given = model_one(
            np.concatenate([self.token, self.token[first]]),
            with_nothing(self.kind, self.word[first]),
            np.concatenate([self.weight, np.full(len(first), NO_SYMBOL)]),
            lambda posterior: total_by(source, posterior) + unspent,
            ROUNDS,
        )
        return posterior[:size], given[:size], given[size:][self.token]

    def nodes_from_words(self) -> tuple[Array, Array]:
        """Each link's posterior, and by how much its word makes its symbol more likely."""
        size, first = len(self.links), np.unique(self.node, return_index=True)[1]
        kind = with_nothing(self.kind, self.symbol[first])
        chances = np.concatenate([self.uses + SMOOTHING, np.full(len(first), self.pairs)])
        start = total_by(kind, np.ones(len(kind))) / chances
        posterior, given = model_one(
            np.concatenate([self.node, self.node[first]]),
            kind,
            np.concatenate([self.weight, np.full(len(first), NO_WORD)]),
            lambda posterior: chances,
            ROUNDS,
            start,
        )
        return posterior[:size], np.minimum(given[:size], 1) - start[size:][self.node]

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
