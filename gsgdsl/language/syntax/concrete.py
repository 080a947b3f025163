"""A statement as it was written: every token, with its place in the tree."""

from __future__ import annotations

from typing import Any, NamedTuple

from lark import Token, UnexpectedInput

from gsgdsl.language.syntax.parse import MAX_NESTING, Node, Statement, lark, parse_statement


class Leaf(NamedTuple):
    token: Token
    path: tuple[Node, ...]  # from the statement down to the token's parent
    opens: tuple[str, ...]  # the kinds of the nodes that begin with it, outermost first

    @property
    def parent(self) -> str:
        return self.path[-1].data

    @property
    def start(self) -> int:
        return self.token.start_pos or 0

    @property
    def end(self) -> int:
        return self.start + len(self.token)


def leaves_of(tree: Any) -> list[Leaf]:
    """In order. A `replace` is left out of the paths of the declaration that it begins."""
    found: list[Leaf] = []
    waiting: list[tuple[Any, tuple[Node, ...]]] = [(tree, ())]
    entered: list[Node] = []
    while waiting:
        node, path = waiting.pop()
        if isinstance(node, Token):
            opens = tuple(own.data for own in entered if own.children)
            found.append(Leaf(node, path, opens))
            entered = []
        elif node is not None:
            entered.append(node)
            above = () if path and path[0].data == "replace" else path[: 3 * MAX_NESTING]
            path = (*above, node)
            waiting += [(kid, path) for kid in reversed(node.children)]
    return found


def read_leaves(statement: Statement) -> list[Leaf]:
    """Raises what the compiler would, if the statement has a syntax error."""
    try:
        leaves = leaves_of(lark(concrete=True).parse(statement.text))
    except UnexpectedInput:
        parse_statement(statement)
        raise
    if any(len(leaf.path) >= MAX_NESTING - 1 for leaf in leaves):
        parse_statement(statement)
    return leaves
