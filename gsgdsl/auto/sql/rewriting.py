"""Says each training query in the plainest way that gives the same rows.

People write one question in several ways, such as a join or `IN`, and no word tells which. Left
as they are, those ways would split the evidence. The database checks every change.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gsgdsl.auto.sql.pieces import FIRST
from gsgdsl.auto.sql.schema import shown_column
from gsgrt.databases.database import Database
from gsgrt.databases.driver import Budget
from gsgrt.forms.notations import as_read
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    EXTREMES,
    SHOWS,
    STAR,
    head_of,
    is_column,
    is_correlated,
    is_join,
    is_select,
    mapped,
    members_with,
    node,
    select,
    source_of,
    sources_in,
)
from gsgrt.forms.terms import Term, name, parts
from gsgrt.inputs.corpus import Example, form_of

STEPS = 25_000_000  # for each query: about half a second


def as_extreme(member: Term) -> Term | None:
    """`ORDER BY x DESC LIMIT 1` is the rows with the greatest x, but for ties."""
    if head_of(member) != ARRANGE or member.kids[2:] != (FIRST,):
        return None
    _, key, *others = member.kids[1].kids
    if others or head_of(key) not in ("asc", "desc") or not is_column(key.kids[1]):
        return None
    return node("max" if head_of(key) == "desc" else "min", key.kids[1])


def recounted(term: Term) -> Term:
    """With DISTINCT in each COUNT that lacks it, and out of each that has it."""
    if head_of(term) != "count" or term.kids[1] == STAR:
        return mapped(term, recounted)
    counted = term.kids[1]
    return node(
        "count", counted.kids[1] if head_of(counted) == "unique" else node("unique", counted)
    )


def counting_rows(term: Term) -> Term:
    return node("count", STAR) if head_of(term) == "count" else mapped(term, counting_rows)


def first_uses(term: Term) -> Term:
    if is_column(term):
        source, _, column = term.text.partition(".")
        return name(f"{source.partition('#')[0] or source}.{column}")
    return term if is_select(term) else mapped(term, first_uses)


def nested(members: set[Term], root: str) -> set[Term] | None:
    """The root's own members, with `IN` for each table that is joined to it."""
    outer = {m for m in members if sources_in([m]) <= {root}}
    joins = {m for m in members if is_join(m) and root in sources_in([m])}
    rest = members - outer - joins
    outer = set(map(first_uses, outer))
    for join in sorted(joins):
        here, there = sorted(join.kids[1:], key=lambda column: source_of(column) != root)
        reached = {source_of(there)}
        while more := sources_in(m for m in rest if sources_in([m]) & reached) - reached:
            reached |= more
        taken = {m for m in rest if sources_in([m]) & reached}
        if root in reached or not (
            inner := nested(taken | {node("show", there)}, source_of(there))
        ):
            return None
        outer.add(node("in", first_uses(here), select(inner)))
        rest -= taken
    return None if rest else outer


class Rewriter:
    def __init__(self, notation: SqlNotation, forms: Sequence[Term], database: Database) -> None:
        self.notation, self.database = notation, database
        queries = [part for form in forms for part in parts(form) if is_select(part)]
        self.uses = Counter(member for query in queries for member in query.kids[1:])
        extremes = sum(n for member, n in self.uses.items() if head_of(member) in EXTREMES)
        self.likes_extremes = extremes > sum(n for m, n in self.uses.items() if as_extreme(m))

    def of_member(self, member: Term) -> Iterator[set[Term]]:
        """What could stand in its place."""
        head = head_of(member)
        if self.likes_extremes and (extreme := as_extreme(member)):
            yield {extreme}
        if head in SHOWS:
            others = node(SHOWS[head == "show"], *member.kids[1:]), recounted(member)
            yield from ({other} for other in others if self.uses[other] > self.uses[member])
        if head == ARRANGE:
            yield {counting_rows(member)}
        if head in ("=", "in") and is_select(inner := member.kids[2]):
            column, (shown,) = member.kids[1], members_with(inner, SHOWS)
            conditions = set(inner.kids[1:]) - {shown}
            if shown.kids[1:] == (column,):
                yield conditions
            if shown.kids[1:] in [(node(extreme, column),) for extreme in EXTREMES]:
                yield conditions | {shown.kids[1]}
            if head == "=" and shown_column(inner):
                yield {node("in", column, inner)}

    def variants(self, term: Term) -> Iterator[Term]:
        """Each has one change, the innermost first."""
        for at, kid in enumerate(term.kids[1:], 1):
            for other in self.variants(kid):
                yield mapped(
                    term.with_kids([*term.kids[:at], other, *term.kids[at + 1 :]]), lambda x: x
                )
        if not is_select(term) or is_correlated(term):
            return
        members = set(term.kids[1:])
        roots = sources_in(members_with(term, SHOWS))
        if (
            len(roots) == 1
            and any(map(is_join, members))
            and not members_with(term, ["left", "full"])
        ):
            unjoined = nested(members.difference(members_with(term, ["from"])), *roots)
            yield from [select(unjoined)] if unjoined else []
        for member in sorted(members):
            yield from (select(members - {member} | variant) for variant in self.of_member(member))

    def plainest(self, form: Term) -> Term:
        """No rows prove nothing."""
        seen, rows = {form}, None
        while True:
            for other in (as_read(self.notation, variant) for variant in self.variants(form)):
                if other and other not in seen:
                    seen.add(other)
                    rows = rows or self.database._result(self.notation, form, Budget(STEPS))
                    if not rows or rows <= {(None,), (0,)}:
                        return form
                    if self.database._result(self.notation, other, Budget(STEPS)) == rows:
                        form = other
                        break
            else:
                return form


def rewritten(
    examples: Sequence[Example], notation: SqlNotation, database: Database
) -> list[Example]:
    forms = [form_of(example, notation) for example in examples]
    rewriter = Rewriter(notation, forms, database)
    plainest = {form: rewriter.plainest(form) for form in dict.fromkeys(forms)}

    def plainly(example: Example, form: Term) -> Example:
        headers = notation.unfolded(example.logical_form).headers
        return replace(example, logical_form=notation.write(form, headers))

    return [
        e if plainest[form] == form else plainly(e, plainest[form])
        for e, form in zip(examples, forms, strict=True)
    ]
