"""The public functions."""

from __future__ import annotations

import os

from gsgdsl.driver import export, sources_of, tables_of
from gsgrt.errors import Diagnostic, Place, error
from gsgrt.files import PathLike
from gsgrt.grammar import Grammar
from gsgrt.model import Model
from gsgrt.modelfile import read_model
from gsgrt.soundness import fits


def check(grammar: PathLike) -> list[Diagnostic]:
    """Gives a grammar's warnings, or raises `GsgError` with its errors. Needs no C compiler."""
    from gsgdsl.passes import front_end  # Lark and Jinja are slow to import

    return front_end(sources_of(grammar))[1]


def compile(grammar: PathLike, *, output: PathLike | None = None) -> Grammar:
    """Compiles a `.gsg` file, a compiled folder or a shipped grammar, unless it is in the cache.

    With `output`, also writes the tables, the generated C and the library to that folder.
    """
    tables = tables_of(sources_of(grammar))
    if output is not None:
        export(tables, output)
    return Grammar(tables)


def load(path: PathLike) -> Model:
    """Opens a file that `Model.save` wrote. It needs none of the files it was trained from."""
    sources, learned = read_model(path)
    sources.folder = os.fspath(path)  # so that a mistake in its grammar names the model
    tables = tables_of(sources)
    if not fits(tables, learned):
        raise error("the model's counts do not fit its grammar", Place(os.fspath(path)))
    return Model(tables, learned)
