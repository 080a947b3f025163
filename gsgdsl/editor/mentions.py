"""Says of each name in a statement what kind of thing it names, by its place in the tree."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lark import Token

from gsgdsl.language.syntax.concrete import Leaf
from gsgdsl.language.syntax.imports import CATEGORIES
from gsgdsl.language.syntax.parse import Node
from gsgdsl.language.syntax.recovery import finish, parser_after, spelling

# By the node that holds the name. Properties and their values share one set of names.
DECLARED = {"nonterminal": "category", "preterminal": "category", "class_": "class"}
DECLARED |= {"value": "category"}
DECLARED |= {"transform": "transformation", "composition": "transformation", "feature": "feature"}
DECLARED |= {"property_": "property", "paradigm": "paradigm", "lambda_": "variable"}
DECLARED |= dict.fromkeys(("formals", "parameter"), "category")
USED = dict.fromkeys(("extend", "start", "category", "named"), "category")
USED |= {"chain": "transformation", "given": "feature", "guard": "class", "inflects": "paradigm"}
USED |= {"mark": "property", "cell": "property", "meta": "variable", "splice": "variable"}
USED |= {"import_": "import"}
LITERALS = {"STRING": "string", "NUMBER": "number", "QUOTED": "symbol", "TAGGED": "symbol"}
LITERALS |= dict.fromkeys(("SIGN", "REPEATED", "OPTIONAL"), "operator")


class Mention(NamedTuple):
    kind: str
    text: str
    start: int  # in the statement's text
    parent: str
    declares: bool = False
    piece: int = -1  # where its rule or clause starts, if it is in one
    is_local: bool = False  # to that piece, unless it is a parameter of the category

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Reading(NamedTuple):
    """All that is known of a statement by itself."""

    kind: str = ""
    mentions: tuple[Mention, ...] = ()
    replaces: bool = False

    @property
    def subject(self) -> Mention | None:
        """The name in its heading."""
        headed = (one for one in self.mentions if one.parent == self.kind)
        return next((one for one in headed if one.kind not in ("keyword", "operator", "")), None)

    @property
    def owner(self) -> str:
        """The category that its rules are for."""
        return self.subject.text if self.subject and self.kind in CATEGORIES else ""


def nodes(parent: Node, kind: str) -> list[Node]:
    return [kid for kid in parent.children if isinstance(kid, Node) and kid.data == kind]


def is_listed_category(leaf: Leaf) -> bool:
    """Whether it is a value that a `where` gives to a Category."""
    if len(leaf.path) < 3 or leaf.path[-2].data != "values" or leaf.token.type != "CATEGORY":
        return False
    where, row, value = leaf.path[-3:]
    values = (kid for kid in row.children if isinstance(kid, Node))
    pairs = zip(nodes(where.children[1], "parameter"), values, strict=False)
    return any(own is value and name.children[0].type == "CATEGORY" for name, own in pairs)


def kind_of(leaf: Leaf) -> str:
    token, parent = leaf.token, leaf.parent
    if token.type == "META":
        return "part"
    if token.type not in ("NAME", "CATEGORY"):
        if parent == "import_" and token.type == "STRING":
            return "import"
        if token.type in LITERALS:
            return LITERALS[token.type]
        return "keyword" if spelling(token.type)[0].isalpha() else "operator" * (token == "->")
    if parent in ("symbol", "label"):
        return "category" if is_listed_category(leaf) else "symbol"
    if parent == "given" and leaf.path[0].data == "prior":
        return "option"
    return DECLARED.get(parent) or USED.get(parent, "option")


def declares(leaf: Leaf, kind: str) -> bool:
    if kind == "part":
        is_pattern = any(node.data == "shape" for node in leaf.path) or any(
            node.data == "clause" and node.children[0] is below
            for node, below in zip(leaf.path, leaf.path[1:], strict=False)
        )
        return leaf.parent in DECLARED or (is_pattern and leaf.parent != "guard")
    if kind == "paradigm":
        return bool(nodes(leaf.path[-1], "column"))
    return DECLARED.get(leaf.parent) == kind


def pieces(leaves: list[Leaf]) -> Iterator[tuple[int, list[Leaf]]]:
    """Each rule or clause of the statement, with its start. What is outside them has none."""
    found: dict[int, list[Leaf]] = {}
    for leaf in leaves:
        piece = next((node for node in leaf.path[1:3] if node.data in ("rule", "clause")), None)
        found.setdefault(id(piece) if piece else 0, []).append(leaf)
    return ((own[0].start if key else -1, own) for key, own in found.items())


def mentions_in(start: int, leaves: list[Leaf]) -> Iterator[Mention]:
    def names(parent: str) -> set[Token]:
        return {leaf.token for leaf in leaves if leaf.parent == parent}

    listed, bound = names("parameter"), names("lambda_")
    for leaf in leaves:
        kind = kind_of(leaf)
        if kind == "symbol" and leaf.token in bound:
            kind = "variable"
        is_local = kind in ("part", "variable") or (
            kind == "category" and leaf.token in listed and leaf.parent != "symbol"
        )
        text = str(leaf.token)
        yield Mention(kind, text, leaf.start, leaf.parent, declares(leaf, kind), start, is_local)


def reading_of(leaves: list[Leaf]) -> Reading:
    if not leaves:
        return Reading()
    found = (mention for start, own in pieces(leaves) for mention in mentions_in(start, own))
    mentions = tuple(sorted(found, key=lambda mention: mention.start))
    return Reading(leaves[-1].path[0].data, mentions, leaves[0].parent == "replace")


@lru_cache(2**15)
def read_statement(text: str) -> Reading:
    """A keystroke changes one statement, so the others are not parsed again."""
    return reading_of(finish(parser_after(text)))
