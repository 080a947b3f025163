"""Gives rules a variant for each choice of the defaults that a sentence may leave unsaid."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from gsgdsl.language.cases import FREE, Case, make_case
from gsgdsl.language.schemas import Path, bags_in, label_of, part_at
from gsgdsl.language.spec import Rule, Spec
from gsgrt.base.errors import Diagnostic
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term, parts

MAX_VARIANTS = 500

Added = tuple[tuple[Term, Term], ...]  # heads, each with a member


class Share(Enum):
    """What a category's form is of the plain bags that a head holds."""

    ONE = auto()
    PART = auto()  # some of the members of one
    SEVERAL = auto()  # in a JSON array


class Use(NamedTuple):
    holder: Term  # a JSON key, BRACES for the whole form, or UNIT for anything else
    share: Share


ELSEWHERE = Use(UNIT, Share.PART)


def places_in(term: Term, use: Use) -> Iterator[tuple[Term, Use, Use]]:
    """Each part of a JSON pattern, with its own use and that of a bag of some of its members."""
    if term.kind not in (Kind.APPLY, Kind.BAG):
        yield term, use, ELSEWHERE
        return
    head = term.kids[0]
    if head == BRACES and use.share != Share.SEVERAL:
        inner, some = ELSEWHERE, Use(use.holder, Share.PART)
    else:
        is_array = head in (BRACES, BRACKETS)
        holder = head if not is_array else UNIT if use.holder == BRACES else use.holder
        inner, some = (
            Use(holder if holder.is_atom else UNIT, s) for s in (Share.ONE, Share.SEVERAL)
        )
    yield term, use, some
    for kid in term.kids[1:]:
        yield from places_in(kid, inner)


def use_of(template: Term, pattern: Term, parent: Use, is_json: bool) -> Use:
    if template == pattern:
        return parent
    is_plain = template.kids[:1] in ((BRACES,), (BRACKETS,))
    for part, own, some in places_in(pattern, parent) if is_json else ():
        if part == template:
            # A rule that spells out the bag gives it the defaults itself.
            return some if template.kids[:1] == (BRACES,) else own
        if is_plain and template.kids[1:] and set(template.kids[1:]) <= set(part.kids[1:]):
            return some
    return ELSEWHERE


def plain_holders(spec: Spec) -> dict[str, Term]:
    """The head whose defaults a category's own plain bag takes, for those that have one.

    That is so if the category can give a whole form, or if it serves one JSON key alone.
    """
    is_json = spec.notation.name == "json"
    uses: dict[str, set[Use]] = {name: set() for name in spec.categories}
    waiting = [(spec.start, Use(BRACES, Share.ONE))]
    while waiting:
        name, use = waiting.pop()
        if name not in uses or use in uses[name]:
            continue
        uses[name].add(use)
        for rule in spec.categories[name].rules:
            for case in rule.cases:
                for child, template in zip(rule.categories, case.templates, strict=True):
                    passed = use_of(template, case.pattern, use, is_json)
                    is_built = template == case.pattern and template.kids[:1] == (BRACES,)
                    if is_built and use.share == Share.ONE:
                        passed = Use(use.holder, Share.PART)
                    waiting.append((child, passed))
    found = {}
    for name, own in uses.items():
        holders = {use.holder for use in own}
        if Use(BRACES, Share.ONE) in own:
            found[name] = BRACES
        elif len(holders) == 1 and any(use.share == Share.ONE for use in own):
            found[name] = holders.pop()
    return found


def with_members(term: Term, path: Path, members: tuple[Term, ...]) -> Term:
    if not path:
        return term.with_kids((*term.kids, *members))
    index, kids = path[0], term.kids
    return term.with_kids(
        (*kids[:index], with_members(kids[index], path[1:], members), *kids[index + 1 :])
    )


def fixed(term: Term, meta: Term, value: Term) -> Term:
    if (term.kind, term.text) == (Kind.META, meta.text):
        return value
    return term.with_kids(fixed(kid, meta, value) for kid in term.kids)


def built_bags(case: Case, own: Term, is_json: bool) -> Iterator[tuple[Path, Term]]:
    """The bags of the pattern that can take defaults. `own` holds a plain one at the top."""
    for path, holder in bags_in(case.pattern, BRACES, is_json):
        if holder == BRACES:
            yield from [] if path else [(path, own)]
            continue
        # A child that gets such a bag builds it, and its own rules have the defaults.
        inner = (p for term in case.templates for p in parts(term) if p.kind == Kind.BAG)
        if is_json or all(part.kids[0] != holder for part in inner):
            yield path, holder


def with_defaults(
    spec: Spec, case: Case, bags: Sequence[tuple[Path, Term]]
) -> Iterator[tuple[Case, Added]]:
    """The case with each choice of defaults in these bags. Its $parts keep their names."""
    if not bags:
        yield case, ()
        return
    (path, holder), *others = bags
    yield from with_defaults(spec, case, others)
    labels = set(map(label_of, part_at(case.pattern, path).kids[1:]))
    for head, schema in spec.schemas.items():
        is_open = holder.kind == Kind.META and case.domains.get(holder.text, FREE).holds(head)
        if holder != head and not (is_open and head != BRACES):
            continue
        unsaid = [member for member in schema.defaults if label_of(member) not in labels]
        later = [(at, head if other == holder else other) for at, other in others]
        for count in range(1, len(unsaid) + 1):
            for members in itertools.combinations(unsaid, count):
                terms = [with_members(case.pattern, path, members), *case.templates]
                pattern, *templates = (fixed(t, holder, head) if is_open else t for t in terms)
                fuller = Case(pattern, tuple(templates), case.guards)
                for made, added in with_defaults(spec, fuller, later):
                    yield made, (*((head, member) for member in members), *added)


def default_variants(spec: Spec, rule: Rule, own: Term) -> list[Rule]:
    """It stops when it has one too many."""
    found: dict[Added, dict[Case, None]] = {}
    for case in rule.cases:
        bags = list(built_bags(case, own, spec.notation.name == "json"))
        for made, added in itertools.islice(with_defaults(spec, case, bags), 1, MAX_VARIANTS + 2):
            found.setdefault(added, {})[make_case(made.pattern, made.templates, made.domains)] = (
                None
            )
    return [
        replace(
            rule,
            cases=list(cases),
            text=f"{rule.text}, with {', '.join(show(member) for _, member in added)} by default",
            key=(rule.key, added),
            defaults=added,
        )
        for added, cases in found.items()
    ]


def add_defaults(spec: Spec) -> list[Diagnostic]:
    """Gives the errors."""
    if not any(schema.defaults for schema in spec.schemas.values()):
        return []
    holders, problems = plain_holders(spec), []
    for name, category in spec.categories.items():
        added: list[Rule] = []
        for rule in category.rules:
            added += (variants := default_variants(spec, rule, holders.get(name, UNIT)))
            if sum(len(variant.cases) for variant in variants) > MAX_VARIANTS:
                message = f"with its defaults, the rule has more than {MAX_VARIANTS} variants"
                problems.append(Diagnostic(rule.place, message, "give each bag a rule of its own"))
        order = {key: n for n, key in enumerate(dict.fromkeys(rule.key for rule in added))}
        category.rules += sorted(added, key=lambda rule: order[rule.key])
    return problems
