"""Facts about a grammar that let the search do less."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from gsgdsl.language.cases import Case
from gsgdsl.language.spec import Spec
from gsgrt.forms.terms import Kind, Term, parts, variable

MAX_MAPPINGS = 5000
SCOPE = Term(Kind.BAG)


def fillers(spec: Spec, blind: set[str]) -> set[str]:
    """The blind categories that some rule can do without, and all below them."""
    waiting = []
    for category in spec.categories.values():
        shapes = {(tuple(rule.children), rule.cases[0].pattern) for rule in category.rules}
        for rule in category.rules:
            for index, child in enumerate(rule.children):
                others = tuple(rule.children[:index] + rule.children[index + 1 :])
                if child in blind and (others, rule.cases[0].pattern) in shapes:
                    waiting.append(str(child))
    found = set(waiting)
    while waiting:
        below = {
            child for rule in spec.categories[waiting.pop()].rules for child in rule.categories
        }
        waiting += below - found
        found |= below
    return found


def unary_cycles(spec: Spec) -> dict[str, set[str]]:
    """For each category on a cycle of rules with one child, all that share a cycle with it."""
    below = {
        name: {rule.categories[0] for rule in category.rules if rule.is_unary}
        for name, category in spec.categories.items()
    }
    for middle in below:
        for reached in below.values():
            if middle in reached:
                reached |= below[middle]
    return {
        name: {other for other in reached if name in below[other]}
        for name, reached in below.items()
        if name in reached
    }


def number_binders(term: Term, scope: list[int], numbers: Iterator[int]) -> Term:
    """Gives each variable its binder's number, in place of its distance from it."""
    if term.kind == Kind.VARIABLE:
        return variable(scope[term.value])
    inner = [next(numbers), *scope] if term.kind == Kind.LAMBDA else scope
    return term.with_kids([number_binders(kid, inner, numbers) for kid in term.kids])


def outline(term: Term, binders: tuple[int, ...], depth: int = 0) -> Term:
    """What types can see of a term: all of it down to any inner scope."""
    if term.kind in (Kind.BAG, Kind.LAMBDA) and depth:
        return SCOPE
    if term.kind == Kind.VARIABLE:
        return variable(binders[term.value])
    return term.with_kids(outline(kid, binders, depth + 1) for kid in term.kids)


def asks_no_more(made: Term, given: Term, assumed: set[Term]) -> bool:
    """Whether `made` is `given` with atoms in place of some parts. Notes those atoms."""
    if made == given:
        return True
    if made.is_atom:
        assumed.add(made)
        return True
    if made.kind != Kind.APPLY or (given.kind, len(given.kids)) != (made.kind, len(made.kids)):
        return False
    pairs = zip(made.kids, given.kids, strict=True)
    return all(asks_no_more(new, old, assumed) for new, old in pairs)


def assumptions(made: list[Term], given: list[Term]) -> set[Term] | None:
    """Atoms which, if they have no types, make `made` well typed whenever `given` is."""
    assumed: set[Term] = set()
    for part in made:
        options = []
        for other in given:
            if asks_no_more(part, other, atoms := set[Term]()):
                options.append(atoms)
        if part.is_atom or (part.kind == Kind.APPLY and part.kids[0].is_atom):
            options.append({part.kids[0] if part.kids else part})
        if not options:
            return None
        assumed |= min(options, key=len)
    return assumed


def keeps_types(case: Case, child: int) -> set[Term] | None:
    """Atoms that must be untyped for a well-typed parent to have a well-typed child, if any do."""
    sides = []
    for term in (case.templates[child], case.pattern):
        numbered = number_binders(term, [], numbers := itertools.count())
        typed = (Kind.APPLY, Kind.META, Kind.SPLICE)
        sides.append(([part for part in parts(numbered) if part.kind in typed], next(numbers)))
    (made, new_binders), (given, old_binders) = sides
    # A binder that the template adds maps to a number of its own.
    choices = [[*range(old_binders), old_binders + index] for index in range(new_binders)]
    given = [outline(part, tuple(range(old_binders))) for part in given]
    found = (
        assumptions([outline(part, binders) for part in made], given)
        for binders in itertools.islice(itertools.product(*choices), MAX_MAPPINGS)
    )
    return min((atoms for atoms in found if atoms is not None), key=len, default=None)


def typed_early(spec: Spec, blind: set[str]) -> tuple[set[str], set[Term]]:
    """The categories whose ill-typed sets can be dropped, provided these atoms have no types."""
    unsafe: set[str] = set()
    assumed: set[Term] = set()
    rules = [rule for category in spec.categories.values() for rule in category.rules]
    uses = {
        (case, n, child) for r in rules for case in r.cases for n, child in enumerate(r.categories)
    }
    for case, index, child in uses:
        atoms = set() if child in blind else keeps_types(case, index)
        if atoms is None:
            unsafe.add(child)
        assumed |= atoms or set()
    waiting = list(unsafe)
    while waiting:
        for rule in spec.categories[waiting.pop()].rules:
            waiting += set(rule.categories) - unsafe
            unsafe.update(rule.categories)
    return set(spec.categories) - unsafe, assumed
