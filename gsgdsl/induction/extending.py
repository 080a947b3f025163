"""Adds rules to a written grammar. They use its categories for the phrases that it can derive."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from gsgdsl import api
from gsgdsl.gather import path_of, shipped_names
from gsgdsl.induction.grouping import SENTENCE
from gsgdsl.induction.trees import BORROWED, Node, Pair, form_at, positions, walk
from gsgrt.corpus import Example
from gsgrt.errors import Place, error
from gsgrt.files import PathLike
from gsgrt.notations.operators import quote


class Extension:
    def __init__(
        self,
        grammar: PathLike,
        examples: Sequence[Example],
        lexicon: PathLike | None,
        output: PathLike,
    ) -> None:
        compiled = api.compile(grammar)
        self.tables = tables = compiled._tables
        own = {Path(path_of(tables.sources, file)).resolve() for file in tables.sources.files}
        if Path(output).resolve() in own:
            raise error("the new grammar would import this file", Place(os.fspath(output)))
        if os.path.isfile(grammar):
            relative = os.path.relpath(Path(grammar).resolve(), Path(output).resolve().parent)
            self.imported = quote(Path(relative).as_posix(), '"')
        elif os.fspath(grammar) in shipped_names():
            self.imported = os.fspath(grammar)
        else:
            raise error("a compiled folder cannot be extended", hint="name its .gsg file")
        takes_lexicon = any(family.from_lexicon for family in tables.families)
        model = compiled.train(
            examples, lexicon=lexicon if takes_lexicon else None, chains=2, scoring="generative"
        )
        self.parser, self.underivable = model._parser, set(model.underivable)
        names = [family.name for family in tables.families]
        self.prefix = "Induced"
        while any(name.startswith(self.prefix) for name in names):
            self.prefix += "More"
        uses = {n: sum(c.customers for c in hdp.counts) for n, hdp in model._learned.hdps.items()}
        self.categories = [
            number
            for number in sorted(range(len(names)), key=lambda number: -uses[names[number]])
            if tables.families[number].rules
            and not tables.symbols[number].blind
            and number != tables.start
        ]

    def category_of(self, pair: Pair, node: Node) -> str | None:
        """The commonest that derives the node's form from its words."""
        parser, inside = self.parser, positions(node.span)
        text = pair.text.without(set(range(len(pair.words))).difference(inside))
        span = parser.ffi.new("gsg_bracket *")
        with parser.scratch():
            sentence, form = parser.reading(text), parser.intern(form_at(node))
            for span.symbol in self.categories:
                found = parser.call("widest_span", sentence, form, span)
                if found and span.to - getattr(span, "from") == len(inside):
                    return self.tables.families[int(span.symbol)].name
        return None

    def borrow(self, pair: Pair) -> None:
        for node in list(walk(pair.root))[1:]:
            if node.category and (category := self.category_of(pair, node)):
                for inner in walk(node):
                    inner.category = ""
                node.category = BORROWED + category

    def statements(self, has_rules: bool) -> list[str]:
        start = self.tables.families[self.tables.start].name
        return [f"import {self.imported}", *[f"{start} -> {self.prefix}{SENTENCE}"] * has_rules]
