"""Reads alignments from a file: for each pair a line of links, such as `1-0 2-3`.

The first number counts the sentence's words between spaces. The second counts the form's names,
numbers and strings as they are written, without its variables. Both start from 0.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Sequence

from gsgdsl.induction.alignment.aligner import Options, choose_links
from gsgdsl.induction.trees import TreePair, walk
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike, read_lines
from gsgrt.forms.notations.prolog import NEGATION
from gsgrt.forms.notations.scoping import NOT
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Term
from gsgrt.inputs.cells import is_comment

LINK = re.compile(r"([0-9]{1,6})-([0-9]{1,6})")


def as_token(text: str) -> str:
    """A regular expression for the text where it is no part of a longer name."""
    before = r"(?<![\w$])" if text[0].isalnum() else ""
    return before + re.escape(text) + (r"(?!\w)" if text[-1].isalnum() else "")


def written_symbols(pair: TreePair) -> list[Term]:
    symbols = {node.symbol for node in walk(pair.root)} - {UNIT, BRACES, BRACKETS}
    texts = {symbol.text: symbol for symbol in sorted(symbols) if symbol.text}
    texts |= {NEGATION: NOT} if NOT in symbols else {}
    choices = "|".join(map(as_token, sorted(texts, key=len, reverse=True)))
    return [texts[text] for text in re.findall(choices, pair.example.logical_form) if text]


def align_pair(pair: TreePair, line: str, place: Place) -> None:
    symbols = written_symbols(pair)
    tokens = [match.span() for match in re.finditer(r"\S+", pair.text.text)]
    masks = [0] * len(symbols)
    for link in line.split():
        if not (match := LINK.fullmatch(link)):
            raise error(f"expected a link such as 1-0, found {link}", place)
        token, number = map(int, match.groups())
        if token >= len(tokens) or number >= len(symbols):
            sizes = f"{len(tokens)} words and {len(symbols)} symbols"
            message = f"{link} is out of range: the pair has {sizes}"
            raise error(
                message, place, f"from 0, the symbols are {' '.join(s.text for s in symbols)}"
            )
        for index, (start, _) in enumerate(pair.text.spans):
            masks[number] |= (tokens[token][0] <= start < tokens[token][1]) << index
    # Conjuncts are kept in no order, so a repeated symbol's links go where they fit best.
    choices: dict[Term, dict[int, float]] = defaultdict(dict)
    for symbol, mask in zip(symbols, masks, strict=True):
        choices[symbol][mask] = 0 if mask else -2
    options: Options = {}
    for node in walk(pair.root):
        node.aligned = 0
        options |= {node: choices[node.symbol]} if any(choices[node.symbol]) else {}
    choose_links(pair, options)


def read_alignments(path: PathLike, pairs: Sequence[TreePair]) -> None:
    file = os.fspath(path)
    rows = [(n, line) for n, line in enumerate(read_lines(path), 1) if not is_comment(line)]
    while len(rows) > len(pairs) and not rows[-1][1].strip():
        rows.pop()
    if len(rows) != len(pairs):
        hint = "a pair with no links has an empty line"
        raise error(f"there are {len(rows)} lines for {len(pairs)} pairs", Place(file), hint)
    for (number, line), pair in zip(rows, pairs, strict=True):
        align_pair(pair, line, Place(file, number))
