"""A start for sampling, from which words occur with which symbols.

A chain that starts blind can settle on "the" for one symbol and treat the real word as filler,
and no single pair can then move it. IBM Model 1 weighs all pairs at once.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from gsgrt.engine.native import Native
from gsgrt.engine.tables import Role
from gsgrt.forms.terms import UNIT, Term
from gsgrt.training.sampling.model_one import NO_SYMBOL, model_one, total_by
from gsgrt.training.sampling.samples import SlotReader

ROUNDS = 10
FLOOR = 1e-6

Pair = tuple[Sequence[str], Sequence[Term]]


def word_table(pairs: Sequence[Pair], rounds: int = ROUNDS) -> dict[tuple[Term, str], float]:
    """The probability of each word given each symbol that it occurs with. UNIT is no symbol."""
    symbols, words = (defaultdict[Any, int](count().__next__) for _ in range(2))
    sources = [np.array([symbols[symbol] for symbol in (UNIT, *own)]) for _, own in pairs]
    said = [[words[word] for word in own] for own, _ in pairs]
    sizes = np.repeat(list(map(len, sources)), list(map(len, said)))
    token = np.repeat(np.arange(len(sizes)), sizes)
    source = np.concatenate([np.tile(a, len(b)) for a, b in zip(sources, said, strict=True)])
    links = source * len(words) + np.array([word for own in said for word in own], int)[token]
    links, first, kind = np.unique(links, return_index=True, return_inverse=True)
    weight = np.where(source == 0, NO_SYMBOL, 1.0)
    _, probability = model_one(token, kind, weight, partial(total_by, source), rounds)
    terms, texts = list(symbols), list(words)
    keys = ((terms[link // len(words)], texts[link % len(words)]) for link in links.tolist())
    return dict(zip(keys, probability[first].tolist(), strict=True))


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
    table = word_table([(words, [s for s in symbols if s in spoken]) for words, symbols in pairs])
    estimate = np.zeros(len(reader.rows))
    for slot, (restaurant, dish, _) in enumerate(reader.rows.tolist()):
        if leaf := leaves.get(restaurant):
            words = reader.term(dish).kids
            chances = (table.get((leaf[1][0], word.text), 0) + FLOOR for word in words)
            estimate[slot] = math.prod(chances) * (1 - stops[leaf[0]]) ** (len(words) - 1)
    engine.call("keep_estimate", engine.ffi.from_buffer("double[]", estimate))
