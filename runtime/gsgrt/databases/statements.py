"""A form as the query that is sent, with its values apart from its text."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.printing import Printer, literal
from gsgrt.forms.terms import Kind, Term

MARK = "\0"  # on each side of a parameter's name. No name in a database can hold it.


class Statement(NamedTuple):
    text: str
    values: tuple[Term, ...]
    shown: str = ""  # with its values in place, for people
    headers: tuple[str, ...] = ()  # for its columns, where they are not the database's own

    def bound(self, placeholder: str) -> tuple[str, dict[str, object]]:
        pieces = (self.text.replace("%", "%%") if "%" in placeholder else self.text).split(MARK)
        pieces[1::2] = map(placeholder.format, pieces[1::2])
        return "".join(pieces), {f"p{n}": value_of(atom) for n, atom in enumerate(self.values)}

    def titled(self, columns: Sequence[str]) -> tuple[str, ...]:
        """SQLite names a column by its expression, which has parameters in place of values."""

        def value(parameter: re.Match[str]) -> str:
            number = int(parameter[1])
            return literal(self.values[number]) if number < len(self.values) else parameter[0]

        headers = self.headers if len(self.headers) == len(columns) else [""] * len(columns)
        return tuple(
            header or re.sub(r":p(\d+)", value, column)
            for header, column in zip(headers, columns, strict=True)
        )


def value_of(atom: Term) -> object:
    """As in a query's text, a number is exact, and an integer if 64 bits can hold it."""
    if atom.kind != Kind.NUMBER:
        return atom.text
    number = Decimal(atom.text)
    return int(number) if atom.text.lstrip("-").isdecimal() and abs(number) < 2**63 else number


class Binder:
    """One value is one parameter, so that PostgreSQL sees that two expressions are the same."""

    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}

    def __call__(self, atom: Term) -> str:
        return f"{MARK}p{self.numbers.setdefault(atom, len(self.numbers))}{MARK}"


def sql_statement(
    notation: SqlNotation,
    form: Term,
    dialect: str,
    spellings: Mapping[str, str],
    headers: tuple[str, ...] | None,
) -> Statement:
    """With `headers`, it is for people to see."""
    whole, bind = notation.folder.unfold(form), Binder()
    text = Printer(dialect, spellings, bind, notation.dialect).print(whole, headers or ())
    if headers is None:
        return Statement(text, tuple(bind.numbers))
    shown = Printer(dialect, spellings, None, notation.dialect).print(whole, headers)
    return Statement(text, tuple(bind.numbers), shown, headers)
