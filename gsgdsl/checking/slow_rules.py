"""Names the rule to blame for a slow search, and its cure."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gsgdsl.codegen.lower import Lowering
from gsgdsl.language.cases import FREE
from gsgdsl.language.spec import Rule, Spec
from gsgdsl.language.validate import marked, unsaid_metas
from gsgdsl.toolchain.passes import front_end
from gsgrt.base.errors import Diagnostic, Place
from gsgrt.engine.tables import Sources
from gsgrt.engine.workload import FOR_FORMS, FOR_HOLES, SLOW_STEPS, Workload
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import COMPOUNDS, Kind, parts

LEAST_SLOW, SLOW_SHARE = 3, 0.1  # of the sentences
HOLES_SHARE = 0.25  # of the steps, past which a hole is to blame, wherever its rule is


class Written(NamedTuple):
    """A rule's busiest variant, with the steps that all of them took."""

    category: str
    rule: Rule
    steps: float


def busiest_rules(lowering: Lowering, work: Counter[int]) -> list[Written]:
    """A prefix or a repetition works for the rules that use it, in proportion to their own work."""
    steps, users = [step for step, _ in lowering.steps], defaultdict[int, list[int]](list)
    for number, step in enumerate(steps):
        users[step.left].append(number)
        users[step.right].append(number)
    written = {n: (c.name, rule) for n, (c, rule) in lowering.rules.items() if not c.is_made}

    def served(number: int, seen: set[int]) -> Iterator[int]:
        if number in written:
            yield number
        elif (parent := steps[number].parent) not in seen:
            seen.add(parent)
            yield from (own for user in users[parent] for own in served(user, seen))

    owed = dict.fromkeys(written, 0.0)
    for number in (number for number in work if number >= 0):
        shares = {own: work[own] + 1 for own in served(number, set())}
        total = sum(shares.values())
        for own, share in shares.items():
            owed[own] += work[number] * share / total
    by_place: dict[Place, Written] = {}
    for number in sorted(owed, key=lambda number: -owed[number]):
        category, rule = written[number]
        first = by_place.get(rule.place, Written(category, rule, 0))
        by_place[rule.place] = first._replace(steps=first.steps + owed[number])
    return sorted(by_place.values(), key=lambda one: -one.steps)


def hole_in(one: Written, blind: set[str]) -> tuple[int, str]:
    """Its worst hole, 1 for an atom and 2 for any form, with its pattern. A list is no hole."""
    holes = (
        (1 + bool(domain.sorts & COMPOUNDS and not is_head), show(marked(case.pattern, meta.text)))
        for case in (case for case in one.rule.cases if case.pattern.kids)
        for meta in unsaid_metas(one.rule, case, blind)
        if not (domain := case.domains.get(meta.text, FREE)).only
        for is_head in [any(part.kids[:1] == (meta,) for part in parts(case.pattern))]
    )
    return max(holes, key=lambda hole: hole[0], default=(0, ""))


def recurses_over_bag(one: Written) -> bool:
    """Whether the rule gives a bag's rest back to its own category."""
    return any(
        child == one.category and part.kind == Kind.BAG and kid.kind == Kind.SPLICE
        for case in one.rule.cases
        for child, template in zip(one.rule.categories, case.templates, strict=True)
        for part in parts(template)
        for kid in part.kids
    )


def blame(spec: Spec, work: Counter[int]) -> tuple[Written, str, str] | None:
    """The rule, what it does, and the cure."""
    lowering = Lowering(spec)
    lowering.add_categories()
    if not (rules := busiest_rules(lowering, work)):
        return None
    busiest, total = rules[0], work.total()
    filling = work[FOR_HOLES] + work[FOR_FORMS] * bool(work[FOR_HOLES])
    # A hole's fillings multiply the work of the rule above it, unless that has its own fault.
    others = total - busiest.steps * (not recurses_over_bag(busiest))
    fills_holes = filling > HOLES_SHARE * others
    suspects = [one for one in rules if one.steps and fills_holes] or [busiest]
    holes = ((*hole_in(one, lowering.blind), one) for one in suspects)
    size, shown, holed = max(holes, key=lambda hole: hole[0])
    if size + fills_holes > 1:
        cure = (
            "give that part to a child, such as a preterminal that is `given` it, "
            "or list what it can be in a guard: `if $x is (a, b)`"
        )
        return holed, f"leaves a hole at ? in {shown}, which is filled by trial", cure
    share = f"takes {busiest.steps / total:.0%} of their steps"
    if recurses_over_bag(busiest):
        cure = "repeat a child, as in `Member:$rest+`, and say what the bag holds in a `schema`"
        return busiest, f"builds a bag by recursion, and {share}", cure
    if spec.beam:
        return busiest, share, f"make it less ambiguous, or lower `beam {spec.beam}`"
    return busiest, share, "make it less ambiguous, or add `beam 20`, which gives up exactness"


def slow_search(sources: Sources, load: Workload) -> Diagnostic | None:
    """A warning, if many of the sentences were slow."""
    if load.slow < max(LEAST_SLOW, SLOW_SHARE * load.sentences):
        return None
    if not (blamed := blame(front_end(sources)[0], load.steps)):
        return None
    (category, rule, _), fault, cure = blamed
    message = (
        f"the search is slow: {load.slow} of {load.sentences} held-out sentences took over "
        f"{SLOW_STEPS:,} steps. The rule `{category} -> {rule.text}` {fault}"
    )
    return Diagnostic(rule.place, message, cure, "warning")
