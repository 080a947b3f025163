"""What patterns and sets mean, in the plainest Python. The generated C is tested against this."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from gsgdsl.language.cases import FREE, Case, Domain
from gsgrt.forms.terms import ANY, ONLY, UNIT, Kind, Term, atom_hash, bag, canonical, rename

Values = dict[str, Term]
SEVERAL = (Kind.SPLICE, Kind.REST)


def free_variables(form: Term) -> set[int]:
    if form.kind == Kind.VARIABLE:
        return {form.value}
    inner = {index for kid in form.kids for index in free_variables(kid)}
    return {index - 1 for index in inner if index} if form.kind == Kind.LAMBDA else inner


def bind(meta: Term, form: Term, values: Values, domains: dict[str, Domain]) -> Iterator[Values]:
    own = [argument.value for argument in reversed(meta.kids)]
    if free_variables(form) <= set(own) and domains.get(meta.text, FREE).holds(form):
        value = canonical(rename(form, own.index))
        if values.get(meta.text, value) == value:
            yield {**values, meta.text: value}


def arrangements(
    patterns: Sequence[Term], kids: Sequence[Term]
) -> Iterator[tuple[Term, list[Term]]]:
    """What the first pattern of a bag can take, and the members that are then left."""
    is_rest = patterns[0].kind in SEVERAL
    sizes = [1] if not is_rest else range(len(kids) + 1) if patterns[1:] else [len(kids)]
    for size in sizes:
        for taken in itertools.combinations(range(len(kids)), size):
            left = [kid for index, kid in enumerate(kids) if index not in taken]
            yield bag(UNIT, (kids[index] for index in taken)) if is_rest else kids[taken[0]], left


def match_kids(
    patterns: Sequence[Term],
    kids: Sequence[Term],
    ordered: bool,
    values: Values,
    domains: dict[str, Domain],
) -> Iterator[Values]:
    if not patterns:
        yield from [] if kids else [values]
        return
    ways: Iterable[tuple[Term, Sequence[Term]]]
    if not ordered:
        ways = arrangements(patterns, kids)
    elif patterns[0].kind in SEVERAL:
        ways = [(Term(Kind.LIST, kids=tuple(kids[:n])), kids[n:]) for n in range(len(kids) + 1)]
    else:
        ways = [(kid, kids[1:]) for kid in kids[:1]]
    for taken, left in ways:
        for more in match(patterns[0], taken, values, domains):
            yield from match_kids(patterns[1:], left, ordered, more, domains)


def match(
    pattern: Term, form: Term, values: Values, domains: dict[str, Domain]
) -> Iterator[Values]:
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
        is_bag = pattern.kind == Kind.BAG
        others = sorted(pattern.kids[1:], key=lambda kid: is_bag and kid.kind in SEVERAL)
        for more in match(pattern.kids[0], form.kids[0], values, domains):
            yield from match_kids(others, form.kids[1:], not is_bag, more, domains)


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
