"""A grammar that is yet to be printed. docs/language.md says what each field means."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gsgdsl.language.spec import Limit
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import Kind, Term


class Clause(NamedTuple):
    pattern: Term
    template: Term


class Terminal(NamedTuple):
    """Fixed words."""

    text: str


class Constituent(NamedTuple):
    """A category as a rule's child, or as the value of a parameter."""

    category: str
    form: Term | Clause | None = None  # that it gets; by default its parent's
    times: str = ""  # "?", "*" or "+"
    separator: Constituent | None = None
    parameters: tuple[Constituent | Term, ...] = ()

    def given(self, form: Term) -> Constituent:
        return self._replace(form=form)


Children = Sequence[Constituent | Terminal]


class Guard(NamedTuple):
    part: Term
    allowed: str | Sequence[Term]  # a class, or the atoms
    is_negated: bool = False


class Production(NamedTuple):
    """A rule, without the category that it rewrites."""

    children: Children
    pattern: Term | None = None
    guard: Guard | None = None
    weight: float = 1
    example: str = ""
    comment: str = ""


class Nonterminal(NamedTuple):
    """Several of these may have one name, and each adds its rules."""

    name: str
    rules: Sequence[Production] = ()
    given: Sequence[str] = ()
    concentration: Sequence[float] = ()
    extends: bool = False  # as rules for a preterminal must
    is_value: bool = False


class Preterminal(NamedTuple):
    name: str
    given: Sequence[str] = ()
    copies: str = ""
    columns: Sequence[str] = ()  # whose values it copies
    from_lexicon: bool = False
    longest: int | None = None
    in_characters: bool = False  # the unit of `longest`
    loose: bool = False


class Feature(NamedTuple):
    name: str
    clauses: Sequence[Clause]


class Limits(NamedTuple):
    """A `schema` statement."""

    head: Term
    limits: Sequence[Limit]


class Declaration(NamedTuple):
    """Any statement that is keywords and then values, such as `infix "=" 700 right`."""

    keywords: str
    values: Sequence[Term] = ()
    ending: str = ""


class Comment(NamedTuple):
    """About the statements that follow it."""

    text: str


class Verbatim(NamedTuple):
    """A statement that is copied from a `.gsg` file."""

    text: str


Statement = Nonterminal | Preterminal | Feature | Limits | Declaration | Comment | Verbatim


class Draft(NamedTuple):
    statements: Sequence[Statement]
    notation: NotationSpec | None = None  # None if they import rules, whose names are not known


def with_strings(keywords: str, *texts: str, ending: str = "") -> Declaration:
    return Declaration(keywords, tuple(Term(Kind.STRING, text) for text in texts), ending)


def start(category: str) -> Declaration:
    return Declaration("start", ending=category)
