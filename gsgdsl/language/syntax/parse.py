"""Parses a file into statements, and says what is wrong with those that it cannot."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, cast

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from gsgdsl.language.syntax.lalr import lalr_parser
from gsgdsl.resources import folder_of
from gsgrt.base.errors import Diagnostic, GsgError, Place, error, near_match
from gsgrt.forms.notations.operators import MARKS

MAX_NESTING = 60
KEYWORDS = (
    "gsg import notation infix prefix binder unordered conjunction equality lowercase ignore "
    "characters without sorts suffix class transform feature start prior preterminal "
    "scoring beam abstain schema property paradigm replace extend "
    "language negation disjunction stopword courtesy cue read repeated value unit"
)
DESCRIPTIONS = {
    "NAME": "a name",
    "CATEGORY": "a Category",
    "META": "a $part",
    "NUMBER": "a number",
    "SIGN": "an operator",
    "STRING": '"words"',
    "QUOTED": "a 'quoted name'",
    "TAGGED": "a name",
    "REPEATED": "'+' or '*'",
    "$END": "the end of the statement",
    "<END-OF-FILE>": "the end of the statement",
}
# What is at the error, something that would have been right there, and the advice.
SLIPS = (
    (r"=|::=|=>|→|-", "'->'", "write an arrow as `->`"),
    (r"=", "':'", "write `:` before the clauses"),
    (r"\|\s*[$_]", "'->'", "a lone `|` separates clauses; write the operator as '|'($a, $b)"),
    (r"\|", "'->'", 'start each rule with `->`; `|` is for words, as in ("a" | "an")'),
    (r"[*+?]", "'->'", "a child takes one of `?`, `+` and `*`, after its form: Item:$xs+"),
    (r"[:\[]", "'for'", "the order is Category<parameters>[properties]:form, and then ?, + or *"),
    (r":", "'->'", "write an arrow as `->`"),
    (r"separated\b", "'->'", "a separator is for a repeated child: put `+` or `*` before it"),
    (r"for\b", "'weight'", "`for` comes once, right after the children"),
    (r"'", "a Category", "words go in double quotes"),
    (r"[a-z]", "a Category", 'a category starts with a capital, and "words" are quoted'),
)

# After a mistake, the rest of a statement is parsed from its next piece, behind a stand-in start.
RESUMPTIONS = (
    (r"(extend\s+|replace\s+)?(value\s+)?[A-Z]", "->", "X"),
    (r"(replace\s+)?(transform|feature)\b", "|", "transform x: x -> x"),
    (r"(replace\s+)?paradigm\b", "|", "paradigm x"),
    (r"(replace\s+)?schema\b", ",", "schema x: x"),
)
LISTED_INSTANCE = re.compile(r"""\bwhere\s[^"'>#]*\sis\s(?:[^"'>#]*[\s|,])?([A-Z]\w*)<[^\n]*$""")
PIECE = re.compile(r"""#.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|->|[|,()\[\]{}\n]""")


class Node(Tree[Any]):
    children: list[Any]  # gsg.lark says what each is

    def below(self, *kinds: str) -> Iterator[Node]:
        return (
            node for node in self.iter_subtrees() if isinstance(node, Node) and node.data in kinds
        )


@dataclass
class Statement:
    tree: Node
    file: str
    first_line: int
    text: str

    @property
    def kind(self) -> str:
        return str(self.tree.data)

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
def lark(concrete: bool = False) -> Lark:
    """A concrete tree keeps its keywords and punctuation, and only its tokens have positions."""
    text = (folder_of("gsgdsl.language.syntax") / "gsg.lark").read_text(encoding="utf-8")
    text = text.replace("\\w", f"[\\w{MARKS}]")
    kept = {"keep_all_tokens": concrete, "propagate_positions": not concrete}
    return lalr_parser(text, start="statement", tree_class=Node, **kept)


def split_statements(text: str, file: str) -> Iterator[Statement]:
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines) if re.match(r"(?!->)[^\s#|)\]}]", line)]
    for start, end in zip([0, *starts], [*starts, len(lines)], strict=True):
        if any(line.strip() and not line.lstrip().startswith("#") for line in lines[start:end]):
            yield Statement(Node("unparsed", []), file, start + 1, "\n".join(lines[start:end]))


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
    if listed := LISTED_INSTANCE.search(statement.text, 0, (problem.pos_in_stream or 0) + 1):
        before = statement.text[: listed.start(1)].split("\n")
        place = statement.place_at(len(before), len(before[-1]) + 1, len(listed[1]))
        hint = f"list its values instead, and write {listed[1]}<...> among the children"
        return error("a `where` cannot list a category with parameters", place, hint)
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


def next_piece(text: str, after: int, opener: str) -> int | None:
    """Where one starts outside any bracket. A line that begins with one closes all brackets."""
    depth = 0
    for match in PIECE.finditer(text):
        begins_line = not text[: match.start()].rpartition("\n")[2].strip()
        if match[0] == opener and (depth <= 0 or begins_line):
            if match.start() >= after:
                return match.start()
            depth = 0
        depth += (match[0] in "([{") - (match[0] in ")]}")
    return None


def syntax_errors(statement: Statement, problem: UnexpectedInput) -> Iterator[Diagnostic]:
    """The first, and those in the rules or clauses after it."""
    yield from syntax_error(statement, problem).diagnostics
    ways = (way for start, *way in RESUMPTIONS if re.match(start, statement.text))
    opener, header = next(ways, ("", ""))
    lines, after, offset = statement.text.split("\n"), 0, 0
    while opener and getattr(getattr(problem, "token", None), "type", "") != "$END":
        after = max(after + 1, (problem.pos_in_stream or 0) - offset)
        if (found := next_piece(statement.text, after, opener)) is None:
            return
        after, offset = found, len(header) + 1
        text = header + "\n" + re.sub(".", " ", statement.text[:after]) + statement.text[after:]
        try:
            lark().parse(text)
            return
        except UnexpectedInput as later:
            problem, rest = (
                later,
                replace(statement, first_line=statement.first_line - 1, text=text),
            )
            for one in syntax_error(rest, later).diagnostics:
                source = lines[one.place.line - statement.first_line]
                yield replace(one, place=replace(one.place, source=source))


def parse_statement(statement: Statement) -> None:
    try:
        statement.tree = cast(Node, lark().parse(statement.text))
    except UnexpectedInput as problem:
        raise GsgError(*syntax_errors(statement, problem)) from None
    level = [statement.tree]
    for _ in range(MAX_NESTING):
        level = [kid for node in level for kid in node.children if isinstance(kid, Node)]
    if level:
        raise statement.error(None, "a pattern is nested too deeply", "compose smaller ones")
