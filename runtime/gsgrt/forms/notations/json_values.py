"""JSON. An object is a bag of `key(value)`, and an array is `[...]`.

The array under an unordered key is a bag with that head: `key{...}`.
"""

from __future__ import annotations

import json

from gsgrt.base import limits
from gsgrt.forms.notations.base import FormError, Notation, check_depth
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, bag, name

KEYWORDS = ("true", "false", "null")


def number(text: str) -> Term:
    return Term(Kind.NUMBER, text)


def refuse(text: str) -> Term:
    raise FormError(f"not JSON: {text}")


def to_term(value: object, depth: int, unordered: list[str]) -> Term:
    check_depth(depth)
    if isinstance(value, Term):
        return value
    if isinstance(value, str):
        return Term(Kind.STRING, value)
    if isinstance(value, list):
        return apply(BRACKETS, *[to_term(item, depth + 1, unordered) for item in value])
    if isinstance(value, dict):
        return bag(BRACES, [to_field(*item, depth + 2, unordered) for item in value.items()])
    return name(json.dumps(value))


def to_field(key: str, value: object, depth: int, unordered: list[str]) -> Term:
    term = to_term(value, depth, unordered)
    is_bag = key in unordered and isinstance(value, list)
    return bag(name(key), term.kids[1:]) if is_bag else apply(name(key), term)


class JsonNotation(Notation):
    def read(self, text: str) -> Term:
        try:
            return to_term(
                json.loads(text, parse_int=number, parse_float=number, parse_constant=refuse),
                0,
                self.spec.unordered,
            )
        except json.JSONDecodeError as problem:
            raise FormError(f"not JSON: {problem.msg}", problem.pos) from None
        except RecursionError:
            raise FormError(limits.DEPTH.refusal("the form")) from None

    def write(self, form: Term) -> str:
        if form.kind == Kind.NUMBER or (form.kind == Kind.NAME and form.text in KEYWORDS):
            return form.text
        if form.kind not in (Kind.APPLY, Kind.BAG):
            return json.dumps(form.text, ensure_ascii=False)
        head, *arguments = form.kids
        if head == BRACES:
            return "{" + ", ".join(map(self.write_field, arguments)) + "}"
        if head == BRACKETS:
            return "[" + ", ".join(map(self.write, arguments)) + "]"
        return "{" + self.write_field(form) + "}"

    def write_field(self, field: Term) -> str:
        key, *values = field.kids or (field, name("null"))
        value = (
            values[0] if len(values) == 1 and field.kind != Kind.BAG else apply(BRACKETS, *values)
        )
        return f"{json.dumps(key.text, ensure_ascii=False)}: {self.write(value)}"
