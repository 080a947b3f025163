"""Cases: what transformations, features and rules all come down to.

A case is a pattern with a template for each result. Run forwards, it matches the pattern and
fills the templates. Its inverse matches the templates and fills the pattern, with a hole for
each part that no template keeps.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gsgrt.forms.terms import ANY, ATOMS, COMPOUNDS, ONLY, Kind, Term, hole, parts


class Domain(NamedTuple):
    """What a $part may be: some sorts less `atoms`, or, with `only`, just `atoms`."""

    sorts: int = ANY
    atoms: frozenset[Term] = frozenset()
    only: bool = False

    def holds(self, term: Term) -> bool:
        if not term.is_atom:
            return bool(self.sorts & COMPOUNDS)
        return bool(self.sorts >> term.kind - Kind.NAME & 1) and (term in self.atoms) == self.only

    def meet(self, other: Domain) -> Domain:
        if self.only or other.only:
            atoms = self.atoms | other.atoms
            return one_of(atom for atom in atoms if self.holds(atom) and other.holds(atom))
        return Domain(self.sorts & other.sorts, self.atoms | other.atoms)

    @property
    def is_empty(self) -> bool:
        return not self.sorts or (self.only and not self.atoms)

    def as_hole(self, may: int) -> Term:
        return hole(self.sorts | ONLY * self.only, may if self.sorts & COMPOUNDS else 0, self.atoms)


FREE = Domain()


def one_of(atoms: Iterable[Term]) -> Domain:
    return Domain(ATOMS, frozenset(atoms), only=True)


def metas(term: Term) -> Iterator[Term]:
    return (part for part in parts(term) if part.kind >= Kind.META)


@dataclass(frozen=True)
class Case:
    """Make one with `make_case`, so that cases which differ only in their names are equal."""

    pattern: Term
    templates: tuple[Term, ...]
    guards: tuple[tuple[str, Domain], ...]

    @property
    def domains(self) -> dict[str, Domain]:
        return dict(self.guards)


def relabel(term: Term, names: Mapping[str, str]) -> Term:
    if term.kind >= Kind.META:
        return term._replace(text=names[term.text])
    return term.with_kids(relabel(kid, names) for kid in term.kids)


def make_case(pattern: Term, templates: Iterable[Term], domains: Mapping[str, Domain]) -> Case:
    order = dict.fromkeys(meta.text for meta in metas(pattern))
    names = {old: str(number) for number, old in enumerate(order)}
    return Case(
        relabel(pattern, names),
        tuple(relabel(template, names) for template in templates),
        tuple((names[old], domains[old]) for old in order if domains.get(old, FREE) != FREE),
    )


WHOLE = Term(Kind.META, "0")
IDENTITY = Case(WHOLE, (WHOLE,), ())
NO_CHILDREN = Case(WHOLE, (), ())
