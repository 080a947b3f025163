"""What every notation offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgrt.base import limits
from gsgrt.forms.terms import Term


class FormError(ValueError):
    """A form that cannot be read. `offset` counts characters from its start."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.offset = offset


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


class Notation(ABC):
    def __init__(self, spec: NotationSpec) -> None:
        self.spec = spec

    @abstractmethod
    def read(self, text: str) -> Term:
        """Texts that differ only in variable names or the order of a bag give one term."""

    @abstractmethod
    def write(self, form: Term) -> str: ...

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
        raise FormError(limits.DEPTH.refusal("the form"), offset)
