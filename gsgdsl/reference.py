"""What patterns and sets mean, in the plainest Python. The generated C is tested against this."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from gsgdsl.cases import FREE, Case, Domain
from gsgrt.terms import ANY, ONLY, UNIT, Kind, Term, atom_hash, bag, rename

Values = dict[str, Term]


def free_variables(form: Term) -> set[int]:
    if form.kind == Kind.VARIABLE:
        return {form.value}
    inner = {index for kid in form.kids for index in free_variables(kid)}
    return {index - 1 for index in inner if index} if form.kind == Kind.LAMBDA else inner


def canonical(term: Term) -> Term:
    kids = [canonical(kid) for kid in term.kids]
    return bag(kids[0], kids[1:]) if term.kind == Kind.BAG else term.with_kids(kids)


def bind(meta: Term, form: Term, values: Values, domains: dict[str, Domain]) -> Iterator[Values]:
    own = [argument.value for argument in reversed(meta.kids)]
    if free_variables(form) <= set(own) and domains.get(meta.text, FREE).holds(form):
        value = canonical(rename(form, own.index))
        if values.get(meta.text, value) == value:
            yield {**values, meta.text: value}


def arrangements(pattern: Term, form: Term) -> Iterator[Sequence[Term]]:
    """The ways to give each kid of the pattern a kid of the form, or for a rest, several."""
    if pattern.kind != Kind.BAG:
        fixed = len(pattern.kids) - 1
        if pattern.kids[-1].kind in (Kind.SPLICE, Kind.REST) and len(form.kids) >= fixed:
            yield (*form.kids[:fixed], Term(Kind.LIST, kids=form.kids[fixed:]))
        elif len(pattern.kids) == len(form.kids):
            yield form.kids
        return
    head, *members = form.kids
    several = [kid.kind in (Kind.SPLICE, Kind.REST) for kid in pattern.kids[1:]]
    for takers in itertools.product(range(len(several)), repeat=len(members)):
        if all(is_rest or takers.count(slot) == 1 for slot, is_rest in enumerate(several)):
            shares = [
                [member for member, taker in zip(members, takers, strict=True) if taker == slot]
                for slot in range(len(several))
            ]
            pairs = zip(shares, several, strict=True)
            yield (head, *(bag(UNIT, share) if is_rest else share[0] for share, is_rest in pairs))


def match(pattern: Term, form: Term, values: Values, domains: dict[str, Domain]) -> Iterator[Values]:
    """A set is matched like a pattern that names nothing."""
    if pattern.kind >= Kind.META:
        yield from bind(pattern, form, values, domains)
    elif pattern.kind in (Kind.HOLE, Kind.REST):
        domain = Domain(pattern.value & ANY, frozenset(pattern.kids), bool(pattern.value & ONLY))
        in_scope = all(pattern.may >> index & 1 for index in free_variables(form))
        if in_scope and (pattern.kind == Kind.REST or domain.holds(form)):
            yield values
    elif not pattern.kids:
        if pattern == form:
            yield values
    elif pattern.kind == form.kind:
        for kids in arrangements(pattern, form):
            partial = [values]
            for part, kid in zip(pattern.kids, kids, strict=True):
                partial = [more for so_far in partial for more in match(part, kid, so_far, domains)]
            yield from partial


def fill(template: Term, values: Values) -> Term:
    if template.kind >= Kind.META:
        return rename(values[template.text], lambda index: template.kids[-1 - index].value)
    kids: list[Term] = []
    for kid in template.kids:
        filled = fill(kid, values)
        kids += filled.kids[filled.kind == Kind.BAG :] if kid.kind == Kind.SPLICE else [filled]
    return template.with_kids(kids)


def run(case: Case, form: Term) -> set[tuple[Term, ...]]:
    """The results of a case, for each way in which the form matches."""
    return {
        tuple(canonical(fill(template, values)) for template in case.templates)
        for values in match(case.pattern, form, {}, case.domains)
    }


def holds(forms: Term, form: Term) -> bool:
    return next(match(forms, form, {}, {}), None) is not None


def feature_value(clauses: Sequence[Case], form: Term) -> Term | None:
    for clause in clauses:
        if results := run(clause, form):
            return min((value for (value,) in results), key=atom_hash)
    return None
