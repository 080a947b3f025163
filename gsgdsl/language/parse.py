"""Parses a grammar's files into statements, following imports."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from gsgdsl.language.gather import imported_name, path_of
from gsgdsl.resources import folder_of
from gsgrt.base import limits
from gsgrt.base.errors import Diagnostic, GsgError, Place, error, near_match
from gsgrt.engine.tables import Sources
from gsgrt.forms.notations.operators import MARKS

VERSION = 1
MAX_NESTING = 60
KEYWORDS = (
    "gsg import notation infix prefix binder unordered conjunction equality lowercase ignore "
    "characters without sorts suffix class transform feature start prior preterminal "
    "scoring beam abstain"
)
DESCRIPTIONS = {
    "NAME": "a name",
    "CATEGORY": "a Category",
    "META": "a $part",
    "NUMBER": "a number",
    "SIGN": "an operator",
    "STRING": '"words"',
    "QUOTED": "a 'quoted name'",
    "$END": "the end of the statement",
    "<END-OF-FILE>": "the end of the statement",
}
# What is at the error, something that would have been right there, and the advice.
SLIPS = (
    (r"=|::=|=>|:|→|-", "'->'", "write an arrow as `->`"),
    (r"=", "':'", "write `:` before the clauses"),
    (r"\|\s*[$_]", "'->'", "a lone `|` separates clauses; write the operator as '|'($a, $b)"),
    (r"\|", "'->'", 'start each rule with `->`; `|` is for words, as in ("a" | "an")'),
    (r"[A-Z]", "a $part", "quote a name that starts with a capital: 'Name'"),
    (r"'", "a Category", "words go in double quotes"),
    (r"[a-z]", "a Category", 'a category starts with a capital, and "words" are quoted'),
)

Node = Tree[Any]


@dataclass
class Statement:
    tree: Node
    file: str
    first_line: int
    text: str

    def place(self, node: Node | Token | None = None) -> Place:
        node = self.tree if node is None else node
        position: Any = node if isinstance(node, Token) else node.meta
        width = position.end_pos - position.start_pos
        return self.place_at(position.line, position.column, width)

    def place_at(self, line: int, column: int, width: int) -> Place:
        source = self.text.split("\n")[line - 1]
        return Place(self.file, self.first_line + line - 1, column, width, source)

    def source(self, node: Node) -> str:
        """The node as written, on one line."""
        return " ".join(self.text[node.meta.start_pos : node.meta.end_pos].split())

    def error(self, node: Node | Token | None, message: str, hint: str = "") -> GsgError:
        return error(message, self.place(node), hint)


@cache
def lark() -> Lark:
    text = (folder_of("gsgdsl.language") / "gsg.lark").read_text(encoding="utf-8")
    text = text.replace("\\w", f"[\\w{MARKS}]")
    return Lark(text, start="statement", parser="lalr", propagate_positions=True)


def split_statements(text: str, file: str) -> Iterator[Statement]:
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines) if re.match(r"(?!->)[^\s#|)\]}]", line)]
    for start, end in zip([0, *starts], [*starts, len(lines)], strict=True):
        if any(line.strip() and not line.lstrip().startswith("#") for line in lines[start:end]):
            yield Statement(Tree("unparsed", []), file, start + 1, "\n".join(lines[start:end]))


def describe(terminal: str) -> str:
    return DESCRIPTIONS.get(terminal) or f"'{lark().get_terminal(terminal).pattern.value}'"


def syntax_error(statement: Statement, problem: UnexpectedInput) -> GsgError:
    parser: Any = problem.interactive_parser
    # A wrong arrow reads as an operator, so the parser stops only later.
    wrong_arrow = re.search(r"(?<=\s)(=>?|-->)(?=\s)", statement.text)
    if (
        wrong_arrow
        and re.match("transform|feature", statement.text)
        and "->" not in statement.text.replace("-->", "")
    ):
        before = statement.text[: wrong_arrow.start()].split("\n")
        if ":" in before[0]:
            place = statement.place_at(len(before), len(before[-1]) + 1, len(wrong_arrow[0]))
            return error(f"expected '->', found {wrong_arrow[0]}", place, SLIPS[0][2])
    accepted = sorted({describe(name) for name in parser.accepts()})
    expected = " or ".join(filter(None, (", ".join(accepted[:-1]), accepted[-1])))
    if isinstance(problem, UnexpectedToken) and problem.token.type == "$END":
        line, column = problem.token.end_line or 1, problem.token.end_column or 1
        hint = "indent a line that continues a statement"
        return error(f"expected {expected} here", statement.place_at(line, column, 1), hint)
    rest = statement.text[problem.pos_in_stream :]
    found = str(problem.token) if isinstance(problem, UnexpectedToken) else rest[0]
    place = statement.place_at(problem.line, problem.column, len(found))
    if found in ("'", '"'):
        return error("this quote is never closed", place, f"add a {found} before the line ends")
    if found[0] in "\u2018\u2019\u201c\u201d":
        return error(f"{found[0]} is a curly quote", place, "a grammar needs straight ones")
    if "'gsg'" in accepted:
        hint = near_match(found, KEYWORDS.split()) or "a category starts with a capital"
        return error(f"a statement cannot start with {found}", place, hint)
    hints = (advice for at, wanted, advice in SLIPS if wanted in accepted and re.match(at, rest))
    return error(f"expected {expected}, found {found}", place, next(hints, ""))


def parse_statement(statement: Statement) -> None:
    try:
        statement.tree = lark().parse(statement.text)
    except UnexpectedInput as problem:
        raise syntax_error(statement, problem) from None
    level = [statement.tree]
    for _ in range(MAX_NESTING):
        level = [kid for node in level for kid in node.children if isinstance(kid, Tree)]
    if level:
        raise statement.error(None, "a pattern is nested too deeply", "compose smaller ones")


class Importer:
    def __init__(self, sources: Sources, problems: list[Diagnostic]) -> None:
        self.sources, self.problems = sources, problems
        self.statements: list[Statement] = []
        self.seen: set[str] = set()

    def read(self, chain: list[str]) -> None:
        """Reads the last file of a chain of imports."""
        self.seen.add(chain[-1])
        path = path_of(self.sources, chain[-1])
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
        if statement.tree.data not in ("version", "import_"):
            self.statements.append(statement)
            return
        token = statement.tree.children[0]
        if statement.tree.data == "version":
            if token != str(VERSION):
                hint = f"this gsgdsl reads version {VERSION}"
                raise statement.error(token, f"unknown language version {token}", hint)
            return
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
        if file not in self.seen:
            self.read([*chain, file])


def parse(sources: Sources) -> list[Statement]:
    limits.deepen_stack()
    problems: list[Diagnostic] = []
    importer = Importer(sources, problems)
    importer.read([sources.root])
    if problems:
        raise GsgError(*problems)
    return importer.statements
