"""Ties each use of a name to its declarations, across the files of a grammar."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from gsgdsl.editor.documents import Document, Entry, imported_path
from gsgdsl.editor.mentions import DECLARED, Mention
from gsgdsl.editor.project import Project

NAMED = {*DECLARED.values(), "part"}


class Name(NamedTuple):
    kind: str
    text: str
    scope: tuple[str, int] | str = ""  # a rule's file and offset, or the category of a parameter


class Use(NamedTuple):
    entry: Entry
    mention: Mention

    @property
    def location(self) -> types.Location:
        return types.Location(self.entry.document.uri, self.entry.range_of(self.mention))

    @property
    def start(self) -> int:
        return self.entry.start + self.mention.start


def use_at(document: Document, offset: int) -> Use | None:
    """The name or the arrow under the cursor, or just before it."""
    if not (entry := document.entry_at(offset)):
        return None
    near = [one for one in entry.reading.mentions if one.start <= offset - entry.start <= one.end]
    named = [one for one in near if one.kind in (*NAMED, "import")]
    return next((Use(entry, one) for one in named or near if one.kind), None)


class Names:
    """Those of the grammars that a document is part of."""

    def __init__(self, project: Project, document: Document) -> None:
        self.project, self.roots = project, project.roots(document)
        self.entries: list[Entry] = []  # in the order in which the compiler takes them
        self.documents: dict[str, Document] = {}
        self.formals: set[tuple[str, str]] = set()  # each with its category
        for own in (*self.roots, document):
            self.add(own)

    def add(self, document: Document) -> None:
        if document.path in self.documents:
            return
        self.documents[document.path] = document
        whole = {one.path: one for one in self.project.imports(document)}
        for entry in document.entries:
            reading = entry.reading
            self.entries.append(entry)
            if reading.kind == "import_" and reading.subject:
                if imported := whole.get(imported_path(document.path, reading.subject.text)):
                    self.add(imported)
            elif reading.kind == "nonterminal":
                formals = (one for one in reading.mentions if one.parent == "formals")
                self.formals.update((one.text, reading.owner) for one in formals)

    def name_of(self, use: Use) -> Name:
        entry, mention = use
        if mention.kind in ("category", "part") and (
            mention.piece >= 0 or mention.parent == "formals"
        ):
            owner = entry.reading.owner
            if (mention.text, owner) in self.formals:
                return Name(mention.kind, mention.text, owner)
        if mention.is_local:
            scope = entry.document.path, entry.start + mention.piece
            return Name(mention.kind, mention.text, scope)
        return Name(mention.kind, mention.text)

    def spelled(self, kind: str, text: str | None = None) -> Iterator[Use]:
        for entry in self.entries:
            for one in entry.reading.mentions:
                if one.kind == kind and text in (None, one.text):
                    yield Use(entry, one)

    def uses(self, name: Name) -> list[Use]:
        return [use for use in self.spelled(name.kind, name.text) if self.name_of(use) == name]

    def declarations(self, name: Name) -> list[Use]:
        """Without those that are replaced. A rule's own name is declared where it first is."""
        found = [use for use in self.uses(name) if use.mention.declares]
        if name.scope:
            return sorted(found, key=lambda use: use.mention.parent not in DECLARED)[:1]
        replacing = (use.entry.document for use in found if use.entry.reading.replaces)
        gone = {path for document in replacing for path in self.project.below(document)}
        return [use for use in found if use.entry.document.path not in gone]

    def all_uses(self, name: Name) -> list[Use]:
        """Also takes in the other grammars that share a file in which the name stands."""
        asked: set[str] = set()
        while fresh := {use.entry.document.path for use in self.uses(name)} - asked:
            asked |= fresh
            for root in (
                r for path in sorted(fresh) for r in self.project.roots(self.documents[path])
            ):
                self.roots += [root] * (root not in self.roots)
                self.add(root)
        return self.uses(name)
