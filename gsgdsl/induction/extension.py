"""Adds rules to a written grammar. They use its categories for the phrases that it can derive."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from gsgdsl.induction.grouping import SENTENCE
from gsgdsl.induction.phrasing import form_at
from gsgdsl.induction.trees import BORROWED, Node, TreePair, positions, walk
from gsgdsl.induction.writing.statements import (
    Constituent,
    Declaration,
    Nonterminal,
    Production,
    with_strings,
)
from gsgdsl.language.syntax.gather import path_of, shipped_names
from gsgdsl.toolchain.driver import sources_of, tables_of
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.lexicon import Lexicon


class Extension:
    def __init__(
        self,
        grammar: PathLike,
        examples: Sequence[Example],
        lexicon: Lexicon | None,
        output: PathLike,
    ) -> None:
        self.tables = tables = tables_of(sources_of(grammar))
        paths = {Path(path_of(tables.sources, file)).resolve() for file in tables.sources.files}
        if Path(output).resolve() in paths:
            raise error("the new grammar would import this file", Place(os.fspath(output)))
        if os.path.isfile(grammar):
            relative = os.path.relpath(Path(grammar).resolve(), Path(output).resolve().parent)
            self.imported = with_strings("import", Path(relative).as_posix())
        elif os.fspath(grammar) in shipped_names():
            self.imported = Declaration("import", ending=os.fspath(grammar))
        else:
            raise error("a compiled folder cannot be extended", hint="name its .gsg file")
        takes_lexicon = any(family.from_lexicon for family in tables.families)
        model = Grammar(tables).train(
            examples, lexicon=lexicon if takes_lexicon else None, chains=2, scoring="generative"
        )
        self.searcher, self.underivable = model._searcher, set(model.underivable)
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

    def category_of(self, pair: TreePair, node: Node) -> str | None:
        """The commonest that derives the node's form from its words."""
        searcher, inside = self.searcher, positions(node.span)
        text = pair.text.without(set(range(len(pair.words))).difference(inside))
        span = searcher.ffi.new("gsg_bracket *")
        with searcher.scratch():
            sentence, form = searcher.packed(searcher.read(text)), searcher.intern(form_at(node))
            for span.symbol in self.categories:
                is_derived = searcher.call("widest_span", sentence, form, span)
                if is_derived and span.to - getattr(span, "from") == len(inside):
                    return self.tables.families[int(span.symbol)].name
        return None

    def borrow(self, pair: TreePair) -> None:
        for node in list(walk(pair.root))[1:]:
            if node.category and (category := self.category_of(pair, node)):
                for inner in walk(node):
                    inner.category = ""
                node.category = BORROWED + category

    def entrance(self) -> Nonterminal:
        """The rule from the old grammar's start to the new rules."""
        start = self.tables.families[self.tables.start].name
        return Nonterminal(start, [Production([Constituent(self.prefix + SENTENCE)])])
