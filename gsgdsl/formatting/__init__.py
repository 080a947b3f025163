"""The one layout of a grammar. It changes nothing but the space between tokens."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from gsgdsl.formatting.columns import Row, lay_out
from gsgdsl.formatting.rows import rows_of
from gsgdsl.language.syntax.concrete import read_leaves
from gsgdsl.language.syntax.parse import split_statements
from gsgrt.base.errors import Diagnostic, GsgError, raise_all
from gsgrt.base.garbage import in_bulk


def read_rows(text: str, file: str) -> tuple[list[Row], str]:
    """With what comes after the last token."""
    offsets = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    rows, problems, end = list[Row](), list[Diagnostic](), 0
    for statement in split_statements(text, file):
        try:
            leaves = read_leaves(statement)
        except GsgError as problem:
            problems += problem.diagnostics
            continue
        gaps, offset = [], offsets[statement.first_line - 1]
        for leaf in leaves:
            gaps.append(text[end : offset + leaf.start])
            end = offset + leaf.end
        rows += rows_of(leaves, gaps)
    raise_all(problems)
    return rows, text[end:]


def lines_between(gap: list[str], indent: int, follows_row: bool) -> Iterator[str]:
    """Comments go with the next row, but for indented ones right below a statement."""
    for line in gap:
        follows_row &= bool(line.strip()) and line[0].isspace()
        yield " " * (indent or 2 * follows_row) + line.strip() if line.strip() else ""


@in_bulk()
def format_text(text: str, file: str) -> str:
    """Lines end with a line feed, in `text` and in the result."""
    rows, ending = read_rows(text, file)
    gaps = [*(row.items[0].gap for row in rows), ending + "\n"]
    gaps[0] = "\n" + gaps[0]
    blocks, run = defaultdict[int, list[Row]](list), 0
    above, last = list[list[str]](), None
    for row, gap in zip([*rows, None], gaps, strict=True):
        comment, *between, _ = gap.split("\n") if "\n" in gap else ("", "")
        above.append(list(lines_between(between, row.indent if row else 0, bool(last))))
        if last:
            last.comment = comment.strip()
        if row:
            is_apart = not last or last.block != row.block or "" in above[-1]
            blocks[run := run + is_apart].append(last := row)
    for block in blocks.values():
        lay_out(block)
    lines = [
        line
        for comments, own in zip(above, [*(row.lines for row in rows), []], strict=True)
        for line in (*comments, *own)
    ]
    kept = [line for line, before in zip(lines, ["", *lines], strict=False) if line or before]
    return "\n".join(kept).removesuffix("\n") + "\n" * bool(kept)
