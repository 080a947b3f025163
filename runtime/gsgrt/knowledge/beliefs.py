"""Beliefs: forms, or parts of forms, that are known to be true."""

from __future__ import annotations

from functools import partial

from gsgrt.base.files import PathLike
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import FORM, form_fit, read_form
from gsgrt.inputs.rows import Layout, Row, read_table


def belief_layout(notation: Notation) -> Layout:
    return Layout((("belief", "fact", "triple", *FORM),), partial(form_fit, notation))


def read_beliefs(notation: Notation, path: PathLike | None) -> list[Term]:
    def read(row: Row) -> Term:
        return read_form(notation, row.cells[0], row.place)

    return list(read_table(path, belief_layout(notation), read))
