"""Reads schemas, and finds the bags of a pattern that they are for."""

from __future__ import annotations

from collections.abc import Iterator

from gsgdsl.language.patterns import PatternReader, read_atom, read_form
from gsgdsl.language.spec import Limit, Schema
from gsgdsl.language.syntax.parse import Node
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, bag

MANY = 1000
COUNTS = {None: (1, 1), "?": (0, 1), "+": (1, MANY), "*": (0, MANY)}
MAX_DEFAULTS = 6

Path = tuple[int, ...]


def labelled(label: Term, value: Term, notation: NotationSpec) -> Term:
    """The member with this label and value, as the notation reads it."""
    if label.text in notation.unordered and notation.name != "json":
        return bag(label, [value])
    if label.text in notation.unordered and value.kids[:1] == (BRACKETS,):
        return bag(label, value.kids[1:])
    return apply(label, value)


def read_limit(reader: PatternReader, node: Node, notation: NotationSpec) -> Limit:
    names, sign, distinct, default = node.children
    labels, error = list(map(read_atom, names.children)), reader.statement.error
    limit = Limit(labels, *COUNTS[sign], bool(distinct))
    if not labels and limit.least:
        raise error(node, "`_` stands for each label that is not listed", "write `_?` or `_*`")
    if notation.name == "json" and len(labels) == 1 and limit.most > 1:
        hint = f"leave out the {sign}; the key's value can be an array"
        raise error(node, "an object has each key at most once", hint)
    if default:
        if len(labels) != 1:
            raise error(default, "a default needs one label to be the value of")
        if limit.most > 1:
            message = "a default is for a label that comes at most once"
            raise error(default, message, f"leave out the {sign}")
        limit.default = labelled(labels[0], read_form(reader, default.children[0]), notation)
    return limit


def read_schema(reader: PatternReader, nodes: list[Node], notation: NotationSpec) -> Schema:
    schema, seen = Schema([], Limit([], 0, 0), reader.statement.place()), set[str]()
    for node in nodes:
        limit = read_limit(reader, node, notation)
        for label in list(map(show, limit.labels)) or ["_"]:
            if label in seen:
                raise reader.statement.error(node, f"the schema lists {label} twice")
            seen.add(label)
        if limit.labels:
            schema.limits.append(limit)
        else:
            schema.others = limit
    if len(schema.defaults) > MAX_DEFAULTS:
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
