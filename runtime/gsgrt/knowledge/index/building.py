"""Builds the parts of an index. csrc/model/facts.c searches the beliefs and the types."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from gsgrt.forms.terms import Term, atom_hash
from gsgrt.knowledge.index.arrays import Array, Arrays, pack_symbols
from gsgrt.knowledge.index.names import pack_names
from gsgrt.knowledge.lexicon import Entry
from gsgrt.knowledge.types import Signature, Subtype, TypeLattice

NO_TYPE = -1
WORD_BREAK = re.compile(r"_|(?<=[a-z])(?=[A-Z])")


def spelled(atoms: Sequence[Term]) -> tuple[Arrays, Array]:
    """Symbols that are named as they are spelled, and the number of each."""
    arrays, numbers = pack_symbols(atoms)
    return arrays | pack_names([WORD_BREAK.sub(" ", atom.text) for atom in atoms], numbers), numbers


def in_three_orders(rows: Array) -> Array:
    """Sorted with each column first, so that any known columns of a row pick out one range."""
    orders = []
    for turned in (np.roll(rows, -turn, 1) for turn in range(3)):
        order = turned[np.lexsort((turned[:, 2], turned[:, 0].astype("i8") << 32 | turned[:, 1]))]
        orders.append(order[np.diff(order, axis=0, prepend=-1).any(1)])
    return np.array(orders)


def index_beliefs(symbols: Sequence[Term], facts: Sequence[Sequence[int]]) -> Arrays:
    """A row has the relation and the arguments. With one argument, it has the relation again."""
    arrays, numbers = spelled(symbols)
    for width, key in enumerate(("unary", "binary"), 2):
        rows = numbers[np.asarray(facts[width - 2], "i4")].reshape(-1, width)
        arrays[key] = in_three_orders(rows[:, [0, 1, 2 % width]])
    relations = np.union1d(arrays["unary"][0, :, 0], arrays["binary"][0, :, 0])
    return arrays | {"relations": relations}


def index_lexicon(entries: Sequence[Entry]) -> Arrays:
    seen: dict[Term, int] = defaultdict(count().__next__)
    order = np.array([seen[entry.symbol] for entry in entries], int)
    arrays, numbers = pack_symbols(list(seen))
    return arrays | pack_names([entry.phrase for entry in entries], numbers[order])


def index_types(subtypes: Sequence[Subtype], declared: Sequence[Signature]) -> Arrays:
    """A row has a symbol's arity, and its own type or those of its parameters."""
    lattice = TypeLattice(subtypes, declared)
    numbers = {text: own.bit_length() - 1 for text, own in lattice.own.items()}
    signatures = [signature for signature in declared if len(signature.types) <= 3]
    rows = [
        (len(types) - 1, numbers[types[0]], numbers[types[1]] if types[2:] else NO_TYPE)
        for _, types in signatures
    ]
    hashes = np.array([atom_hash(symbol) for symbol, _ in signatures], "<u8")
    order, width = np.argsort(hashes, kind="stable"), len(numbers) // 8 + 1
    below = b"".join(lattice.below[text].to_bytes(width, "little") for text in numbers)
    return {
        "typed": hashes[order],
        "signatures": np.array(rows, "<i4").reshape(-1, 3)[order],
        "below": np.frombuffer(below, "u1").reshape(-1, width),
    }
