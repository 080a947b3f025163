"""A form as the query that is sent, with its values apart from its text."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.printing import Printer
from gsgrt.forms.terms import Kind, Term

MARK = "\0"  # on each side of a parameter's name. No name in a database can hold it.


class Statement(NamedTuple):
    text: str
    values: tuple[Term, ...]
    shown: str = ""  # with its values in place, for people

    def bound(self, placeholder: str) -> tuple[str, dict[str, object]]:
        pieces = (self.text.replace("%", "%%") if "%" in placeholder else self.text).split(MARK)
        pieces[1::2] = map(placeholder.format, pieces[1::2])
        return "".join(pieces), {f"p{n}": value_of(atom) for n, atom in enumerate(self.values)}


def value_of(atom: Term) -> object:
    if atom.kind != Kind.NUMBER:
        return atom.text
    is_whole = atom.text.lstrip("-").isdecimal() and len(atom.text) < 19
    return int(atom.text) if is_whole else float(atom.text)


class Binder:
    """One value is one parameter, so that PostgreSQL sees that two expressions are the same."""

    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}

    def __call__(self, atom: Term) -> str:
        return f"{MARK}p{self.numbers.setdefault(atom, len(self.numbers))}{MARK}"


def sql_statement(
    notation: SqlNotation, form: Term, dialect: str, spellings: Mapping[str, str], is_shown: bool
) -> Statement:
    whole, bind = notation.folder.unfold(form), Binder()
    text = Printer(dialect, spellings, bind, notation.dialect).print(whole)
    shown = Printer(dialect, spellings, None, notation.dialect).print(whole) if is_shown else ""
    return Statement(text, tuple(bind.numbers), shown)
