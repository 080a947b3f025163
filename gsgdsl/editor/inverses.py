"""Writes the inverse of a transformation's case as a clause, with `?` for what was dropped."""

from __future__ import annotations

from collections.abc import Iterator
from string import ascii_lowercase

from gsgdsl.language.cases import FREE, Case, Domain, metas
from gsgdsl.language.patterns import SORTS
from gsgrt.forms.notations.patterns import SORT_NAMES, show
from gsgrt.forms.terms import ANY, Kind, Term, parts


def conditions(domain: Domain) -> Iterator[str]:
    """What follows `is`, in guards that together give the domain."""
    if not domain.only:
        classes = {own.sorts: name for name, own in SORTS.items()}
        if domain.sorts in classes:
            yield classes[domain.sorts]
        else:
            lacking = ANY & ~domain.sorts
            yield from (f"not {name}" for name in SORT_NAMES if SORTS[name].sorts & lacking)
    if domain.atoms:
        yield "not " * (not domain.only) + f"({', '.join(map(show, sorted(domain.atoms)))})"


def drops_a_part(case: Case) -> bool:
    kept = {meta.text for meta in metas(case.templates[0])}
    return any(meta.text not in kept for meta in metas(case.pattern))


def inverse_of(case: Case) -> str:
    (template,) = case.templates
    kept = dict.fromkeys(meta.text for meta in metas(template))
    names = {old: f"${ascii_lowercase[n % 26]}{n // 26 or ''}" for n, old in enumerate(kept)}

    def spelled(term: Term, depth: int) -> Term:
        if term.kind < Kind.META:
            return term.with_kids(spelled(k, depth + (term.kind == Kind.LAMBDA)) for k in term.kids)
        if term.text not in names:
            may = sum(1 << variable.value for variable in term.kids)
            hole = case.domains.get(term.text, FREE).as_hole(may)
            return hole if term.kind == Kind.META else Term(Kind.REST, may=may)
        variables = ", ".join(show(variable, depth) for variable in term.kids)
        text = "..." * (term.kind == Kind.SPLICE) + names[term.text]
        return Term(Kind.NUMBER, text + f"[{variables}]" * bool(variables))  # shown as it stands

    compounds = (part for part in parts(template) if part.kind in (Kind.APPLY, Kind.BAG))
    heads = {part.kids[0].text for part in compounds if part.kids[0].kind == Kind.META}
    guards = [
        f"{names[old]} is {condition}"
        for old in kept
        for condition in conditions(case.domains.get(old, FREE))
        if not (old in heads and condition == "name")
    ]
    clause = f"{show(spelled(template, 0))} -> {show(spelled(case.pattern, 0))}"
    return clause + f" if {', '.join(guards)}" * bool(guards)
