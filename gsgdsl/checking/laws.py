"""The laws that make parsing exact, as checks of a grammar's generated C on drawn terms."""

from __future__ import annotations

from collections.abc import Sequence

from gsgdsl.checking import reference
from gsgdsl.checking.random_forms import Drawer
from gsgdsl.checking.reference import holds
from gsgdsl.codegen.lower import Division
from gsgdsl.language.cases import Case, metas
from gsgdsl.language.unify import has_inner_rest
from gsgrt.engine.native import Native
from gsgrt.forms.terms import UNIT, Kind, Term, hole, parts


class BrokenLaw(AssertionError):
    """Has the law, and the terms that break it by their role."""

    def __init__(self, law: str, **terms: Term | Sequence[Term]) -> None:
        super().__init__(law, terms)
        self.law, self.terms = law, terms


def in_any(sets: Sequence[Term], form: Term) -> bool:
    return any(holds(forms, form) for forms in sets)


def each_holds(sets: Sequence[Term], forms: Sequence[Term]) -> bool:
    return all(holds(*pair) for pair in zip(sets, forms, strict=True))


def repeats_a_part(case: Case) -> bool:
    names = [meta.text for meta in metas(case.pattern)]
    return len(names) > len(set(names))


def is_form(term: Term) -> bool:
    return all(part.kind < Kind.HOLE for part in parts(term))


class Compiled:
    """Calls a grammar's generated functions on Python terms."""

    def __init__(self, native: Native) -> None:
        self.native = native

    def call(self, function: str, numbers: Sequence[int], terms: Sequence[Term]) -> Term | None:
        with self.native.scratch():
            result = self.native.call(function, *numbers, *map(self.native.intern, terms))
            return self.native.term(result) if result else None

    def listed(self, function: str, numbers: Sequence[int], *terms: Term) -> tuple[Term, ...]:
        return (self.call(function, numbers, terms) or UNIT).kids

    def down(self, number: int, division: Division, form: Term) -> set[tuple[Term, ...]]:
        results = set()
        for left, right in (couple.kids for couple in self.listed("run_down", [number], form)):
            children = [left][: division.left]
            while len(children) < division.left:
                children[:1] = children[0].kids
            results.add((*children, right)[: len(division.case.templates)])
        return results

    def up(self, number: int, division: Division, sets: Sequence[Term]) -> list[Term]:
        left = list(sets[: division.left]) or [UNIT]
        while len(left) > 1:
            left[:2] = [Term(Kind.LIST, kids=(left[0], left[1]))]
        right = sets[-1] if len(sets) > division.left else UNIT
        return [couple.kids[0] for couple in self.listed("run_up", [number], left[0], right)]

    def meet(self, a: Term, b: Term) -> Sequence[Term]:
        return self.listed("run_meet", [], a, b)


def check_case(c: Compiled, number: int, division: Division, drawer: Drawer) -> int:
    """Gives how many of the forms that it tried matched."""
    case = division.case
    form = drawer.instance(case)
    children = drawer.one_of(sorted(reference.run(case, form)))
    sets = [drawer.around(child) for child in children]
    inverse = c.up(number, division, sets)
    # A set cannot say that two holes are equal, so this inverse may hold too much.
    is_exact = not repeats_a_part(case) or (all(map(is_form, sets)) and not drops_a_repeat(case))
    # Nor can it say what comes after an open rest in a list.
    is_exact &= not has_inner_rest(case.pattern) or (all(map(is_form, sets)) and keeps_rests(case))
    matched = 0
    for probe in (form, drawer.near(form), *map(drawer.member, inverse[:2])):
        results = reference.run(case, probe)
        matched += bool(results)
        if c.down(number, division, probe) != results:
            raise BrokenLaw("the C must give what the clause says", form=probe)
        expected = any(each_holds(sets, result) for result in results)
        if in_any(inverse, probe) != expected and (expected or is_exact):
            law = "x must be in the inverse of Y exactly when f(x) is in Y"
            raise BrokenLaw(law, x=probe, Y=sets, inverse=inverse)
    outline = drawer.around(form)
    images = c.down(number, division, outline)
    if holds(outline, form) and not any(each_holds(image, children) for image in images):
        raise BrokenLaw("the image of X must hold f(x) for each x in X", x=form, X=outline)
    return matched


def keeps_rests(case: Case) -> bool:
    kept = {meta.text for template in case.templates for meta in metas(template)}
    return all(meta.text in kept for meta in metas(case.pattern) if meta.kind == Kind.SPLICE)


def drops_a_repeat(case: Case) -> bool:
    kept = {meta.text for template in case.templates for meta in metas(template)}
    dropped = [meta.text for meta in metas(case.pattern) if meta.text not in kept]
    return len(dropped) > len(set(dropped))


def check_meet(c: Compiled, form: Term, drawer: Drawer) -> None:
    a, b = drawer.around(form), drawer.around(form)
    both = c.meet(a, b)
    for probe in (form, drawer.near(form), *map(drawer.member, (a, b, *both[:2]))):
        if in_any(both, probe) != (holds(a, probe) and holds(b, probe)):
            law = "x must be in the intersection of X and Y exactly when it is in both"
            raise BrokenLaw(law, x=probe, X=a, Y=b, intersection=both)


def check_feature(c: Compiled, text: str, clauses: Sequence[Case], drawer: Drawer) -> None:
    """The classes of one value and of all others cover a set, and a value of a set is all of it."""
    tables = c.native.tables
    row = tables.features[text]
    first = tables.arrays["features"][row][0]
    numbers = tables.arrays["feature_cases"][first : first + len(clauses)]
    form = drawer.instance(drawer.one_of(clauses))
    outline = drawer.around(form)
    shared = c.call("run_feature", [row], [outline])
    chosen = reference.feature_value(clauses, form) or UNIT
    classes = [
        [
            part
            for number, clause in zip(numbers, clauses, strict=True)
            for inverse in c.up(number, Division(clause, 1), [values])
            for part in c.meet(outline, inverse)
        ]
        for values in (chosen, hole(atoms=[chosen]))
    ]
    is_loose = any(repeats_a_part(case) or has_inner_rest(case.pattern) for case in clauses)
    for probe in (form, drawer.near(form), drawer.member(outline)):
        value = reference.feature_value(clauses, probe) or UNIT
        if c.call("run_feature", [row], [probe]) != value:
            raise BrokenLaw("the C must give the value that the clauses say", form=probe)
        inside = holds(outline, probe)
        if inside and shared is not None and shared != value:
            raise BrokenLaw("a set's value must be that of all its forms", form=probe, set=outline)
        values = {result for clause in clauses for (result,) in reference.run(clause, probe)}
        expected = [inside and chosen in values, inside and bool(values - {chosen})]
        found = [in_any(sets, probe) for sets in classes]
        if found != expected and (not is_loose or found < expected):
            raise BrokenLaw("the classes must divide a set by value", form=probe, set=outline)
