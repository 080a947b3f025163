"""Builds the parts of an index. csrc/facts.c searches the beliefs and the types."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from gsgrt.index.names import pack_names
from gsgrt.index.packing import Array, Arrays, pack_symbols
from gsgrt.knowledge import Entry, Knowledge, TypeLattice
from gsgrt.terms import Term, atom_hash

NO_TYPE = -1
WORD_BREAK = re.compile(r"_|(?<=[a-z])(?=[A-Z])")


def spelled(atoms: Sequence[Term]) -> tuple[Arrays, Array]:
    """Symbols that are named as they are spelled, and the number of each."""
    arrays, numbers = pack_symbols(atoms)
    return arrays | pack_names([WORD_BREAK.sub(" ", atom.text) for atom in atoms], numbers), numbers


def in_three_orders(rows: Array) -> Array:
    """Sorted with each column first, so that any known columns of a row pick out one range."""
    turned = (np.roll(rows, -turn, 1) for turn in range(3))
    orders = np.array([order[np.lexsort(order.T[::-1])] for order in turned])
    is_new = np.ones(orders.shape[:2], bool)
    is_new[:, 1:] = (orders[:, 1:] != orders[:, :-1]).any(2)
    return np.ascontiguousarray(orders[is_new].reshape(3, -1, 3))


def index_beliefs(facts: Iterable[Term]) -> Arrays:
    """A row has the relation and the arguments. With one argument, it has the relation again."""
    seen: dict[Term, int] = defaultdict(count().__next__)
    unary, binary = array("i"), array("i")
    for fact in facts:
        rows = binary if len(fact.kids) == 3 else unary
        rows.extend([seen[atom] for atom in (*fact.kids, fact.kids[0])[:3]])
    arrays, numbers = spelled(list(seen))
    for key, rows in (("unary", unary), ("binary", binary)):
        arrays[key] = in_three_orders(numbers[np.array(rows, "i4")].reshape(-1, 3))
    relations = np.union1d(arrays["unary"][0, :, 0], arrays["binary"][0, :, 0])
    return arrays | {"relations": relations}


def index_lexicon(entries: Sequence[Entry]) -> Arrays:
    seen: dict[Term, int] = defaultdict(count().__next__)
    order = np.array([seen[entry.symbol] for entry in entries], int)
    arrays, numbers = pack_symbols(list(seen))
    return arrays | pack_names([entry.phrase for entry in entries], numbers[order])


def index_types(knowledge: Knowledge) -> Arrays:
    """A row has a symbol's arity, and its own type or those of its parameters."""
    lattice = TypeLattice(knowledge)
    numbers = {text: own.bit_length() - 1 for text, own in lattice.own.items()}
    signatures = [signature for signature in knowledge.signatures if len(signature.types) <= 3]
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
