"""Takes out of a query what no sentence says, and puts it back.

That is the tables and joins that its columns imply, and the repeated conditions in
`x = (SELECT MAX(x) ...)`.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable

from gsgrt.forms.notations.base import FormError
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    EXTREMES,
    SHOWS,
    SOURCES,
    columns_in,
    compared,
    head_of,
    is_correlated,
    is_select,
    mapped,
    members_with,
    node,
    select,
    source_of,
    sources_in,
    table_of,
)
from gsgrt.forms.terms import Term, name


def filters(members: Iterable[Term]) -> set[Term]:
    """The members that say which rows there are."""
    return {member for member in members if head_of(member) not in (*SHOWS, ARRANGE)}


def extreme_among(rows: set[Term], extreme: Term) -> Term:
    return node("=", extreme.kids[1], select([node("show", extreme), *rows]))


def with_extreme_folded(members: set[Term]) -> set[Term]:
    for member in sorted(members):
        if head_of(member) == "=" and is_select(member.kids[2]) and not is_correlated(member):
            for extreme in (node(head, member.kids[1]) for head in EXTREMES):
                if member == extreme_among(filters(members - {member}), extreme):
                    return members - {member} | {extreme}
    return members


def has_columns(source: Term, members: set[Term]) -> bool:
    """Whether a subquery shows all the columns that the members take from it."""
    own, query = source.kids[1].text, source.kids[-1]
    if table_of(own) or not is_select(query):
        return True
    shown = [item for member in members_with(query, SHOWS) for item in member.kids[1:]]
    offered = {f"{own}.*", *(f"{own}.c{place + 1}" for place in range(len(shown)))}
    used = {c.text for member in members for c in columns_in(member) if source_of(c) == own}
    return used <= offered or any(item.text.endswith("*") for item in shown)


class Folder:
    def __init__(self, joins: Iterable[Iterable[str]]) -> None:
        self.links = defaultdict[str, dict[str, set[Term]]](dict)
        for a, b in (map(name, pair) for pair in joins):
            for here, there in ((a, b), (b, a)):
                own = self.links[source_of(here)].setdefault(source_of(there), set())
                own.add(compared("=", a, b))

    def paths(self, starts: Iterable[str]) -> dict[str, list[str]]:
        """A shortest way to each table that joins can reach, nearest first."""
        found = {start: [start] for start in sorted(starts)}
        for table in (waiting := list(found)):  # which grows
            for other in sorted(self.links.get(table, {}).keys() - found.keys()):
                found[other] = [*found[table], other]
                waiting.append(other)
        return found

    def with_sources(self, members: set[Term]) -> set[Term]:
        """A form with several sources, or any but a plain table, lists them all."""
        listed = [member for member in members if head_of(member) in SOURCES]
        wanted = sources_in(members) | {member.kids[1].text for member in listed}
        if len(listed) > 1 or any(member.kids[2:] for member in listed):
            if len(wanted) > len(listed) or not all(has_columns(m, members) for m in listed):
                raise FormError("a column's table is not in the query")
            return members
        if any(table_of(source) != source for source in wanted):
            raise FormError("a column's table is not in the query")
        joined, added = set(sorted(wanted)[:1]), set[Term]()
        while missing := wanted - joined:
            path = next((way for end, way in self.paths(joined).items() if end in missing), None)
            if not path:
                raise FormError(f"no join leads to {min(missing)}")
            added.update(*(self.links[a][b] for a, b in itertools.pairwise(path)))
            joined.update(path)
        return members | added | {node("from", name(table)) for table in joined}

    def without_sources(self, members: set[Term]) -> set[Term]:
        """A query that shows no column, such as COUNT(*), keeps one of its tables."""
        listed = [member for member in members if head_of(member) in SOURCES]
        if any(member.kids[2:] for member in listed):
            return members
        tables = [member.kids[1].text for member in listed]
        joins = (self.links.get(a, {}).get(b, ()) for a in tables for b in tables)
        rest = members.difference(listed, *joins)
        listed.sort(key=lambda member: (-len(self.links.get(member.kids[1].text, ())), member))
        shows_column = bool(sources_in(m for m in members if head_of(m) in SHOWS))
        for shorter in [rest] * shows_column + [rest | {member} for member in listed]:
            try:
                if self.with_sources(shorter) == members:
                    return shorter
            except FormError:
                continue
        return members

    def fold(self, term: Term) -> Term:
        if is_select(term):
            term = select(self.without_sources(with_extreme_folded(set(term.kids[1:]))))
        return mapped(term, self.fold)

    def unfold(self, term: Term) -> Term:
        term = mapped(term, self.unfold)
        if not is_select(term):
            return term
        extremes = members_with(term, EXTREMES)
        if len(members_with(term, SHOWS)) != 1 or members_with(term, [ARRANGE])[1:] or extremes[1:]:
            raise FormError("a query has one list of columns, and at most one order and extreme")
        members = self.with_sources(set(term.kids[1:])).difference(extremes)
        if extremes and any(map(is_correlated, filters(members))):
            raise FormError("an extreme cannot depend on an outer query")
        return select([*members, *(extreme_among(filters(members), one) for one in extremes)])
