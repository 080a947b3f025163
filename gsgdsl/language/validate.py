"""Checks that need the whole grammar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from gsgdsl.language.cases import FREE, WHOLE, Case, metas
from gsgdsl.language.spec import Rule, Spec, blind_categories
from gsgdsl.language.syntax.gather import shipped_names
from gsgdsl.resources import bundled
from gsgrt.base.errors import Diagnostic, GsgError
from gsgrt.engine.tables import Role
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import COMPOUNDS, Kind, Term, hole

COPIES_A_PART = 10**6


def unproductive(spec: Spec) -> Iterator[Diagnostic]:
    left = {name for name, category in spec.categories.items() if category.role == Role.INTERIOR}
    while found := {
        name
        for name in left
        if any(left.isdisjoint(rule.categories) for rule in spec.categories[name].rules)
    }:
        left -= found
    for name in (name for name in left if not spec.categories[name].is_made):
        category = spec.categories[name]
        hint = "give it a rule that ends in words" if category.rules else "give it a rule"
        yield Diagnostic(category.place, f"{name} can never give a phrase", hint)


def unreachable(spec: Spec) -> Iterator[Diagnostic]:
    """A grammar need not use all of a shipped module that it imports."""
    shipped = tuple(
        str(path) for path in bundled("grammars").iterdir() if path.name not in shipped_names()
    )
    reached, waiting = {spec.start}, [spec.start]
    while waiting:
        for rule in spec.categories[waiting.pop()].rules:
            waiting += set(rule.categories) - reached
            reached.update(rule.categories)
    reached |= {spec.categories[name].instance_of for name in reached}
    written = {n: c.place for n, c in spec.categories.items() if not (c.is_made or c.instance_of)}
    for name, place in (written | spec.generics).items():
        if name not in reached and not place.file.startswith(shipped):
            message = f"no rule leads from {spec.start} to {name}"
            yield Diagnostic(place, message, "use it, or remove it", "warning")


def marked(term: Term, text: str) -> Term:
    if term.kind >= Kind.META and term.text == text:
        return hole()
    return term.with_kids(marked(kid, text) for kid in term.kids)


def unsaid_metas(rule: Rule, case: Case, blind: set[str]) -> list[Term]:
    given = zip(rule.categories, case.templates, strict=True)
    said = {meta.text for child, form in given if child not in blind for meta in metas(form)}
    return [meta for meta in metas(case.pattern) if meta.text not in said]


def unsaid_parts(rule: Rule, case: Case, blind: set[str]) -> Iterator[Diagnostic]:
    """A missing atom is fine, since the prior can choose among the known ones. More is not."""
    for meta in unsaid_metas(rule, case, blind):
        if case.domains.get(meta.text, FREE).sorts & COMPOUNDS:
            shown = show(marked(case.pattern, meta.text))
            hint = "give it to a child, or leave it to the prior with a guard: `if $x is atom`"
            yield Diagnostic(
                rule.place, f"no child expresses the part at ? in {shown}", hint, "warning"
            )


def unexpressed(spec: Spec) -> Iterator[Diagnostic]:
    blind = blind_categories(spec)
    for name, category in spec.categories.items():
        for rule in category.rules if name not in blind else ():
            for case in rule.cases:
                if case.pattern != WHOLE or not category.features:
                    yield from unsaid_parts(rule, case, blind)


def sighted_separators(spec: Spec) -> Iterator[Diagnostic]:
    blind = blind_categories(spec)
    for category in spec.categories.values():
        if category.separator and category.separator not in blind:
            message = f"the separator {category.separator} needs a form, but gets none"
            yield Diagnostic(category.place, message, "make it a part of the repeated category")


def unused_defaults(spec: Spec) -> Iterator[Diagnostic]:
    rules = (rule for category in spec.categories.values() for rule in category.rules)
    given = {pair for rule in rules for pair in rule.defaults}
    for head, schema in spec.schemas.items():
        for member in (member for member in schema.defaults if (head, member) not in given):
            hint = f"it needs a rule whose pattern has the bag of {head.text}, but not that label"
            message = f"no rule can give the default {show(member)}"
            yield Diagnostic(schema.place, message, hint, "warning")


def least_size(term: Term) -> int:
    if term.kind >= Kind.META:
        return term.kind == Kind.META
    return 1 + sum(map(least_size, term.kids))


def growth(case: Case) -> int:
    """The most by which the only child's form can be larger than its parent's."""
    (template,) = case.templates
    given, kept = (Counter(meta.text for meta in metas(term)) for term in (case.pattern, template))
    return COPIES_A_PART if kept - given else least_size(template) - least_size(case.pattern)


class Link(NamedTuple):
    parent: str
    child: str
    growth: int
    rule: Rule


def endless_cycle(links: list[Link]) -> list[Link]:
    """A cycle on which the form need not shrink, by Bellman-Ford; or none."""
    names = {link.parent for link in links}
    best: dict[str, int] = {}
    came_by: dict[str, Link] = {}
    last = None
    for _ in range(len(names) + 2):
        last = None
        for link in links:
            # Scaled so that a cycle gains exactly when its growth is zero or more.
            gain = best.get(link.parent, 0) + link.growth * (len(names) + 1) + 1
            if gain > best.get(link.child, 0):
                best[link.child], came_by[link.child], last = gain, link, link.child
        if last is None:
            return []
    path: list[Link] = []
    while last is not None and came_by[last] not in path:
        path.append(came_by[last])
        last = path[-1].parent
    return path[[link.child for link in path].index(path[-1].parent) :][::-1]


def wordless_cycles(spec: Spec) -> Iterator[Diagnostic]:
    links = [
        Link(name, rule.categories[0], max(map(growth, rule.cases)), rule)
        for name, category in spec.categories.items()
        for rule in category.rules
        if rule.is_unary
    ]
    while cycle := endless_cycle(links):
        first = min(range(len(cycle)), key=lambda index: cycle[index].rule.place)
        cycle = cycle[first:] + cycle[:first]
        shown = "; ".join(f"{link.parent} -> {link.rule.text}" for link in cycle)
        message = f"these rules can repeat for ever without using a word: {shown}"
        yield Diagnostic(
            cycle[0].rule.place, message, "add a word, or make the cycle shrink the form"
        )
        links = [link for link in links if link not in cycle]


CHECKS = (
    unproductive,
    unreachable,
    unexpressed,
    sighted_separators,
    unused_defaults,
    wordless_cycles,
)


def validate(spec: Spec) -> list[Diagnostic]:
    """Gives the warnings, and raises if there is an error."""
    found = sorted({diagnostic for check in CHECKS for diagnostic in check(spec)})
    if any(diagnostic.severity == "error" for diagnostic in found):
        raise GsgError(*found)
    return found
