"""The tables and columns that the user includes and excludes."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from gsgrt.base.errors import error, near_match


def matches(pattern: str, column: str) -> bool:
    """A pattern is `table` or `table.column`, and `*` stands for any text."""
    pattern = pattern if "." in pattern else f"{pattern}.*"
    return fnmatchcase(column, pattern.replace("[", "[[]"))


def lowered(patterns: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str.lower, [patterns] if isinstance(patterns, str) else patterns))


class Selection(NamedTuple):
    """All names are in lower case. A column's full name outweighs a table's or a pattern."""

    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    store_values: bool = True

    def check(self, columns: Collection[str]) -> None:
        """A mistyped name would exclude nothing."""
        for pattern in (*self.include, *self.exclude):
            if not any(matches(pattern, column) for column in columns):
                names = {*columns, *(column.partition(".")[0] for column in columns)}
                hint = near_match(pattern, names) or "name a table, or a column as table.column"
                raise error(f"the database has no table or column {pattern}", hint=hint)

    def updated(self, later: Selection) -> Selection:
        """What was chosen holds until it is chosen otherwise."""
        include = (*(own for own in self.include if own not in later.exclude), *later.include)
        exclude = (*(own for own in self.exclude if own not in later.include), *later.exclude)
        both = (tuple(dict.fromkeys(patterns)) for patterns in (include, exclude))
        return Selection(next(both), next(both), self.store_values and later.store_values)

    def names(self, column: str) -> bool:
        return column in self.include and column not in self.exclude

    def excludes(self, column: str) -> bool:
        return not self.names(column) and any(matches(p, column) for p in self.exclude)

    def includes(self, column: str) -> bool:
        return not self.excludes(column) and any(matches(p, column) for p in self.include)
