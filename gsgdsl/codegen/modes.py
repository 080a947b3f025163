"""Finds the children whose forms reach their parent's form unchanged.

The search charges the prior for such a child's members as soon as it builds them. That is sound
only if each is a part of the parent's form, up to the names of its variables, and if no two
children are charged for the same part.
"""

from __future__ import annotations

from collections.abc import Iterator

from gsgdsl.language.cases import Case, metas
from gsgrt.engine.tables import Mode
from gsgrt.forms.terms import BRACKETS, Kind, Term, parts, rename

MOST_CHILDREN = 15  # whose modes fit in a step's row

Path = tuple[int, ...]


def body(term: Term) -> Term:
    while term.kind == Kind.LAMBDA:
        term = term.kids[0]
    return term


def shape(term: Term) -> Term:
    """The term with its free variables numbered as they come."""
    numbers: dict[int, int] = {}
    return rename(term, lambda index: numbers.setdefault(index, len(numbers)))


def drawn_parts(term: Term, path: Path = ()) -> Iterator[tuple[Path, Term]]:
    """All parts but heads, which the prior draws together with their applications."""
    yield path, shape(term)
    for index, kid in enumerate(term.kids if term.kind < Kind.META else ()):
        if index or term.kind == Kind.LAMBDA:
            yield from drawn_parts(kid, (*path, index))


def is_collection(term: Term) -> bool:
    return term.kind == Kind.BAG or (term.kind == Kind.APPLY and term.kids[0] == BRACKETS)


def claim(template: Term, pattern: Term, taken: list[Path]) -> list[Path] | None:
    """Where the template's members are in the pattern, clear of the parts already taken."""
    is_bag = is_collection(template)
    # The parent's own outermost bag or list may be taken apart, so it cannot be a child's member.
    top_is_whole = not is_bag or not (is_collection(pattern) or pattern.kind == Kind.META)
    places: list[Path] = []
    for member in map(shape, template.kids[1:] if is_bag else [template]):
        free = (
            path
            for path, part in drawn_parts(pattern)
            if part == member
            and (path or top_is_whole)
            and not any(path[: len(other)] == other[: len(path)] for other in taken + places)
        )
        if (place := next(free, None)) is None:
            return None
        places.append(place)
    return places


def child_modes(case: Case) -> list[Mode]:
    templates = [body(template) for template in case.templates]
    names = [{meta.text for meta in metas(template)} for template in templates]
    modes = [Mode.UNCHARGED] * len(templates)
    taken: list[Path] = []
    for index in sorted(range(len(templates)), key=lambda n: -len(list(parts(templates[n])))):
        places = claim(templates[index], body(case.pattern), taken)
        if places is not None and len(templates) <= MOST_CHILDREN:
            taken += places
            shared = any(names[index] & other for other in names[:index] + names[index + 1 :])
            modes[index] = Mode.CHARGED if shared else Mode.FILLED
    return modes
