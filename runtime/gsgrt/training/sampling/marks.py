"""Where a pair says that the parts of its form are, which its derivations then obey."""

from __future__ import annotations

from gsgrt.engine.copies import Copy
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations.top import TopNotation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.words import Words


def marks_of(tables: Tables, example: Example, text: Words) -> list[Copy]:
    spans = [(Term(Kind.STRING, mark.value), mark.start, mark.end) for mark in example.marks]
    if isinstance(tables.notation, TopNotation):
        spans += tables.notation.spans(example.logical_form, text.text)
    found = []
    for term, start, end in spans:
        inside = [at for at, (a, b) in enumerate(text.spans) if a < end and start < b]
        found += [(-1, inside[0], inside[-1] + 1, term, 0.0)] if inside else []
    return found
