"""Builds patterns. They are terms, in which a META is a `$part` and a SPLICE is a `...$rest`."""

from __future__ import annotations

from gsgdsl.language.patterns import MAX_BINDERS, MAX_ITEMS
from gsgdsl.language.syntax.parse import MAX_NESTING
from gsgrt.forms.terms import BRACES, Kind, Term, lambda_, name

MOST_DEPTH = MAX_NESTING // 2 - 3  # a head takes two levels of syntax, and the rule a few
ANYTHING, OTHERS = Term(Kind.META, "_"), Term(Kind.SPLICE)  # `_` and `...`
NIL = name("nil")  # the form of a phrase that says no part of its parent's


def part(label: str, *variables: Term) -> Term:
    return Term(Kind.META, f"${label}", variables)


def rest(label: str, *variables: Term) -> Term:
    return Term(Kind.SPLICE, f"${label}", variables)


def nth_label(letters: str, number: int) -> str:
    return f"{letters[number % len(letters)]}{number // len(letters) or ''}"


def braces(*members: Term, head: Term = BRACES) -> Term:
    """A bag whose members stay in this order."""
    return Term(Kind.BAG, kids=(head, *members))


def under_binders(count: int, body: Term) -> Term:
    for _ in range(count):
        body = lambda_(body)
    return body


def replaced(pattern: Term, old: Term, new: Term) -> Term:
    if pattern == old:
        return new
    return pattern.with_kids(replaced(kid, old, new) for kid in pattern.kids)


def is_within_limits(pattern: Term, depth: int = 0, binders: int = 0) -> bool:
    """Whether the compiler can read it."""
    binders += pattern.kind == Kind.LAMBDA
    if depth > MOST_DEPTH or binders > MAX_BINDERS or len(pattern.kids) > MAX_ITEMS + 1:
        return False
    return all(is_within_limits(kid, depth + 1, binders) for kid in pattern.kids)
