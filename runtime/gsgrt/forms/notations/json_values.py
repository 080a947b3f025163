"""JSON. An object is a bag of `key(value)`, and an array is `[...]`.

The array under an unordered key is a bag with that head: `key{...}`.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator

from gsgrt.base.patterns import regex
from gsgrt.forms.notations.base import FormError, Notation, NotationSpec, TooDeep, check_depth
from gsgrt.forms.terms import (
    APPLY,
    BAG,
    BRACES,
    BRACKETS,
    NAME,
    STRING,
    UNKNOWN,
    Kind,
    Term,
    apply,
    bag,
    canonical,
    name,
    parts,
)

KEYWORDS = ("true", "false", "null")
NUMBER = regex(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")

NO_ITEMS = (name("null"), apply(BRACKETS))

quoted = json.encoder.encode_basestring

Fields = list[tuple[str, object]]


def number(text: str) -> Term:
    return Term(Kind.NUMBER, text)


def refuse(text: str) -> Term:
    raise FormError(f"not JSON: {text}")


def to_term(value: object, depth: int, spec: NotationSpec) -> Term:
    check_depth(depth)
    if isinstance(value, Term):
        return value
    if isinstance(value, str):
        return Term(Kind.STRING, value)
    if isinstance(value, list):
        return apply(BRACKETS, *[to_term(item, depth + 1, spec) for item in value])
    if isinstance(value, dict):
        return bag(
            BRACES, [m for item in value.items() for m in to_members(*item, depth + 2, spec)]
        )
    return name(json.dumps(value))


def to_members(key: str, value: object, depth: int, spec: NotationSpec) -> list[Term]:
    term, is_array = to_term(value, depth, spec), isinstance(value, list)
    if is_array and value and (key in spec.repeated or key in spec.arrays):
        return [apply(name(key), item) for item in term.kids[1:]]
    is_bag = is_array and key in spec.unordered
    return [bag(name(key), term.kids[1:]) if is_bag else apply(name(key), term)]


def one_value_each(fields: Fields) -> dict[str, object]:
    found = dict(fields)
    if len(found) < len(fields) and any(found[key] != value for key, value in fields):
        raise FormError("a key has two values")
    return found


def is_writable(part: Term) -> bool:
    if part.kind == Kind.NUMBER:
        return bool(NUMBER.fullmatch(part.text))
    if part.kind not in (Kind.APPLY, Kind.BAG):
        return part.is_atom
    is_object = part.kind == Kind.BAG and part.kids[0] == BRACES
    lacks_key = is_object and any(k.kind == Kind.BAG and k.kids[0] == BRACES for k in part.kids)
    return part.kids[0].is_atom and not lacks_key


def with_holes(term: Term) -> Term:
    is_hole = term == Term(Kind.STRING, UNKNOWN.text)
    return UNKNOWN if is_hole else term.with_kids(map(with_holes, term.kids))


class JsonNotation(Notation):
    def read(self, text: str) -> Term:
        return self.decode(text, None)

    def decode(self, text: str, to_object: Callable[[Fields], object] | None) -> Term:
        try:
            value = json.loads(
                text,
                parse_int=number,
                parse_float=number,
                parse_constant=refuse,
                object_pairs_hook=to_object,
            )
            return to_term(value, 0, self.spec)
        except json.JSONDecodeError as problem:
            raise FormError(f"not JSON: {problem.msg}", problem.pos) from None
        except RecursionError:
            raise TooDeep from None

    def surely_reads_back(self, form: Term) -> bool:
        kind, text, kids, _, _ = form
        if not kids:
            is_number = kind == Kind.NUMBER and bool(NUMBER.fullmatch(text))
            return kind == STRING or is_number or (kind == NAME and text in KEYWORDS)
        if kind == APPLY and kids[0] == BRACKETS:
            return all(map(self.surely_reads_back, kids[1:]))
        if kind != BAG or kids[0] != BRACES:
            return False
        before = None
        for member in kids[1:]:
            if member.kind != APPLY or len(member.kids) != 2 or (before and member < before):
                return False
            key, value = member.kids
            if key.kind != NAME or key.text in self.spec.unordered:
                return False
            if key.text in self.spec.repeated or key.text in self.spec.arrays:
                if value.kind not in (STRING, Kind.NUMBER):
                    return False
            elif before and before.kids[0] == key:
                return False
            if key in (BRACES, BRACKETS) or (
                value.kind != STRING and not self.surely_reads_back(value)
            ):
                return False
            before = member
        return True

    def read_back(self, form: Term) -> Term:
        """A name is the same as its string, and a field said twice counts once. A set stays one."""
        inside = list(parts(form))
        if not all(map(is_writable, inside)):
            raise FormError("JSON cannot express the form")
        found = self.decode(self.write(form), one_value_each)
        return canonical(with_holes(found)) if UNKNOWN in inside else found

    def write(self, form: Term) -> str:
        if (kind := form.kind) not in (APPLY, BAG):
            is_bare = form.text in KEYWORDS if kind == NAME else kind == Kind.NUMBER
            return form.text if is_bare else quoted(form.text)
        head, *arguments = form.kids
        if head == BRACES:
            has_arrays = self.spec.repeated or self.spec.arrays
            fields = self.gathered(arguments) if has_arrays else arguments
            return "{" + ", ".join(map(self.write_field, fields)) + "}"
        if head == BRACKETS:
            return "[" + ", ".join(map(self.write, arguments)) + "]"
        return "{" + self.write_field(form) + "}"

    def gathered(self, members: list[Term]) -> Iterator[Term]:
        """The members of a repeated key go into one array, in the order that they have."""
        items: dict[Term, list[Term]] = {}
        keys = [*self.spec.repeated, *self.spec.arrays]
        for member in members:
            if member.kind == Kind.APPLY and len(member.kids) == 2 and member.kids[0].text in keys:
                items.setdefault(member.kids[0], []).append(member.kids[1])
        for member in members:
            key = member.kids[0] if member.kind == Kind.APPLY and len(member.kids) == 2 else member
            if key not in items:
                yield member
            elif own := items[key]:
                said, items[key] = [item for item in own if item not in NO_ITEMS], []
                is_single = len(said) == 1 and said[0].kids[:1] != (BRACKETS,)
                is_bare = not said or (is_single and key.text in self.spec.repeated)
                yield apply(key, (said or own)[0] if is_bare else apply(BRACKETS, *said))

    def identity(self, written: str) -> str:
        return self.write(self.read(written)) if self.spec.repeated or self.spec.arrays else written

    def write_field(self, field: Term) -> str:
        key, *values = field.kids or (field, name("null"))
        value = (
            values[0] if len(values) == 1 and field.kind != Kind.BAG else apply(BRACKETS, *values)
        )
        return f"{quoted(key.text)}: {self.write(value)}"
