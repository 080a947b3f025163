"""The comments and full stops of a file of Prolog facts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from gsgrt.base.errors import Place, error
from gsgrt.base.patterns import regex
from gsgrt.forms.notations.operators import QUOTED, STRING

LITERAL = rf"(?<!\w)(?:{QUOTED}|{STRING})"
COMMENT = regex(rf"({LITERAL})|%.*|/\*.*?(\*/|\Z)")
FULL_STOP = regex(rf"""{LITERAL}|(?<=[\w)\]'"])(\s*\.)(?=\s|\Z)|(?<=\))(\.)""", re.DOTALL)
SIGN_OF_PROLOG = regex(r"\s*(?::-|/\*|[^#\s].*\)\s*\.\s*(?:%|/\*|\Z))")


def without_comments(lines: Iterable[str], file: str) -> Iterator[str]:
    """Every line, so that each keeps its number."""
    opened_at = 0
    for number, line in enumerate(lines, 1):
        if opened_at:
            _, closed, line = line.partition("*/")
            opened_at *= not closed
        if ("%" in line or "/*" in line) and not line.lstrip().startswith("#"):
            if any(match[2] == "" for match in COMMENT.finditer(line)):
                opened_at = number
            line = COMMENT.sub(lambda match: match[1] or "", line)
        yield line
    if opened_at:
        raise error("this comment is never closed", Place(file, opened_at))


def clauses(text: str) -> list[str]:
    """The parts between full stops. The last needs none."""
    if text.endswith(").") and text.count(".") == 1:  # as millions of lines may
        return [text[:-1]]
    found, start = [], 0
    for match in FULL_STOP.finditer(text):
        if match.lastindex:
            found.append(text[start : match.start()])
            start = match.end()
    return [part.strip() for part in (*found, text[start:]) if part.strip()]
