"""Lays the text of a form out for reading, and marks where two forms differ."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple

WIDTH, INDENT = 44, "  "  # so that a phone shows a line whole
STRING = r'"(?:[^"\\]|\\.)*"'
QUOTED = rf"{STRING}|(?<!\w)'(?:[^'\\]|\\.)*'"
CLAUSE = re.compile(rf"({QUOTED})| (?=(?:FROM|WHERE|JOIN|GROUP BY|HAVING|ORDER BY|LIMIT)\b)")
# A key with its value, or a short bracket, is marked whole.
UNIT = re.compile(
    rf'{STRING}(?:: (?:{STRING}|[\w.+-]+))?|\([^()]{{0,40}}\)|\[[^\[\]"]{{0,60}}\]|\w+|\W'
)

Pieces = list[tuple[str, bool]]


class Bracket(NamedTuple):
    opener: str
    inside: list[Bracket | str]
    closer: str

    def __str__(self) -> str:
        return self.opener + flat(self.inside) + self.closer


Run = list[Bracket | str]


def flat(run: Run) -> str:
    return "".join(map(str, run))


def nested(tokens: Iterator[str], brackets: str) -> tuple[Run, str]:
    """The tokens up to a closing bracket, and that bracket."""
    run: Run = []
    for token in tokens:
        if token in tuple(brackets[1::2]):
            return run, token
        is_opener = token in tuple(brackets[::2])
        run.append(Bracket(token, *nested(tokens, brackets)) if is_opener else token)
    return run, ""


def rows_of(inside: Run, has_commas: bool) -> list[Run]:
    """A row ends after a comma, or in a notation that has none, on each side of a bracket."""
    rows: list[Run] = [[]]
    for item in inside:
        stands_alone = isinstance(item, Bracket) and not has_commas
        rows += [[]] * stands_alone
        rows[-1].append(item)
        rows += [[]] * (stands_alone or (has_commas and item == ","))
    return [row for row in rows if flat(row).strip()]


def lines_of(run: Run, depth: int, has_commas: bool) -> list[str]:
    """A run that is too long is opened at its longest bracket."""
    margin, brackets = INDENT * depth, [item for item in run if isinstance(item, Bracket)]
    if len(line := margin + flat(run).strip()) <= WIDTH or not brackets:
        return [line]
    at = run.index(longest := max(brackets, key=lambda bracket: len(str(bracket))))
    head, rows = flat(run[:at]).lstrip() + longest.opener, rows_of(longest.inside, has_commas)
    if not (has_commas or rows[1:]) or not rows:
        return [line]
    if not (has_commas or isinstance(rows[0][0], Bracket)):
        head += flat(rows.pop(0)).strip()
    tail, (*names, last) = longest.closer + flat(run[at + 1 :]).rstrip(), rows
    are_names = all(isinstance(item, str) for row in names for item in row)
    if longest.opener == "(" and has_commas and are_names and isinstance(last[0], Bracket):
        return lines_of([head, *map(flat, names), *last, tail], depth, has_commas)  # as in f(A,(
    body = [line for row in rows for line in lines_of(row, depth + 1, has_commas)]
    if has_commas and longest.opener != "(":
        return [margin + head, *body, margin + tail]
    return [margin + head, *body[:-1], body[-1] + " " * (longest.opener == "[") + tail]


def indented(text: str, notation: str) -> str:
    """It reads as the same form."""
    if len(text) <= WIDTH:
        return text
    if notation == "sql":
        return CLAUSE.sub(lambda match: match[1] or "\n", text)
    token, brackets = (r"\\.|.", "[]") if notation == "top" else (f"{QUOTED}|.", "()[]{}")
    tokens = iter(re.findall(token, text, re.DOTALL))
    run, stray = nested(tokens, brackets)
    return text if stray else "\n".join(lines_of(run, 0, notation not in ("top", "sexpr")))


def differences(one: str, other: str) -> tuple[Pieces, Pieces]:
    """Each text in pieces, with whether the other lacks the piece."""
    ours, theirs = UNIT.findall(one), UNIT.findall(other)
    steps = difflib.SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
    return (
        [("".join(ours[start:end]), kind != "equal") for kind, start, end, _, _ in steps],
        [("".join(theirs[start:end]), kind != "equal") for kind, _, _, start, end in steps],
    )
