"""Draws random forms and sets from Hypothesis, out of the symbols that a grammar names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from hypothesis import strategies as st

from gsgdsl.checking.reference import fill
from gsgdsl.language.cases import FREE, Case, Domain, metas
from gsgrt.forms import terms
from gsgrt.forms.terms import Kind, Term, canonical, name, parts, variable

T = TypeVar("T")
SPARE_ATOMS = (name("a"), name("b"), Term(Kind.NUMBER, "1"), Term(Kind.STRING, "s"))
SORTS = (terms.ANY, terms.ATOMS, terms.NAMES, terms.COMPOUNDS, terms.NUMBERS | terms.STRINGS)


def atoms_of(cases: Iterable[Case]) -> list[Term]:
    """The atoms that the cases name, and a few that they do not."""
    found: set[Term] = set()
    for case in cases:
        found.update(
            p for term in (case.pattern, *case.templates) for p in parts(term) if p.is_atom
        )
        found.update(atom for _, domain in case.guards for atom in domain.atoms)
    return [*SPARE_ATOMS, *sorted(found.difference(SPARE_ATOMS))]


class Drawer:
    """The first choice is always the simplest, which is what Hypothesis shrinks towards."""

    def __init__(
        self, draw: Callable[[st.SearchStrategy[int]], Any], atoms: Sequence[Term]
    ) -> None:
        self.draw, self.atoms = draw, atoms

    def below(self, bound: int) -> int:
        return int(self.draw(st.integers(0, bound - 1))) if bound > 1 else 0

    def one_of(self, choices: Sequence[T]) -> T:
        return choices[self.below(len(choices))]

    def form(self, scope: Sequence[int] = (), depth: int = 2, domain: Domain = FREE) -> Term:
        """A form whose free variables are among `scope`."""
        stranger = [Term(kind, "99") for kind in (Kind.NAME, Kind.NUMBER, Kind.STRING)]
        atoms = [atom for atom in (*self.atoms, *domain.atoms, *stranger) if domain.holds(atom)]
        kinds = [Kind.NAME] * bool(atoms)
        if domain.sorts & terms.COMPOUNDS:
            kinds += [Kind.VARIABLE] * bool(scope)
            kinds += [Kind.APPLY, Kind.BAG, Kind.LAMBDA] * (depth > 0 or not kinds)
        kind = self.one_of(kinds)
        if kind == Kind.NAME:
            return self.one_of(atoms)
        if kind == Kind.VARIABLE:
            return variable(self.one_of(scope))
        if kind == Kind.LAMBDA:
            return terms.lambda_(self.form([0, *(index + 1 for index in scope)], depth - 1))
        head = self.form(domain=Domain(terms.NAMES))
        return canonical(Term(kind, kids=(head, *self.several(scope, depth - 1))))

    def several(self, scope: Sequence[int], depth: int = 1) -> list[Term]:
        return [self.form(scope, depth) for _ in range(self.below(3))]

    def instance(self, case: Case) -> Term:
        """A form that the case's pattern matches."""
        values: dict[str, Term] = {}
        for meta in {meta.text: meta for meta in metas(case.pattern)}.values():
            scope = range(len(meta.kids))
            if meta.kind == Kind.SPLICE:
                values[meta.text] = Term(Kind.LIST, kids=tuple(self.several(scope)))
            else:
                values[meta.text] = self.form(scope, 1, case.domains.get(meta.text, FREE))
        return canonical(fill(case.pattern, values))

    def near(self, form: Term, binders: int = 0) -> Term:
        """The form with one part changed, added or dropped."""
        first = int(form.kind != Kind.LAMBDA)
        kids, choice = list(form.kids), self.below(len(form.kids) + 2)
        if choice == 0 or not kids:
            return self.form(range(binders), 1)
        if choice > len(kids) and first:
            kids[max(1, len(kids) - self.below(2)) :] = self.several(range(binders))
        elif choice == 1 and first:
            kids[0] = self.form(domain=Domain(terms.NAMES))
        else:
            index = min(choice, len(kids)) - 1
            kids[index] = self.near(kids[index], binders + 1 - first)
        return canonical(form.with_kids(kids))

    def variables(self, binders: int) -> int:
        return (1 << binders) - 1 - self.below(1 << binders) * self.below(2)

    def hole(self, binders: int, is_head: bool = False) -> Term:
        sorts = terms.NAMES if is_head else self.one_of(SORTS)
        listed = {self.form(domain=Domain(sorts)) for _ in range(self.below(3))}
        atoms = frozenset(atom for atom in listed if atom.is_atom)
        only = len(atoms) > 1 and bool(self.below(2))
        return Domain(terms.ATOMS if only else sorts, atoms, only).as_hole(self.variables(binders))

    def around(self, form: Term, binders: int = 0, is_head: bool = False) -> Term:
        """A set with the form's outline, which often holds the form."""
        choice = self.below(8)
        if choice == 7:
            return self.hole(binders, is_head)
        has_head = form.kind in (Kind.APPLY, Kind.BAG)
        inner = binders + (form.kind == Kind.LAMBDA)
        kids = [self.around(kid, inner, has_head and not n) for n, kid in enumerate(form.kids)]
        if choice == 6 and has_head:
            kids[1 + self.below(len(kids)) :] = [Term(Kind.REST, may=self.variables(binders))]
        return canonical(form.with_kids(kids))

    def member(self, forms: Term) -> Term:
        scope = [index for index in range(forms.may.bit_length()) if forms.may >> index & 1]
        if forms.kind == Kind.HOLE:
            only = bool(forms.value & terms.ONLY)
            return self.form(scope, 1, Domain(forms.value & terms.ANY, frozenset(forms.kids), only))
        if forms.kind == Kind.REST:
            return Term(Kind.LIST, kids=tuple(self.several(scope, 0)))
        filled = map(self.member, forms.kids)
        kids = [kid for part in filled for kid in (part.kids if part.kind == Kind.LIST else [part])]
        return canonical(forms.with_kids(kids))
