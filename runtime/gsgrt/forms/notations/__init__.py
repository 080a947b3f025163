"""The ways a corpus can write its forms."""

from gsgrt.forms.notations.base import FormError, Notation, NotationSpec, Operator
from gsgrt.forms.notations.equivalence import as_read
from gsgrt.forms.notations.json_values import JsonNotation
from gsgrt.forms.notations.operators import TermNotation
from gsgrt.forms.notations.prolog import PrologNotation
from gsgrt.forms.notations.sexpr import SexprNotation
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.top import TopNotation

NOTATIONS: dict[str, type[Notation]] = {
    "prolog": PrologNotation,
    "term": TermNotation,
    "sexpr": SexprNotation,
    "json": JsonNotation,
    "top": TopNotation,
    "sql": SqlNotation,
}

__all__ = [
    "NOTATIONS",
    "FormError",
    "Notation",
    "NotationSpec",
    "Operator",
    "TermNotation",
    "as_read",
]
