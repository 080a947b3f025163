"""A start for sampling, from which words occur with which symbols.

A chain that starts blind can settle on "the" for one symbol and treat the real word as filler,
and no single pair can then move it. IBM Model 1 (Brown and others, 1993) weighs all pairs at once.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from gsgrt.native import Native
from gsgrt.slots import SlotReader
from gsgrt.tables import Role
from gsgrt.terms import UNIT, Term

ROUNDS = 10
# The weight of "no symbol" against each symbol of a form: most words are not a symbol's own.
NO_SYMBOL = 3.0
FLOOR = 1e-6

Pair = tuple[Sequence[str], Sequence[Term]]


def model_one(pairs: Sequence[Pair], rounds: int = ROUNDS) -> dict[tuple[Term, str], float]:
    """The probability of each word given each symbol that it occurs with. UNIT is no symbol."""
    links: dict[tuple[Term, str], int] = {}
    tokens = [(word, symbols) for words, symbols in pairs for word in words]
    link = np.array(
        [links.setdefault((s, word), len(links)) for word, ss in tokens for s in (UNIT, *ss)], int
    )
    token = np.repeat(np.arange(len(tokens)), [1 + len(symbols) for _, symbols in tokens])
    numbers: dict[Term, int] = {}
    source = np.array([numbers.setdefault(symbol, len(numbers)) for symbol, _ in links], int)
    weight = np.where(source == 0, NO_SYMBOL, 1.0)
    probability = np.ones(len(links))
    for _ in range(rounds):
        share = (weight * probability)[link]
        counts = np.bincount(link, share / np.bincount(token, share)[token])
        probability = counts / np.bincount(source, counts)[source]
    return dict(zip(links, probability.tolist(), strict=True))


def start_from_alignment(engine: Native, pairs: Sequence[Pair]) -> None:
    """Sets the probabilities from which each pair's first derivation is drawn."""
    reader, tables = SlotReader(engine), engine.tables
    stops = tables.arrays["stop"]
    is_open = {n for n in range(len(tables.families)) if tables.symbols[n].role == Role.OPEN}
    places = {r: reader.locate(r) for r in np.unique(reader.rows["restaurant"]).tolist()}
    leaves = {
        r: (family, path[:1] or (UNIT,))
        for r, (family, path) in places.items()
        if family in is_open
    }
    spoken = {path[0] for _, path in leaves.values()}
    table = model_one([(words, [s for s in symbols if s in spoken]) for words, symbols in pairs])
    estimate = np.zeros(len(reader.rows))
    for slot, (restaurant, dish, _) in enumerate(reader.rows.tolist()):
        if leaf := leaves.get(restaurant):
            words = reader.term(dish).kids
            chances = (table.get((leaf[1][0], word.text), 0) + FLOOR for word in words)
            estimate[slot] = math.prod(chances) * (1 - stops[leaf[0]]) ** (len(words) - 1)
    engine.call("keep_estimate", engine.ffi.from_buffer("double[]", estimate))
