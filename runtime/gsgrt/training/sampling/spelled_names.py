"""Takes a symbol's own name for a phrase that says it."""

from __future__ import annotations

from collections.abc import Iterable

from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.knowledge.lexicon import Entry


def spelled_entries(atoms: Iterable[Term], lexicon: list[Entry], tables: Tables) -> list[Entry]:
    """A lexicon entry for each symbol, by its own name, unless the lexicon has that phrase."""
    splitter, mark = tables.splitter, tables.notation_spec.sort_mark
    listed = {splitter.split(entry.phrase).words for entry in lexicon} | {()}
    entries = [
        Entry((atom.text.rsplit(mark, 1)[0] if mark else atom.text).replace("_", " "), atom)
        for atom in atoms
        if atom.kind != Kind.NUMBER
    ]
    return [entry for entry in entries if splitter.split(entry.phrase).words not in listed]
