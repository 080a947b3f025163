"""What induction takes from a grammar: how its forms and sentences are written."""

from __future__ import annotations

from dataclasses import dataclass

from gsgdsl.induction.writing.statements import Verbatim
from gsgdsl.language.resolve import resolve
from gsgdsl.language.syntax.gather import path_of
from gsgdsl.language.syntax.imports import FORMALISM, parse
from gsgrt.engine.tables import Sources
from gsgrt.forms.notations import NOTATIONS, Notation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter


@dataclass
class Formalism:
    notation: Notation
    splitter: Splitter
    equalities: list[Term]
    statements: list[Verbatim]
    usage: Usage

    def spelling(self, symbol: Term) -> str:
        """The words of a symbol's own name."""
        if symbol.kind != Kind.NAME:
            return symbol.text
        mark = self.notation.spec.sort_mark
        return (symbol.text.rsplit(mark, 1)[0] if mark else symbol.text).replace("_", " ")


def read_formalism(sources: Sources) -> Formalism:
    kept = [statement for statement in parse(sources) if statement.kind in FORMALISM]
    spec = resolve(kept, path_of(sources, sources.root), needs_start=False)
    return Formalism(
        NOTATIONS[spec.notation.name](spec.notation),
        spec.splitter,
        spec.equalities,
        [Verbatim(statement.source(statement.tree)) for statement in kept],
        spec.usage,
    )
