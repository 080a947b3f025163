"""Lowers schemas to tables, and finds under which of them each category's bag can end up.

The search can then drop a bag that has too much for all of those, long before it gets there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from gsgdsl.codegen.modes import body, is_collection, shape
from gsgdsl.language.cases import FREE, Case
from gsgdsl.language.schemas import bags_in, part_at
from gsgdsl.language.spec import Limit, Schema, Spec
from gsgrt.engine.tables import AS_IT_IS
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term, name, parts

ANYWHERE, WHOLE_FORM = -2, -3
MOST_MEMBERS = 62
OBJECT = UNIT  # stands for the head of the schema that all JSON objects obey


def is_within(some: Term, whole: Term) -> bool:
    """Whether one collection's members are among another's, under one renaming of variables."""
    members, others = some.kids[1:], whole.kids[1:]
    if sum(any(part.kind == Kind.VARIABLE for part in parts(one)) for one in members) > 1:
        return Counter(members) <= Counter(others)
    return Counter(map(shape, members)) <= Counter(map(shape, others))


class SchemaTables:
    def __init__(self, spec: Spec) -> None:
        self.spec, self.is_json = spec, spec.notation.name == "json"
        keys = sorted({*spec.notation.repeated, *spec.notation.arrays})
        any_object = Schema([Limit([name(key)], 0, MOST_MEMBERS) for key in keys], Limit([], 0, 1))
        self.schemas = spec.schemas | ({OBJECT: any_object} if self.is_json else {})
        self.numbers = {head: number for number, head in enumerate(self.schemas)}
        self.other = self.numbers.get(OBJECT, ANYWHERE)

    def under(self, holder: Term, case: Case) -> set[int]:
        """The schemas of a bag that this head names."""
        if holder.is_atom:
            return {self.other if holder == BRACES else self.numbers.get(holder, self.other)}
        domain = case.domains.get(holder.text, FREE)
        heads = domain.atoms if domain.only else [BRACES]
        return {end for head in heads for end in self.under(head, case)}

    def at_top(self, bag: Term, case: Case, parent: set[int]) -> Iterator[int]:
        """Where the members go of the collection that is the parent's own form."""
        for end in parent:
            if end == WHOLE_FORM and bag.kids[0] == BRACES and BRACES in self.numbers:
                yield self.numbers[BRACES]
            elif end not in (AS_IT_IS, WHOLE_FORM):
                yield end
            elif self.is_json:
                yield self.other if bag.kids[0] == BRACES else ANYWHERE
            else:
                yield from self.under(bag.kids[0], case)

    def ends_of(self, case: Case, template: Term, parent: set[int]) -> set[int]:
        template, pattern = body(template), body(case.pattern)
        if pattern != case.pattern:  # `schema {}` is not for the body of a function
            parent = {AS_IT_IS if end == WHOLE_FORM else end for end in parent}
        if shape(template) == shape(pattern):
            return parent
        if not is_collection(template):
            is_part = any(shape(part) == shape(template) for part in parts(pattern))
            return {AS_IT_IS if is_part else ANYWHERE}
        if is_collection(pattern) and is_within(template, pattern):
            return set(self.at_top(pattern, case, parent))
        for path, holder in bags_in(pattern, BRACES, self.is_json):
            if path and is_within(template, part_at(pattern, path)):
                return self.under(holder, case)
        return {ANYWHERE}

    def ends(self) -> dict[str, list[int]]:
        """For each category. There are none if its bag can go where no schema holds."""
        ends: dict[str, set[int]] = {name: set() for name in self.spec.categories}
        ends[self.spec.start].add(WHOLE_FORM)
        waiting = [self.spec.start] if self.schemas else []
        while waiting:
            own = ends[name := waiting.pop()]
            for rule in self.spec.categories[name].rules:
                for case in rule.cases:
                    for child, template in zip(rule.categories, case.templates, strict=True):
                        if new := self.ends_of(case, template, set(own)) - ends[child]:
                            ends[child] |= new
                            waiting.append(child)
        return {
            name: sorted({AS_IT_IS if end == WHOLE_FORM else end for end in own})
            * (ANYWHERE not in own and bool(self.schemas))
            for name, own in ends.items()
        }

    def arrays(self, constant: Callable[[Term], int]) -> dict[str, list[tuple[int, ...]]]:
        """As in csrc/api.h."""
        rows: list[tuple[int, ...]] = []
        limits: list[tuple[int, ...]] = []
        for head, schema in self.schemas.items():
            first = len(limits)
            for limit in schema.limits:
                counts = len(limits) - first, limit.least, limit.most, limit.distinct
                limits += [(constant(label), *counts) for label in limit.labels]
            named = -1 if head in (BRACES, OBJECT) else constant(head)
            rows.append(
                (named, first, len(limits) - first, schema.others.most, schema.others.distinct)
            )
        special = (self.numbers.get(head, -1) for head in (BRACES, OBJECT))
        shapes = constant(BRACES), constant(BRACKETS), len(rows), *special
        return {"schemas": rows, "limits": limits, "shapes": [shapes]}
