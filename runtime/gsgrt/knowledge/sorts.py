"""Learns what goes where from the forms and the beliefs, for csrc/model/constraints.c.

A slot is a head with a position. Two slots that have ever held the same symbol are of one sort, and
so are all that either has held. A symbol may go in any slot of its sort, even one that it has never
been in. It is kept out of another sort's slot only if both sorts are well known.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from gsgrt.forms import terms
from gsgrt.forms.terms import BRACES, COMPOUNDS, Kind, Term, parts

LEAST_USES = 8  # of a sort that is well known
# A slot is open to other sorts if this share of what it holds is seen nowhere else, as text is.
OPEN_SHARE = 0.15
ATOM, BAG = -2, -1  # in place of an arity
WITHIN = 2**15  # is added to a position, for the members of the plain bag there


class Key(NamedTuple):
    """A slot, or at position 0, the symbol itself."""

    symbol: Term
    arity: int
    position: int = 0


class Sort(NamedTuple):
    key: Key
    number: int
    kinds: int = 0  # that a slot may hold, as in a hole
    open_kinds: int = 0


def slot_in(kind: Kind, kids: tuple[Term, ...], position: int) -> Key:
    """Of a compound's kid. The members of a bag share one."""
    fields = (kids[0], BAG, 1) if kind == terms.BAG else (kids[0], len(kids) - 1, position)
    return tuple.__new__(Key, fields)


def key_of(term: Term) -> Key | None:
    """All numbers are alike."""
    if term.kind in (Kind.APPLY, Kind.BAG):
        return Key(term.kids[0], BAG if term.kind == Kind.BAG else len(term.kids) - 1)
    return (
        Key(Term(Kind.NUMBER) if term.kind == Kind.NUMBER else term, ATOM) if term.is_atom else None
    )


def kind_of(term: Term) -> int:
    return 1 << term.kind - Kind.NAME if term.is_atom else COMPOUNDS


def slots_in(term: Term, is_whole: bool) -> Iterator[tuple[Key, Term]]:
    """The members of a plain bag belong to what holds it, since all such bags look alike."""
    if term.kids[:1] == (BRACES,):
        yield from ((Key(BRACES, BAG, 1), member) for member in term.kids[1:] if is_whole)
    elif term.kind == Kind.LAMBDA and term.kids[0].kids[:1] == (BRACES,):
        yield from slots_in(term.kids[0], is_whole=True)
    elif term.kind in (terms.APPLY, terms.BAG):
        for position, kid in enumerate(term.kids[1:], 1):
            yield (slot := slot_in(term.kind, term.kids, position)), kid
            if kid.kids[:1] == (BRACES,):
                inner = slot._replace(position=slot.position + WITHIN)
                yield from ((inner, member) for member in kid.kids[1:])


def uses_in(forms: Iterable[Term]) -> Counter[tuple[Key, Key | None, int]]:
    """Each slot, with what it holds and the kind of that. A variable may go anywhere."""
    uses = Counter[tuple[Key, Key | None, int]]()
    found = Counter((part, part is form) for form in forms for part in parts(form) if part.kids)
    for (part, is_whole), count in found.items():
        for slot, kid in slots_in(part, is_whole):
            if kid.kind != terms.VARIABLE:
                uses[slot, key_of(kid), kind_of(kid)] += count
    return uses


def with_open_texts(sorts: Iterable[Sort], copying: Container[str]) -> list[Sort]:
    """A slot that copies text may hold any string, so that its role can decide."""
    strings = kind_of(Term(Kind.STRING))
    return [
        sort._replace(open_kinds=sort.open_kinds | strings)
        if sort.key.position and sort.key.symbol.text in copying
        else sort
        for sort in sorts
    ]


def learn_sorts(
    forms: Iterable[Term], beliefs: Iterable[Term], listed: Container[Term]
) -> list[Sort]:
    """`listed` has the symbols that are known without the pairs."""
    seen, believed = uses_in(forms), dict.fromkeys(uses_in(beliefs), LEAST_USES)
    uses, leaders = seen + Counter(believed), dict[Key, Key]()

    def leader(key: Key) -> Key:
        while (above := leaders.setdefault(key, key)) != key:
            leaders[key], key = leaders[above], above
        return key

    held: Counter[Key | None] = Counter()
    for (slot, filler, _), count in uses.items():
        leaders[leader(slot)] = leader(filler or slot)
        held[filler] += count
    evidence, kinds = Counter[Key](), defaultdict[Key, int](int)
    totals, novel = Counter[tuple[Key, int]](), Counter[tuple[Key, int]]()
    for (slot, filler, kind), count in uses.items():
        evidence[leader(slot)] += count
        kinds[leader(slot)] |= kind
        totals[slot, kind] += count
        novel[slot, kind] += bool(filler and held[filler] == 1 and filler.symbol not in listed)
    open_kinds = defaultdict[Key, int](int)
    for (slot, kind), total in totals.items():
        open_kinds[slot] |= kind * (total < LEAST_USES or novel[slot, kind] >= OPEN_SHARE * total)
    numbers = {key: n for n, key in enumerate(k for k in evidence if evidence[k] >= LEAST_USES)}
    return [
        Sort(key, numbers[own], kinds[own] * bool(key.position), open_kinds[key])
        for key in list(leaders)
        if (own := leader(key)) in numbers and key.symbol != Term(Kind.NUMBER)
    ]
