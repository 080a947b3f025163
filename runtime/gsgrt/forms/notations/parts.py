"""Writes a part of a form for people to read, as near to the corpus's notation as it can be.

Rules divide a form into parts that no corpus has on their own: a function of a variable, or some
members of a bag. So a part's text need not read back.
"""

from __future__ import annotations

from gsgrt.forms.notations.base import Notation
from gsgrt.forms.notations.json_values import JsonNotation, is_writable
from gsgrt.forms.notations.operators import COMMA, TermNotation
from gsgrt.forms.notations.patterns import show, variable_name
from gsgrt.forms.notations.prolog import PrologNotation, variable_names
from gsgrt.forms.notations.sexpr import SexprNotation
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.printing import CLAUSES, Printer
from gsgrt.forms.notations.sql.shapes import ARRANGE, SHOWS, head_of, is_query, is_select
from gsgrt.forms.notations.top import INTENT, SLOT, TopNotation
from gsgrt.forms.terms import BRACES, Kind, Term, name, parts


def verbatim(text: str) -> Term:
    """Notations of terms write a variable's text as it stands."""
    return Term(Kind.VARIABLE, text)


def is_braced(term: Term) -> bool:
    return term.kind == Kind.BAG and term.kids[0] == BRACES


def prolog_part(notation: PrologNotation, part: Term) -> str:
    """A function is `A^Goal`, as in `setof`."""

    def with_carets(term: Term) -> Term:
        term = term.with_kids(map(with_carets, term.kids))
        if len(term.kids) == 3 and term.kids[0] == name("^"):
            return verbatim("^".join(notation.write_within(kid, 0) for kid in term.kids[1:]))
        return term

    flat = notation.flatten(part, [], variable_names())
    return TermNotation.write(notation, with_carets(flat))


def term_part(notation: TermNotation, part: Term, depth: int = 0) -> Term:
    """Functions and bare bags are as in patterns, with the notation's own terms inside."""
    if part.kind == Kind.VARIABLE:
        return verbatim(show(part, depth))
    inner = part.with_kids(
        term_part(notation, kid, depth + (part.kind == Kind.LAMBDA)) for kid in part.kids
    )
    if part.kind == Kind.LAMBDA:
        return verbatim(f"\\{variable_name(depth)}. {notation.write(inner.kids[0])}")
    if is_braced(part):
        members = (notation.write_within(kid, COMMA - 1) for kid in inner.kids[1:])
        return verbatim("{" + ", ".join(members) + "}")
    return inner


def top_part(notation: TopNotation, part: Term) -> str:
    if is_braced(part):
        return " ".join(top_part(notation, member) for member in part.kids[1:]) or show(part)
    is_labelled = all(
        own.kids[0].text.startswith((INTENT, SLOT)) for own in parts(part) if own.kids
    )
    return notation.write(part) if is_labelled else show(part)


class Qualifiers(dict[str, str]):
    """With no FROM to go by, each column has its source before it."""

    def __missing__(self, source: str) -> str:
        return source.replace("#", "_") + "."


def sql_part(notation: SqlNotation, part: Term) -> str:
    """Some members of a SELECT are written as its clauses, with no FROM."""
    printer, scopes = Printer(notation.dialect, notation.spellings), [Qualifiers()]
    head = head_of(part)
    if not part.kids and "." not in part.text:
        return notation.write(part)
    if is_query(part) and (not is_select(part) or set(map(head_of, part.kids)) & set(SHOWS)):
        return notation.write(part)
    if is_select(part) or is_braced(part):
        members = part.kids[1:]
        clauses = [[m for m in members if head_of(m) in heads] for heads in (SHOWS, [ARRANGE])]
        tests = [m for m in members if head_of(m) not in (*SHOWS, ARRANGE)]
        first, last = ([sql_part(notation, m) for m in own] for own in clauses)
        where = " AND ".join(sql_part(notation, test) for test in tests)
        where = "WHERE " * bool(where and (first or last)) + where
        return " ".join(filter(None, (*first, where, *last))) or show(part)
    if head == ARRANGE:
        return " ".join(sql_part(notation, clause) for clause in part.kids[1:])
    if word := {"show": "SELECT", "distinct": "SELECT DISTINCT", **CLAUSES}.get(head):
        return f"{word} {', '.join(sql_part(notation, kid) for kid in part.kids[1:])}"
    unfolded = [notation.folder.unfold(kid) if is_query(kid) else kid for kid in part.kids]
    return printer.value(part.with_kids(unfolded), scopes)


def write_part(notation: Notation, part: Term) -> str:
    """What the notation has no way to write is written as in patterns."""
    inside = list(parts(part))
    if any(own.kind > Kind.BAG for own in inside):
        return show(part)
    has_variables = any(own.kind in (Kind.LAMBDA, Kind.VARIABLE) for own in inside)
    try:
        if isinstance(notation, PrologNotation):
            return prolog_part(notation, part)
        if isinstance(notation, TermNotation):
            return notation.write(term_part(notation, part))
        if isinstance(notation, SexprNotation):
            if is_braced(part) and not notation.spec.conjunction:
                return "{" + " ".join(write_part(notation, kid) for kid in part.kids[1:]) + "}"
            return notation.write(part)
        if isinstance(notation, JsonNotation) and all(map(is_writable, inside)):
            return notation.write(part)
        if isinstance(notation, TopNotation) and not has_variables:
            return top_part(notation, part)
        if isinstance(notation, SqlNotation) and not has_variables:
            return sql_part(notation, part)
    except (LookupError, ValueError):  # such as a free variable, or a shape that is no SQL
        pass
    return show(part)
