"""Cuts a statement into rows, and says of each token its spacing, its column and its breaks."""

from __future__ import annotations

from collections.abc import Iterator

from gsgdsl.formatting.columns import CONDITIONS, EXAMPLE, WIDTH, Item, Row, width_of
from gsgdsl.language.syntax.concrete import Leaf

RULES, CLAUSES = ("nonterminal", "extend", "value"), ("transform", "feature")
TAILS = {"shape", "where", "gives", "informal", "weight", "example"}
MIDDLES = (("->", "clause"), ("as", "read"))
ANGLED = ("actuals", "formals")
OPENERS, CLOSERS = {"(", "[", "{"}, {")", "]", "}"}
PREFIXES = {("\\", "lambda_"), (":", "category"), ("...", "splice"), ("...", "shares")}
PREFIXES |= {("<", parent) for parent in ANGLED}
# The token of a statement's own that its second column starts at, or after.
AT, AFTER = (
    {"class_": "=", "property_": "=", "read": "as", "unit": "="},
    {"composition": "=", "schema": ":"},
)
AFTER |= dict.fromkeys(CLAUSES, ":")
RULE_INDENT, CHILD_INDENT = 2, 5


def is_joined(last: Leaf, leaf: Leaf) -> bool:
    """Whether no space comes between them."""
    token, parent = leaf.token, leaf.parent
    if last.token in OPENERS or token in CLOSERS or token in (",", ":"):
        return True
    if (last.token, last.parent) in PREFIXES:
        return True
    if token in OPENERS:
        follows_head = parent in ("apply", "bag", "meta", "splice", "parameter") and not leaf.opens
        return follows_head or (parent == "marks" and leaf.path[-2].data == "category")
    if token.type in ("OPTIONAL", "REPEATED") or (token, parent) == (".", "lambda_"):
        return True
    return token in ("<", ">") and parent in ANGLED


def break_rank(last: Leaf, leaf: Leaf) -> int | None:
    """How unwilling a line is to break between them, at one depth of brackets."""
    kind, depth = leaf.path[0].data, len(leaf.path) - len(leaf.opens)
    if TAILS.intersection(leaf.opens):
        return 0
    if leaf.token == "|" and leaf.parent != "paradigm":
        return 1
    if leaf.token.type in ("IF", "MEANS", "THEN") or (leaf.token, leaf.parent) in MIDDLES:
        return 2
    is_child = leaf.opens and depth and leaf.path[depth - 1].data == "children"
    if is_child or "column" in leaf.opens:
        return 3
    if leaf.opens and depth == 1 and kind in ("prior", "preterminal") and last.parent != kind:
        return 3
    return 4 if last.token == "," or last.token.type == leaf.token.type == "STRING" else None


def items_of(leaves: list[Leaf], gaps: list[str]) -> Iterator[Item]:
    yield Item(leaves[0].token, gaps[0])
    depth = 0
    for last, leaf, gap in zip(leaves, leaves[1:], gaps[1:], strict=False):
        depth += (last.token in OPENERS) - (last.token in CLOSERS)
        depth += ((last.token == "<") - (last.token == ">")) * (last.parent in ANGLED)
        rank = break_rank(last, leaf)
        space = "" if is_joined(last, leaf) else " "
        yield Item(leaf.token, gap, space, None if rank is None else (depth, rank))


def starts_piece(leaf: Leaf) -> bool:
    """A piece is a rule, a paradigm's row, or a clause of the statement after its first."""
    if leaf.token == "|":
        return leaf.parent == "paradigm" or (leaf.parent == "clauses" and len(leaf.path) == 2)
    return leaf.parent == "rule"


def mark_rules(leaves: list[Leaf], items: list[Item]) -> None:
    for leaf, item in zip(leaves, items, strict=True):
        if starts_piece(leaf):
            item.column = 1
        elif TAILS.intersection(leaf.opens):
            is_last = leaf.path[1].children[-1] is leaf.path[2]
            item.column = EXAMPLE if is_last and leaf.parent == "example" else CONDITIONS
            item.space = "  "


def mark_declaration(leaves: list[Leaf], items: list[Item], is_spread: bool) -> None:
    kind, arrows = leaves[-1].path[0].data, 0
    for last, leaf, item in zip(leaves, leaves[1:], items[1:], strict=False):
        if (leaf.token, leaf.parent) == ("->", "clause") and (is_spread or not arrows):
            item.column, arrows = 2, 1
        elif not is_spread and (
            (len(leaf.path) == 1 and leaf.token == AT.get(kind))
            or (len(last.path) == 1 and last.token == AFTER.get(kind))
            or (last.parent == "preterminal" and last.token.type == "CATEGORY")
            or (last.parent == "cue" and last.token.type == "NAME")
        ):
            item.column = 1


def mark_table(items: list[Item], pieces: list[int]) -> list[int]:
    """Gives the rows of a paradigm that begin a line: they do as written, or where one is full."""
    starts, used, column = [], WIDTH, 0
    for start, end in zip(pieces, [*pieces[1:], len(items)], strict=True):
        used += (own := width_of(items[start:end]) + 1)
        if used > WIDTH or "\n" in items[start].gap:
            starts.append(start)
            used, column = own + 1, 0
        for item in (items[start], *items[start + 2 : end]):
            item.column, column = column, column + 1
    return starts


def rows_of(leaves: list[Leaf], gaps: list[str]) -> Iterator[Row]:
    """`gaps` has what was written before each token.

    A statement is *spread*, with a row for each piece, if one of them began a line or if they do
    not fit on one. A comment also ends a row.
    """
    kind, items = leaves[-1].path[0].data, list(items_of(leaves, gaps))
    pieces = [at for at, leaf in enumerate(leaves) if starts_piece(leaf)]
    commented = {at for at, gap in enumerate(gaps) if at and "#" in gap}
    is_lone_rule = kind in RULES and len(pieces) == 1
    is_spread = any("\n" in gaps[at] for at in pieces) or bool(
        pieces and not is_lone_rule and (commented or width_of(items) > WIDTH)
    )
    block: object = object() if is_spread else "transform" if kind == "composition" else kind
    indent, hang = RULE_INDENT, 4 if is_spread else 2
    if kind in RULES:
        if is_spread or is_lone_rule:
            mark_rules(leaves, items)
            hang = CHILD_INDENT
        elif pieces or (kind == "value" and leaves[-1].parent != kind):
            items[pieces[0] if pieces else 2].column = 1
    elif kind == "paradigm" and is_spread:
        pieces = mark_table(items, pieces)
    else:
        mark_declaration(leaves, items, is_spread)
        if is_spread:  # each bar stands below the colon
            indent = width_of(items[: [item.text for item in items].index(":")])
            hang = indent + 4
    own = set(pieces if is_spread else ())
    starts = sorted({0, *own, *commented})
    for start, end in zip(starts, [*starts[1:], len(items)], strict=True):
        deeper = 2 * (items[start].column in (CONDITIONS, EXAMPLE))
        margin = indent if start in own else hang + deeper if start else 0
        yield Row(items[start:end], block, margin, hang)
