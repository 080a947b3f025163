"""What the training forms usually have, against which an answer is held."""

from __future__ import annotations

import itertools
import zlib
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from gsgrt.forms.terms import APPLY, BAG, LAMBDA, STRING, Kind, Term, parts
from gsgrt.knowledge.sorts import ATOM, Key, slot_in
from gsgrt.knowledge.vocabulary import symbols_in

# A default has been the value of its slot this often, and in this share of the slot's uses.
LEAST_DEFAULTS, DEFAULT_SHARE = 2, 0.2
# A pair of symbols is odd if chance would put it in this many forms, and counts for at most that.
LEAST_ODDITY, MOST_ODDITY, MOST_SYMBOLS = 1.5, 3.0, 100
ROOT = Key(Term(Kind.NAME), ATOM)


class Habits(NamedTuple):
    defaults: frozenset[tuple[Key, Term]] = frozenset()
    naming: frozenset[Key] = frozenset()  # the slots in which new names turn up
    shapes: frozenset[int] = frozenset()  # of whole forms
    # For each symbol, the later ones that no form has with it, and how many would by chance.
    strangers: Mapping[Term, Mapping[Term, float]] = {}

    def oddity(self, form: Term) -> float:
        """By Poisson, less the log probability that training lacks its oddest pair by chance."""
        symbols, most = {part for part in parts(form) if not part.kids}, 0.0
        for own in filter(None, map(self.strangers.get, symbols)):
            for other in own.keys() & symbols:
                most = max(most, own[other])
        return most


def value_atoms(form: Term) -> set[Term]:
    """Those of `values_in`."""
    atoms, waiting = set[Term](), [form]
    for term in waiting:  # which grows
        if (kind := term.kind) <= STRING:
            atoms.add(term)
        elif kind <= BAG:
            waiting += term.kids[kind != LAMBDA :]
    return atoms


def values_in(form: Term) -> list[tuple[Key, Term]]:
    """The atoms that are not heads, each with its slot."""
    found = [(ROOT, form)] * form.is_atom
    for kind, _, kids, _, _ in parts(form):
        if kids and APPLY <= kind <= BAG:
            for position, kid in enumerate(kids):
                if position and kid.kind <= STRING:
                    found.append((slot_in(kind, kids, position), kid))
    return found


def outline(term: Term) -> str:
    kind, _, kids, value, _ = term
    if not kids:
        return f"{value}()"
    inner = list(map(outline, kids[kind != LAMBDA :]))
    return f"{kids[0].text}({' '.join(sorted(inner) if kind == BAG else inner)})"


def shape_of(form: Term) -> int:
    """A checksum of all but the values."""
    return zlib.crc32(outline(form).encode("utf-8", "surrogatepass"))


def strangers_in(forms: Sequence[Term]) -> dict[Term, dict[Term, float]]:
    """Two values are alternatives more often than strangers, so one of each pair is a head."""
    sets = [{part for part in parts(form) if part.kind <= STRING} for form in forms]
    counts, heads = Counter(itertools.chain(*sets)), dict(symbols_in(forms)[1])
    common = sorted(counts, key=lambda symbol: (-counts[symbol], symbol))[:MOST_SYMBOLS]
    holders = {symbol: set[int]() for symbol in common}
    for number, own in enumerate(sets):
        for symbol in holders.keys() & own:
            holders[symbol].add(number)
    found: dict[Term, dict[Term, float]] = {}
    for a, b in itertools.combinations(sorted(common), 2):
        expected = counts[a] * counts[b] / len(forms)
        is_likely = expected >= LEAST_ODDITY and (a in heads or b in heads)
        if is_likely and holders[a].isdisjoint(holders[b]):
            found.setdefault(a, {})[b] = round(min(expected, MOST_ODDITY), 3)
    return found


def learn_habits(forms: Sequence[Term], listed: Container[Term]) -> Habits:
    """`listed` has the symbols that are known without the pairs."""
    uses = Counter(use for form in forms for use in values_in(form))
    slots, atoms = Counter[Key](), Counter[Term]()
    for (slot, atom), count in uses.items():
        slots[slot] += count
        atoms[atom] += count
    usual = (
        use for use, n in uses.items() if n >= max(LEAST_DEFAULTS, DEFAULT_SHARE * slots[use[0]])
    )
    new = (
        s for s, atom in uses if atom.kind == Kind.NAME and atoms[atom] == 1 and atom not in listed
    )
    return Habits(
        frozenset(usual), frozenset(new), frozenset(map(shape_of, forms)), strangers_in(forms)
    )
