"""Takes a symbol's own name for a phrase that says it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable

from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.knowledge.lexicon import Entry


def unnumbered(text: str) -> str:
    """`orbit_1` and `orbit_2` are one relation, seen from its two ends."""
    return re.sub(r"_\d$", "", text)


def spelled_entries(
    atoms: Iterable[Term], lexicon: list[Entry], tables: Tables, heads: Container[Term] = ()
) -> list[Entry]:
    """A lexicon entry for each symbol, by its own name, unless the lexicon has that phrase."""
    splitter, mark = tables.splitter, tables.notation_spec.sort_mark
    listed = {splitter.split(entry.phrase).words for entry in lexicon} | {()}
    entries = []
    for atom in (atom for atom in atoms if atom.kind != Kind.NUMBER):
        text = atom.text.rsplit(mark, 1)[0] if mark else atom.text
        entries.append(Entry((unnumbered(text) if atom in heads else text).replace("_", " "), atom))
    return [entry for entry in entries if splitter.split(entry.phrase).words not in listed]
