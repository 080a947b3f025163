"""Decides which of a database's values a model holds."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from gsgrt.base.errors import Place, warn
from gsgrt.databases.credentials import are_mostly_secret, has_secret_name, has_secret_shape
from gsgrt.databases.stored import ALL, NONE, StoredValues
from gsgrt.forms.notations.sql.shapes import head_of, is_column, plain
from gsgrt.forms.terms import Kind, Term, parts

LOOKUPS = ("=", "<>", "in", "not in", "like", "not like", "ilike", "not ilike")


def looked_up(forms: Iterable[Term]) -> set[str]:
    """The columns in which the queries look for a string."""
    columns = set[str]()
    for test in (part for form in forms for part in parts(form) if head_of(part) in LOOKUPS):
        subject, value = test.kids[1], test.kids[-1]
        values = value.kids[1:] if head_of(value) in ("list", "affixed") else [value]
        if any(atom.kind == Kind.STRING for atom in values):
            columns.update(map(plain, filter(is_column, parts(subject))))
    return columns


def looks_secret(column: str, values: Sequence[str]) -> bool:
    return has_secret_name(column) or are_mostly_secret(values)


def kept_values(
    stored: StoredValues, groups: Iterable[Collection[str]], forms: Collection[Term]
) -> StoredValues:
    """A group is the columns of one preterminal. They keep their values if a query looks one up.

    Those that the queries have stay in any case, since the model has its training pairs.
    """
    searched, choices = looked_up(forms), stored.choices or {}
    needed = {column for group in groups if not searched.isdisjoint(group) for column in group}
    strings = {part.text for form in forms for part in parts(form) if part.kind == Kind.STRING}
    kept: dict[str, Sequence[str]] = {}
    for column, values in stored.columns.items():
        choice = choices.get(column)
        is_wanted = column in needed if choice is None else choice != NONE
        if choice == ALL:
            kept[column] = values
        elif is_wanted and not looks_secret(column, values):
            kept[column] = [v for v in values if v in strings or not has_secret_shape(v)]
        else:
            kept[column] = [value for value in values if column in needed and value in strings]
    return StoredValues(kept, choices)


def warn_of_secrets(stored: StoredValues | None, place: Place) -> None:
    """For a model from before values were chosen, which has those of every table."""
    if stored is None or stored.choices is not None:
        return
    secret = [
        column
        for column, values in stored.columns.items()
        if (values and has_secret_name(column)) or any(map(has_secret_shape, values))
    ]
    if secret:
        message = f"the model holds values that look like credentials, from {', '.join(secret)}"
        hint = "train it again to leave them out. If the file was shared, change those credentials"
        warn(message, place, hint)
