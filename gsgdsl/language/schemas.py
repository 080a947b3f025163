"""Reads schemas, and gives rules a variant for each default that a sentence may leave unsaid."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from gsgdsl.language.cases import FREE, Case, make_case
from gsgdsl.language.patterns import PatternReader, read_atom, read_form
from gsgdsl.language.spec import Limit, Rule, Schema, Spec
from gsgdsl.language.syntax.parse import Node
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, parts

MANY = 1000
COUNTS = {None: (1, 1), "?": (0, 1), "+": (1, MANY), "*": (0, MANY)}
MAX_DEFAULTS = 6

Path = tuple[int, ...]


def read_limit(reader: PatternReader, node: Node, is_json: bool) -> Limit:
    names, sign, distinct, default = node.children
    labels, error = list(map(read_atom, names.children)), reader.statement.error
    limit = Limit(labels, *COUNTS[sign], bool(distinct))
    if not labels and limit.least:
        raise error(node, "`_` stands for each label that is not listed", "write `_?` or `_*`")
    if is_json and len(labels) == 1 and limit.most > 1:
        hint = f"leave out the {sign}; the key's value can be an array"
        raise error(node, "an object has each key at most once", hint)
    if default:
        if len(labels) != 1:
            raise error(default, "a default needs one label to be the value of")
        limit.default = apply(labels[0], read_form(reader, default.children[0]))
    return limit


def read_schema(reader: PatternReader, nodes: list[Node], is_json: bool) -> Schema:
    schema, seen = Schema([], Limit([], 0, 0)), set[str]()
    for node in nodes:
        limit = read_limit(reader, node, is_json)
        for label in list(map(show, limit.labels)) or ["_"]:
            if label in seen:
                raise reader.statement.error(node, f"the schema lists {label} twice")
            seen.add(label)
        if limit.labels:
            schema.limits.append(limit)
        else:
            schema.others = limit
    if sum(bool(limit.default) for limit in schema.limits) > MAX_DEFAULTS:
        raise reader.statement.error(None, f"a schema has more than {MAX_DEFAULTS} defaults")
    return schema


def label_of(member: Term) -> Term:
    return member.kids[0] if member.kind in (Kind.APPLY, Kind.BAG) else member


def bags_in(
    term: Term, holder: Term, is_json: bool, path: Path = ()
) -> Iterator[tuple[Path, Term]]:
    """Each bag's place, with the head that names its schema. At the top, the holder is BRACES."""
    head = term.kids[0] if term.kind in (Kind.APPLY, Kind.BAG) else holder
    if term.kind == Kind.BAG and head != BRACES and not is_json:
        yield path, head
    elif term.kind == Kind.BAG and head == BRACES and (is_json or not path):
        yield path, holder
    for index, kid in enumerate(term.kids if term.kind < Kind.META else ()):
        yield from bags_in(kid, holder if head == BRACKETS else head, is_json, (*path, index))


def part_at(term: Term, path: Path) -> Term:
    return part_at(term.kids[path[0]], path[1:]) if path else term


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


def with_defaults(
    case: Case, head: Term, members: tuple[Term, ...], spec: Spec, is_start: bool
) -> Iterator[Case]:
    """The case with these members, which no child says, in a bag of the head that it builds."""
    is_json, labels = spec.notation.name == "json", set(map(label_of, members))
    for path, holder in bags_in(case.pattern, BRACES, is_json):
        bag, terms = part_at(case.pattern, path), [case.pattern, *case.templates]
        is_open = holder.kind == Kind.META and case.domains.get(holder.text, FREE).holds(head)
        if (holder != head and not (is_open and head != BRACES)) or (
            head == BRACES and not is_start
        ):
            continue
        # A child that gets such a bag builds it, and its own rules have the defaults.
        inner = (p for term in case.templates for p in parts(term) if p.kind == Kind.BAG)
        is_passed = not is_json and head != BRACES and any(p.kids[0] == holder for p in inner)
        if is_passed or labels.intersection(map(label_of, bag.kids[1:])):
            continue
        terms[0] = with_members(case.pattern, path, members)
        pattern, *templates = (fixed(term, holder, head) if is_open else term for term in terms)
        yield make_case(pattern, templates, case.domains)


def default_variants(spec: Spec, rule: Rule, is_start: bool) -> Iterator[Rule]:
    for head, schema in spec.schemas.items():
        defaults = [limit.default for limit in schema.limits if limit.default]
        for count in range(1, len(defaults) + 1):
            for members in itertools.combinations(defaults, count):
                made = (with_defaults(case, head, members, spec, is_start) for case in rule.cases)
                if cases := list(dict.fromkeys(itertools.chain(*made))):
                    text = f"{rule.text}, with {', '.join(map(show, members))} by default"
                    key = rule.key, head, members
                    yield replace(rule, cases=cases, text=text, key=key, example=None)


def add_defaults(spec: Spec) -> None:
    """Those of the whole form go to the start's rules, and through any that pass the form on."""
    starts, waiting = set[str](), [spec.start] if spec.start in spec.categories else []
    while waiting:
        starts.add(name := waiting.pop())
        for rule in spec.categories[name].rules:
            for case in rule.cases:
                is_whole = case.pattern.kind == Kind.META
                pairs = zip(rule.categories, case.templates, strict=True)
                waiting += {c for c, form in pairs if is_whole and form == case.pattern} - starts
    for name, category in spec.categories.items():
        added = [
            new for old in category.rules for new in default_variants(spec, old, name in starts)
        ]
        order = {key: n for n, key in enumerate(dict.fromkeys(rule.key for rule in added))}
        category.rules += sorted(added, key=lambda rule: order[rule.key])
