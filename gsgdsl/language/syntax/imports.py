"""Follows a grammar's imports, and leaves out what it replaces or does not ask for."""

from __future__ import annotations

import re
from typing import Any

from lark import Token

from gsgdsl.language.syntax.gather import imported_name, path_of
from gsgdsl.language.syntax.parse import (
    MAX_NESTING,
    Statement,
    parse_statement,
    split_statements,
)
from gsgrt.base.errors import Diagnostic, GsgError, Place, near_match
from gsgrt.engine.tables import Sources

VERSION = 1
# The statements that say how forms and sentences are written.
FORMALISM = (
    *("notation", "infix", "prefix", "binder", "unordered", "conjunction", "equality", "sorts"),
    *("schema", "characters", "lowercase", "ignore", "suffix"),
    *("language", "negation", "disjunction", "stopword", "courtesy", "cue", "read"),
    *("repeated_keys", "columns", "join"),
)
CATEGORIES = ("nonterminal", "preterminal", "extend", "value")
NAMED = ("class_", "feature", "infix", "prefix", "property_", "paradigm", "cue")


def subject(statement: Statement) -> str:
    """What it declares."""
    first: Any = statement.tree.children[0] if statement.tree.children else ""
    if statement.kind in CATEGORIES:
        return str(first)
    if statement.kind in ("transform", "composition"):
        return f"transform {first}"
    if statement.kind == "unit":
        return "unit " + str(first.children[0]).strip("'")
    if statement.kind == "schema":
        return "schema " + (first.children[0].strip("'") if first.data == "label" else "{}")
    return statement.kind.rstrip("_") + f" {first}" * (statement.kind in NAMED)


class Importer:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.problems: list[Diagnostic] = []
        self.statements: list[Statement] = []
        self.imports: dict[str, list[tuple[str, bool]]] = {}  # by path, each with its rules or not
        self.replacing: list[Statement] = []

    def read(self, chain: list[str]) -> None:
        """Reads the last file of a chain of imports."""
        path = path_of(self.sources, chain[-1])
        self.imports[path] = []
        statements = list(split_statements(self.sources.files[chain[-1]], path))
        if not statements or not re.match(r"gsg\b", statements[0].text):
            place = Place(path, statements[0].first_line if statements else 1)
            message = "the file does not begin with its version"
            self.problems.append(Diagnostic(place, message, f"add the line `gsg {VERSION}`"))
        for statement in statements:
            try:
                parse_statement(statement)
                self.take(statement, chain)
            except GsgError as problem:
                self.problems += problem.diagnostics

    def take(self, statement: Statement, chain: list[str]) -> None:
        first: Any
        first, *others = statement.tree.children or [None]
        if statement.kind == "import_":
            self.follow(statement, first, chain, not others[0])
        elif statement.kind == "version":
            if first != str(VERSION):
                hint = f"this gsgdsl reads version {VERSION}"
                raise statement.error(first, f"unknown language version {first}", hint)
        else:
            if statement.kind == "replace":
                statement.tree = first
                self.replacing.append(statement)
            self.statements.append(statement)

    def follow(self, statement: Statement, token: Token, chain: list[str], whole: bool) -> None:
        file = imported_name(chain[-1], str(token))
        if file in chain:
            cycle = " -> ".join([*chain[chain.index(file) :], file])
            hint = "move what they share into a third file"
            raise statement.error(token, f"these files import each other: {cycle}", hint)
        if file not in self.sources.files:
            hint = "a path is in double quotes, and starts from this file's folder"
            raise statement.error(token, f"cannot find {token} to import", hint)
        if len(chain) > MAX_NESTING:
            raise statement.error(token, f"imports are nested more than {MAX_NESTING} deep")
        self.imports[statement.file].append((path := path_of(self.sources, file), whole))
        if path not in self.imports:
            self.read([*chain, file])

    def below(self, path: str, with_rules: bool = False) -> set[str]:
        """The files that it imports, directly or not."""
        found, waiting = set[str](), [path]
        while waiting:
            new = {file for file, whole in self.imports[waiting.pop()] if whole >= with_rules}
            waiting += new - found
            found |= new
        return found

    def kept(self) -> list[Statement]:
        root = path_of(self.sources, self.sources.root)
        whole, gone = {root} | self.below(root, with_rules=True), set[int]()
        taken = [s for s in self.statements if s.file in whole or s.kind in FORMALISM]
        for statement in self.replacing:
            files, own = self.below(statement.file), subject(statement)
            imported = [other for other in self.statements if other.file in files]
            replaced = {id(other) for other in imported if subject(other) == own}
            if not replaced:
                hint = near_match(own, map(subject, imported)) or "leave out `replace`"
                message = f"no imported file has {own} to replace"
                self.problems.append(Diagnostic(statement.place(), message, hint))
            if any(statement is other for other in taken):
                gone |= replaced
        return [statement for statement in taken if id(statement) not in gone]


def parse(sources: Sources) -> list[Statement]:
    importer = Importer(sources)
    importer.read([sources.root])
    statements = [] if importer.problems else importer.kept()
    if importer.problems:
        raise GsgError(*importer.problems)
    return statements
