"""Divides pairs into the folds of a cross-validation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from gsgrt.base.errors import error
from gsgrt.forms.terms import Kind, Term, bag, name
from gsgrt.readings.spelling import key_of

SPLITS = ("index", "sentences", "shapes")
TAUGHT = -1  # the fold of a pair that is always trained on

T = TypeVar("T")


class Folds(NamedTuple):
    total: int
    of_pair: tuple[int, ...]  # or TAUGHT

    def held_out(self, items: Sequence[T], fold: int) -> list[T]:
        return [item for item, own in zip(items, self.of_pair, strict=True) if own == fold]

    def rest(self, items: Sequence[T], fold: int) -> list[T]:
        return [item for item, own in zip(items, self.of_pair, strict=True) if own != fold]

    def in_order(self, by_fold: Iterable[Iterable[T]]) -> list[T]:
        """Undoes the division."""
        waiting = list(map(iter, by_fold))
        return [next(waiting[fold]) for fold in self.of_pair if fold != TAUGHT]


def shape_of(form: Term, sentence: str, listed: Container[Term]) -> Term:
    """The form without its numbers, and the names and strings that are spelled out or listed."""
    letters = key_of(sentence)

    def blanked(term: Term) -> Term:
        if term.is_atom:
            is_said = term.kind == Kind.NUMBER or term in listed or key_of(term.text) in letters
            return name("") if is_said else term
        has_head = term.kind != Kind.LAMBDA
        kids = [*term.kids[:has_head], *map(blanked, term.kids[has_head:])]
        return bag(kids[0], kids[1:]) if term.kind == Kind.BAG else term.with_kids(kids)

    return blanked(form)


def by_index(lengths: Sequence[int], total: int) -> Folds:
    """Of dialogues with so many pairs each."""
    if len(lengths) < total:
        raise error(f"there are only {len(lengths)} dialogues for {total} folds")
    return Folds(total, tuple(n % total for n, size in enumerate(lengths) for _ in range(size)))


def by_groups(keys: Sequence[Hashable], total: int, what: str) -> Folds:
    """Pairs with one key stay together. The largest group left goes to the smallest fold."""
    groups = defaultdict[Hashable, list[int]](list)
    for index, key in enumerate(keys):
        groups[key].append(index)
    if len(groups) < total:
        raise error(f"there are only {len(groups)} different {what} for {total} folds")
    sizes, of_pair = [0] * total, [0] * len(keys)
    for group in sorted(groups.values(), key=lambda own: -len(own)):
        fold = sizes.index(min(sizes))
        sizes[fold] += len(group)
        for index in group:
            of_pair[index] = fold
    return Folds(total, tuple(of_pair))
