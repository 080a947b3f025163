"""Where a pair says that the parts of its form are, which its derivations then obey."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from gsgrt.engine.copies import Copy
from gsgrt.engine.tables import Role, Tables
from gsgrt.forms.notations.top import TopNotation
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.words import Words


def said_numbers(tables: Tables, text: Words, form: Term) -> dict[int, Term]:
    """Where a grammar that computes values could copy a number of the form. It then should, or the
    number would be learned as a word, or as filler beside a default."""
    if not (tables.finder and any(family.copies == "number" for family in tables.families)):
        return {}
    numbers = ((at, tables.splitter.number(word)) for at, word in enumerate(text.words))
    said = {at: Term(Kind.NUMBER, number) for at, number in numbers if number}
    uses = Counter(parts(form))
    return {at: atom for at, atom in said.items() if uses[atom] >= [*said.values()].count(atom)}


def unlearned(tables: Tables, atoms: Collection[Term]) -> list[Copy]:
    """Anchors that keep each atom from being a preterminal's learned phrase."""
    rows = enumerate(tables.symbols[: len(tables.families)] if atoms else ())
    learners = [n for n, row in rows if row.role == Role.OPEN and row.features]
    return [(n, 0, 0, atom, 0.0) for atom in sorted(set(atoms)) for n in learners]


def marks_of(tables: Tables, example: Example, text: Words) -> list[Copy]:
    spans = [(Term(Kind.STRING, mark.value), mark.start, mark.end) for mark in example.marks]
    if isinstance(tables.notation, TopNotation):
        spans += tables.notation.spans(example.logical_form, text.text)
    found = []
    for term, start, end in spans:
        inside = [at for at, (a, b) in enumerate(text.spans) if a < end and start < b]
        found += [(-1, inside[0], inside[-1] + 1, term, 0.0)] if inside else []
    return found
