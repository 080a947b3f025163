"""Writes any term the way that a grammar's patterns are written."""

from __future__ import annotations

import re

from gsgrt.forms.notations.operators import quote
from gsgrt.forms.terms import ANY, BRACES, BRACKETS, ONLY, Kind, Term

SORT_NAMES = ("name", "number", "string", "compound")


def variable_name(depth: int) -> str:
    return "xyzuvw"[depth % 6] + str(depth // 6 or "")


def show_hole(term: Term, depth: int) -> str:
    """`?`, with any limits on its sorts, its atoms and its variables."""
    sorts = [text for bit, text in enumerate(SORT_NAMES) if term.value >> bit & 1]
    limits = ["|".join(sorts)] * (term.kind == Kind.HOLE and term.value not in (ANY, ONLY | 7))
    if term.kids:
        limits.append(("in " if term.value & ONLY else "not ") + " ".join(map(show, term.kids)))
    used = [variable_name(depth - 1 - index) for index in range(depth) if term.may >> index & 1]
    text = "?" if term.kind == Kind.HOLE else "..."
    return text + f"<{', '.join(limits)}>" * bool(limits) + f"[{', '.join(used)}]" * bool(used)


def show(term: Term, depth: int = 0) -> str:
    if term.kind == Kind.NAME and not re.fullmatch(r"[^\W\dA-Z_]\w*", term.text):
        return quote(term.text, "'")
    if term.is_atom:
        return quote(term.text, '"') if term.kind == Kind.STRING else term.text
    if term.kind == Kind.VARIABLE:
        return variable_name(depth - 1 - term.value)
    if term.kind == Kind.LAMBDA:
        return f"\\{variable_name(depth)}. {show(term.kids[0], depth + 1)}"
    if term.kind in (Kind.HOLE, Kind.REST):
        return show_hole(term, depth)
    if term.kind >= Kind.META:
        return "_" if term.kind == Kind.META else "..."
    if not term.kids:
        return "-"
    head, inner = term.kids[0], ", ".join(show(kid, depth) for kid in term.kids[1:])
    if term.kind == Kind.BAG:
        return show(head) * (head != BRACES) + "{" + inner + "}"
    return f"[{inner}]" if head == BRACKETS else f"{show(head)}({inner})"
