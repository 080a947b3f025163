"""Renames a name wherever it stands, or says why that would not be safe."""

from __future__ import annotations

import re
import unicodedata

from lsprotocol import types

from gsgdsl.editor.documents import Document
from gsgdsl.editor.names import NAMED, Name, Names, Use
from gsgdsl.editor.project import problems_in
from gsgdsl.language.patterns import SORTS
from gsgdsl.language.syntax.concrete import read_leaves
from gsgdsl.language.syntax.parse import lark
from gsgrt.base.errors import Diagnostic, GsgError, Place, error

BUILT_IN = {Name("transformation", "identity"), *(Name("class", text) for text in SORTS)}
SPELLINGS = {"category": ("CATEGORY", "a capital from A to Z"), "part": ("META", "$")}


def place_of(use: Use) -> Place:
    document = use.entry.document
    return Place(document.path, document.line_at(use.start) + 1)


def uses_to_rename(names: Names, use: Use | None) -> list[Use]:
    if not use or use.mention.kind not in NAMED - {"variable"}:
        raise error("only a declared name or a $part can be renamed")
    if (name := names.name_of(use)) in BUILT_IN:
        raise error(f"{name.text} is built in")
    uses = names.all_uses(name)
    if not name.scope and not any(one.mention.declares for one in uses):
        raise error(f"there is no {name.kind} {name.text}")
    if shipped := next((one for one in uses if one.entry.document.is_shipped), None):
        raise error(f"{name.text} is in a shipped grammar, which is read-only: {place_of(shipped)}")
    return uses


def rival(names: Names, old: Name, uses: list[Use], text: str) -> Use | None:
    """A name that the new one could be taken for."""
    pieces = {(id(use.entry), use.mention.piece) for use in uses if use.mention.piece >= 0}
    owners = {use.entry.reading.owner for use in uses if use.mention.piece >= 0}
    for other in names.spelled(old.kind, text):
        scope, owner = names.name_of(other).scope, other.entry.reading.owner
        is_beside = (id(other.entry), other.mention.piece) in pieces
        if not old.scope and not scope:
            is_rival = other.mention.declares
        elif old.scope and old.scope == owner:  # a category's parameter is in all its rules
            is_rival = bool(scope) or other.mention.piece >= 0
        else:
            is_rival = is_beside or (bool(scope) and scope in owners)
        if is_rival:
            return other
    return None


def errors_with(names: Names, changed: dict[str, str]) -> list[Diagnostic]:
    found = (problems_in(names.project.sources(root, changed)) for root in names.roots)
    return [one for problems in found for one in problems if one.severity == "error"]


def check_syntax(names: Names, text: str) -> None:
    """A statement that does not parse may hide a use."""
    for entry in (entry for entry in names.entries if text in entry.statement.text):
        try:
            read_leaves(entry.statement)
        except GsgError as problem:
            place = problem.diagnostics[0].place
            raise error(f"first mend the syntax error at {place}") from None


def rename(names: Names, use: Use | None, typed: str) -> dict[str, list[types.TextEdit]]:
    """The edits, by the URI of their file."""
    uses, text = uses_to_rename(names, use), unicodedata.normalize("NFC", typed.strip())
    old = names.name_of(uses[0])
    text = "$" * (old.kind == "part" and not text.startswith("$")) + text
    terminal, first = SPELLINGS.get(old.kind, ("NAME", "a small letter"))
    if not re.fullmatch(lark(concrete=True).get_terminal(terminal).pattern.to_regexp(), text):
        raise error(f"the name of a {old.kind} is one word that starts with {first}")
    if text == old.text:
        return {}
    if Name(old.kind, text) in BUILT_IN:
        raise error(f"{text} is built in")
    if other := rival(names, old, uses, text):
        raise error(f"{text} is already in use, at {place_of(other)}")
    check_syntax(names, old.text)
    starts: dict[Document, list[int]] = {}
    for one in uses:
        starts.setdefault(one.entry.document, []).append(one.start)
    changed = {}
    for document, own in starts.items():
        gaps = zip([0, *(start + len(old.text) for start in own)], [*own, None], strict=True)
        changed[document.path] = text.join(document.text[start:end] for start, end in gaps)
    if after := errors_with(names, changed):
        known = {(one.place.file, one.place.line) for one in errors_with(names, {})}
        if new := [one for one in after if (one.place.file, one.place.line) not in known]:
            raise error(f"that would cause an error at {new[0].place}: {new[0].message}")
    return {
        document.uri: [document.edit(start, start + len(old.text), text) for start in own]
        for document, own in starts.items()
    }
