"""The ways a corpus can write its forms."""

from gsgrt.notations.base import FormError, Notation, NotationSpec, Operator
from gsgrt.notations.json_values import JsonNotation
from gsgrt.notations.operators import TermNotation
from gsgrt.notations.prolog import PrologNotation
from gsgrt.notations.sexpr import SexprNotation

NOTATIONS: dict[str, type[Notation]] = {
    "prolog": PrologNotation,
    "term": TermNotation,
    "sexpr": SexprNotation,
    "json": JsonNotation,
}

__all__ = ["NOTATIONS", "FormError", "Notation", "NotationSpec", "Operator", "TermNotation"]
