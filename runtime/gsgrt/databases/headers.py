"""Gives an answer's columns the names that the training queries gave them. Forms have none."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

from gsgrt.databases.names import words_in
from gsgrt.forms.notations import FormError
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import (
    SHOWS,
    SOURCES,
    is_column,
    is_select,
    mapped,
    members_with,
    sources_in,
)
from gsgrt.forms.terms import Kind, Term, name, parts

# Reading is slow. This finds most queries that rename nothing: no item of theirs has two words.
ITEM = r"""[^\s,()"'`\[]+(?:\((?:distinct\s+)?[\w.*]*\))?"""
PLAIN = re.compile(
    rf"\s*select\s+(?:distinct\s+)?{ITEM}(?:\s*,\s*{ITEM})*\s+from\s(?!.*\busing\b)"
    r"(?!(?:.*(?:,|\bjoin))?\s*\(\s*select\b)",
    re.IGNORECASE | re.DOTALL,
)
VALUES = (Kind.STRING, Kind.NUMBER)


def without_values(term: Term) -> Term:
    return name("") if term.kind in VALUES else mapped(term, without_values)


def keys_of_items(form: Term) -> Iterator[Hashable]:
    """An item such as COUNT(*), or a subquery's column, means little without its sources."""
    while not is_select(form):
        form = form.kids[1]
    sources = frozenset(members_with(form, SOURCES))
    for item in members_with(form, SHOWS)[0].kids[1:]:
        tables = {source for source in sources_in([item]) if not source.startswith("#")}
        yield item if tables else (item, sources)


class Headers:
    """A query has those of the same query, or of one with other values, or of the same items."""

    def __init__(self, notation: SqlNotation, queries: Iterable[str]) -> None:
        self.of_form: dict[Term, tuple[str, ...]] = {}
        self.of_shape = defaultdict[Term, Counter[tuple[str, ...]]](Counter)
        self.of_item = defaultdict[Hashable, Counter[str]](Counter)
        for text in (query for query in queries if not PLAIN.match(query)):
            try:
                headers, form = notation.unfolded(text).headers, notation.read(text)
            except FormError:
                continue
            if any(headers):
                self.add(form, headers)

    def add(self, form: Term, headers: tuple[str, ...]) -> None:
        """A header such as `crime_books` would be false for another genre."""
        self.of_form.setdefault(form, headers)
        said = {w for part in parts(form) if part.kind in VALUES for w in words_in(part.text)}
        said -= {w for part in parts(form) if is_column(part) for w in words_in(part.text)}
        general = tuple(header if said.isdisjoint(words_in(header)) else "" for header in headers)
        self.of_shape[without_values(form)][general] += 1
        if len(keys := list(keys_of_items(form))) == len(general):
            for key, header in zip(keys, general, strict=True):
                self.of_item[key][header] += 1

    def __call__(self, form: Term) -> tuple[str, ...]:
        if form in self.of_form:
            return self.of_form[form]
        if alike := self.of_shape.get(without_values(form)):
            return alike.most_common(1)[0][0]
        given = (list(self.of_item.get(key, ())) for key in keys_of_items(form))
        return tuple(headers[0] if len(headers) == 1 else "" for headers in given)
