"""What every notation offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgrt.base import limits
from gsgrt.forms.terms import Kind, Term, parts

Label = tuple[object, ...]


class FormError(ValueError):
    """A form that cannot be read. `offset` counts characters from its start."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.offset = offset


class TooDeep(FormError):
    """A form that is past the limit on nesting, and may be well formed."""

    def __init__(self, message: str = "", offset: int = 0) -> None:
        super().__init__(message or limits.DEPTH.refusal("the form"), offset)


class Operator(NamedTuple):
    symbol: str
    looseness: int
    fixity: str  # "left", "right" or "prefix"


@dataclass
class NotationSpec:
    """What a grammar declares about how its forms are written."""

    name: str = "prolog"
    spaced: bool = False
    operators: list[Operator] = field(default_factory=list)
    binders: list[str] = field(default_factory=list)
    unordered: list[str] = field(default_factory=list)
    conjunction: str = ""
    sort_mark: str = ""  # a name's sort is what follows the last of these
    # JSON keys with a member for each item of their array. The first need none for one item.
    repeated: list[str] = field(default_factory=list)
    arrays: list[str] = field(default_factory=list)
    # For SQL. Each column is `table.column`, and each join is two of them.
    dialect: str = ""
    columns: list[str] = field(default_factory=list)
    joins: list[list[str]] = field(default_factory=list)


def label_of(term: Term) -> str:
    """The head, with a name that follows it, since some notations write `f(a)` as `call(f, a)`."""
    while term.kind == Kind.LAMBDA:
        term = term.kids[0]
    named = (kid.text for kid in term.kids[1:2] if kid.kind == Kind.NAME)
    return " ".join([term.kids[0].text, *named]) if term.kids else term.text


class Notation(ABC):
    providers: tuple[str, ...] = ("expectations", "translations", "paraphrases")  # for the ranker
    fixes_names = False  # its names are a schema's, so a rule that writes one assumes nothing

    def __init__(self, spec: NotationSpec) -> None:
        self.spec = spec

    @abstractmethod
    def read(self, text: str) -> Term:
        """Texts that differ only in variable names or the order of a bag give one term."""

    @abstractmethod
    def write(self, form: Term) -> str: ...

    def units(self, form: Term) -> list[str]:
        """What words can bear on: its symbols, those that it repeats, and heads with arguments."""
        symbols = Counter(part.text for part in parts(form) if part.is_atom)
        units = {*symbols, *(f"{symbol}\tagain" for symbol in symbols if symbols[symbol] > 1)}
        for part in (part for part in parts(form) if part.kind in (Kind.APPLY, Kind.BAG)):
            for index, kid in enumerate(part.kids[1:]):
                if kid.kids or index:
                    place = index if part.kind == Kind.APPLY else 0
                    units.add(f"{label_of(part)}\t{place}\t{label_of(kid)}")
        return sorted(units)

    def surely_reads_back(self, form: Term) -> bool:
        """A quick test that reading its text gives the very form. False says nothing."""
        return False

    def only_groups(self, term: Term) -> bool:
        """Whether reading may add or remove this node and still give an equivalent form."""
        return False

    def read_back(self, form: Term) -> Term:
        """What its text reads as. Raises `FormError` if that says something else."""
        found = self.read(self.write(form))
        if found != form and self.links(found) != self.links(form):
            raise FormError("the notation cannot express the form")
        return found

    def links(self, form: Term) -> set[tuple[Label, int, Label]]:
        """What stands at which place under what. Order, repeats and grouping make no difference."""
        found: set[tuple[Label, int, Label]] = set()
        waiting: list[tuple[Label, int, Term]] = [((), 0, form)]
        while waiting:
            above, place, term = waiting.pop()
            if self.only_groups(term):
                waiting += ((above, place, kid) for kid in term.kids[term.kind != Kind.LAMBDA :])
                continue
            has_head = term.kind in (Kind.APPLY, Kind.BAG)
            is_bag = term.kind == Kind.BAG or (
                has_head and term.kids[0].text in self.spec.unordered
            )
            label = (is_bag, term.kids[0]) if has_head else (term.kind, term.text)
            if not (is_bag and label == above):
                found.add((above, place, label))
            kids = enumerate(term.kids[has_head:])
            waiting += ((label, 0 if is_bag else index, kid) for index, kid in kids)
        return found

    # These three matter where a parse is written with words of its sentence.

    def restate(self, text: str, form: Term) -> str:
        """A corpus's text for the form, as the parser would write it."""
        return self.write(form)

    def identity(self, written: str) -> str:
        """The same for all the ways in which the parser writes one form."""
        return written

    def misplaces(self, written: str, truth: str) -> bool:
        """Whether two texts of one form put a part of it at different words."""
        return False


def check_depth(depth: int, offset: int = 0) -> None:
    # Looking the limit up is slow, and most forms are far from any.
    if depth > 10 and depth > limits.DEPTH.value:
        raise TooDeep(offset=offset)
