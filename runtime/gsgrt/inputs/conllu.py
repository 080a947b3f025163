"""Dependency trees: read from CoNLL-U, and held against derivations."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsgrt.base.errors import Place, error, warn
from gsgrt.base.files import PathLike, read_lines
from gsgrt.base.patterns import regex
from gsgrt.inputs.words import Splitter, Words

Heads = tuple[int, ...]  # for each word, the word that governs it, or -1
TEXT = regex(r"#\s*text\s*=(.*)")
MOST_WARNINGS = 5


class Token(NamedTuple):
    form: str
    tag: str
    head: int  # counted from 0, or -1 at the root
    relation: str


class Tree(NamedTuple):
    place: Place
    text: str
    tokens: list[Token]  # the later parts of a contraction have no form


def tree_of(rows: list[tuple[Place, str]]) -> Tree:
    text, tokens, places = "", list[Token](), []
    contraction = "", 0, 0
    for place, line in rows:
        if line.startswith("#"):
            text = match[1].strip() if (match := TEXT.match(line)) else text
            continue
        cells = [cell.strip() for cell in line.split("\t")] if "\t" in line else line.split()
        if len(cells) < 8:
            raise error(f"a CoNLL-U row has 10 columns, but this has {len(cells)}", place)
        if span := re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", cells[0]):
            contraction = cells[1], int(span[1]), int(span[2])
        elif not re.fullmatch(r"[0-9]+\.[0-9]+", cells[0]):
            if cells[0] != str(number := len(tokens) + 1):
                hint = "a blank line goes between sentences"
                raise error(f"expected word number {number}, found {cells[0]}", place, hint)
            if not re.fullmatch(r"[0-9]{1,6}", cells[6]):
                raise error(f"the head must be a word's number or 0, not {cells[6]}", place)
            form, first, last = contraction
            form = form * (number == first) if first <= number <= last else cells[1]
            tag = cells[4] if cells[3] == "_" else cells[3]
            tokens.append(Token(form, tag, int(cells[6]) - 1, cells[7].lower()))
            places.append(place)
    for place, token in zip(places, tokens, strict=True):
        head = token.head
        for _ in tokens:
            if head >= len(tokens):
                raise error(f"there is no word {head + 1} to be a head", place)
            head = tokens[head].head if head >= 0 else head
        if head >= 0:
            raise error("the heads above this word make a cycle", place)
    return Tree(rows[0][0], text or " ".join(token.form for token in tokens if token.form), tokens)


def read_conllu(path: PathLike) -> Iterator[Tree]:
    file, count = os.fspath(path), 0
    lines = ((Place(file, n), line.strip()) for n, line in enumerate(read_lines(path), 1))
    for has_content, rows in itertools.groupby(lines, lambda row: bool(row[1])):
        if has_content and (tree := tree_of(list(rows))).tokens:
            count += 1
            yield tree
    if not count:
        warn("the file has no trees", Place(file), "")


def token_numbers(tree: Tree, text: Words) -> list[int] | None:
    """The token in which each word begins. None if the tokens do not spell the text."""
    letters = [(c, n) for n, token in enumerate(tree.tokens) for c in token.form if c.isalnum()]
    offsets = [index for index, c in enumerate(text.text) if c.isalnum()]
    if [c.lower() for c, _ in letters] != [text.text[index].lower() for index in offsets]:
        return None
    at = {offset: number for offset, (_, number) in zip(offsets, letters, strict=True)}
    return [next((at[i] for i in range(*span) if i in at), -1) for span in text.spans]


def heads_of(tree: Tree, numbers: list[int]) -> Heads:
    """A word with no token of its own hangs on the word before it."""
    words = {number: index for index, number in reversed(list(enumerate(numbers)))}
    heads = []
    for index, number in enumerate(numbers):
        if number < 0 or words[number] != index:
            heads.append(index - 1)
            continue
        number = tree.tokens[number].head
        while number >= 0 and number not in words:
            number = tree.tokens[number].head
        heads.append(words[number] if number >= 0 else -1)
    return tuple(heads)


def require_loglinear(scoring: str) -> None:
    if scoring != "loglinear":
        raise error("trees need a log-linear model", hint="train with --trees and no --scoring")


def report(strays: list[Tree], problem: str) -> None:
    for number, tree in enumerate(strays[:MOST_WARNINGS], 1):
        more = len(strays) - number if number == MOST_WARNINGS else 0
        hint = "it is not used" + f", nor are {more} more" * bool(more)
        warn(f"this tree's words {problem}: {tree.text}", tree.place, hint)


class Trees:
    """A file's trees, by their words."""

    def __init__(self, path: PathLike, splitter: Splitter) -> None:
        self.heads: dict[tuple[str, ...], Heads] = {}
        self.trees: dict[tuple[str, ...], Tree] = {}
        self.splitter, strays = splitter, []
        for tree in read_conllu(path):
            text = splitter.split(tree.text)
            if (numbers := token_numbers(tree, text)) is None:
                strays.append(tree)
            else:
                self.heads[text.words], self.trees[text.words] = heads_of(tree, numbers), tree
        report(strays, "do not match its text")

    def watch(self, sentences: Iterable[str]) -> Iterator[str]:
        """Passes the sentences on, and then reports the trees that none of them had."""
        unused = dict(self.trees)
        for sentence in sentences:
            unused.pop(self.splitter.split(sentence).words, None)
            yield sentence
        report(list(unused.values()), "match no sentence")


def disagreements(heads: Heads, spans: Sequence[tuple[int, int]]) -> int:
    """How many more edges it would take to connect the phrases that one rule joins."""
    owners = {word: n for n, span in enumerate(spans) for word in range(*span)}
    groups = list(range(len(spans)))
    for word, own in owners.items():
        if (other := owners.get(heads[word], own)) != own:
            groups = [groups[own] if group == groups[other] else group for group in groups]
    return max(len(set(groups)) - 1, 0)
