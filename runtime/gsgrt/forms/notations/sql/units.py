"""What a query does, in units that words can bear on."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from gsgrt.forms.notations.sql.shapes import SHOWS, head_of, is_column, is_query, is_select
from gsgrt.forms.terms import Term, parts


def sketch(term: Term, with_columns: bool) -> str:
    """Without its values and subqueries."""
    if is_query(term):
        return "query"
    if not term.kids:
        return term.text if with_columns and is_column(term) else "_"
    inner = ",".join(sketch(kid, with_columns) for kid in term.kids[1:])
    return f"{'show' if head_of(term) in SHOWS else head_of(term)}({inner})"


def own_columns(term: Term) -> list[str]:
    """Those outside its subqueries."""
    inner = (column for kid in term.kids[1:] if not is_query(kid) for column in own_columns(kid))
    return [term.text] if is_column(term) else list(inner)


def units_of(form: Term) -> Iterator[str]:
    for query in filter(is_query, parts(form)):
        if not is_select(query):
            yield head_of(query)
            continue
        for member in query.kids[1:]:
            role = ("outer " if query is form else "inner ") if head_of(member) in SHOWS else ""
            yield from (role + sketch(member, with_columns) for with_columns in (False, True))
            for table, _, column in (text.partition(".") for text in own_columns(member)):
                yield from (f"table {table}", f"{role}column {column}")


def needless_tests(form: Term) -> int:
    """How often it asks for what it was told, gives one column two values, or looks a column's
    value up in that same column."""
    count = 0
    for query in filter(is_select, parts(form)):
        fixed = [m for m in query.kids[1:] if sketch(m, False) == "=(_,_)"]
        told = [columns for member in fixed if len(columns := own_columns(member)) == 1]
        count += shown_columns(query) in told
        count += sum(a == b for a, b in itertools.combinations(told, 2))
        for member in (m for m in query.kids[1:] if head_of(m) in ("in", "=")):
            subqueries = filter(is_select, member.kids[1:])
            count += sum(own_columns(member) == shown_columns(inner) for inner in subqueries)
    return count


def shown_columns(query: Term) -> list[str]:
    """Those that it shows as they are."""
    shown = (
        kid for member in query.kids[1:] if head_of(member) in SHOWS for kid in member.kids[1:]
    )
    return [kid.text for kid in shown if is_column(kid)]
