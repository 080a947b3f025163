"""The steps of induction, in order."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from dataclasses import replace

from gsgdsl.induction import Data, Induced, fubl, ghkm
from gsgdsl.induction.alignment.aligner import Aligner
from gsgdsl.induction.alignment.files import read_alignments
from gsgdsl.induction.extension import Extension
from gsgdsl.induction.formalism import read_formalism
from gsgdsl.induction.grouping import SENTENCE, Grouper
from gsgdsl.induction.places import drop_lone_types
from gsgdsl.induction.tally import least_count
from gsgdsl.induction.trees import TreePair, tree_of, walk
from gsgdsl.induction.whole.outlines import Outlines, outlines_of
from gsgdsl.induction.whole.writer import WholeWriter
from gsgdsl.induction.writer import GrammarWriter
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Comment, Draft, Statement, start
from gsgdsl.toolchain.driver import sources_of
from gsgrt.base import limits
from gsgrt.base.errors import NOWHERE, error, warn
from gsgrt.base.files import PathLike
from gsgrt.base.garbage import in_bulk
from gsgrt.engine.tables import Sources
from gsgrt.forms.notations import Notation
from gsgrt.inputs.conllu import Trees
from gsgrt.inputs.corpus import Example, form_of, read_pairs
from gsgrt.knowledge.given import Knowledge, read_knowledge
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.settling import settled

LEAST_PAIRS, FEW_PAIRS = 10, 50
RANKED_PAIRS = 20  # fewer cannot fit a ranker's confidence, which then declines right answers
MORE_PAIRS = "give more pairs, a lexicon, or alignments"
NAME_SYMBOLS = "give shorter pairs too, or a lexicon with words for the heads of the forms"
IN_PIECES = "the methods ghkm and fubl cut forms into pieces"
AUTO = "auto"
METHODS = AUTO, "ghkm", "fubl", "whole"
RANKING = "scoring", "abstain"  # the statements that ask for a ranker


def read_data(data: Data, notation: Notation | None) -> list[Example]:
    """Files that come in a row are read together."""
    items, examples = [data] if isinstance(data, str | os.PathLike) else data, list[Example]()
    for _, group in itertools.groupby(items, lambda item: isinstance(item, Example)):
        run = list(group)
        examples += (item for item in run if isinstance(item, Example))
        examples += read_pairs((item for item in run if not isinstance(item, Example)), notation)
    return examples


class Inducer:
    """It holds no file, so that it can be sent to a worker."""

    def __init__(
        self,
        grammar: PathLike | Sources,
        method: str,
        height: int | None,
        lexicon: Lexicon | None,
        types: PathLike | None,
        trees: PathLike | None = None,
    ) -> None:
        if method not in METHODS:
            raise error(f"there is no method {method}", hint=f"choose from {', '.join(METHODS)}")
        method = "ghkm" if method == AUTO and height is not None else method
        if height is not None and (method != "ghkm" or height < 1):
            raise error("only ghkm has a height, and it is at least 1")
        self.grammar, self.method, self.height = grammar, method, height or ghkm.HEIGHT
        sources = grammar if isinstance(grammar, Sources) else sources_of(grammar)
        self.formalism = read_formalism(sources)
        self.knowledge = read_knowledge(self.formalism.notation, lexicon, types, None)
        self.lexicon = lexicon
        self.trees = None if trees is None else Trees(trees, self.formalism.splitter)

    def read(self, data: Data) -> list[Example]:
        examples = read_data(data, self.formalism.notation)
        if self.trees:
            list(self.trees.watch(example.sentence for example in examples))
        return examples

    def pair(self, example: Example) -> TreePair:
        text = self.formalism.splitter.split(example.sentence)
        if len(text.words) > limits.WORDS.value:
            raise error(limits.WORDS.refusal("the sentence"), example.place)
        heads = self.trees.heads.get(text.words, ()) if self.trees else ()
        return TreePair(example, text, tree_of(form_of(example, self.formalism.notation)), heads)

    def known(self, pairs: list[TreePair]) -> Knowledge:
        """With only the lexicon's entries for atoms."""
        notation = self.formalism.notation
        given = self.knowledge.with_synonyms(pair.example for pair in pairs)
        known = settled(given, (form_of(p.example, notation) for p in pairs), notation)
        return replace(known, lexicon=[entry for entry in known.lexicon if entry.symbol.is_atom])

    def align(self, pairs: list[TreePair], alignments: PathLike | None) -> Aligner:
        if len(pairs) < (LEAST_PAIRS if alignments is None else 1):
            message = f"too few pairs to align: {len(pairs)} to learn from, of {LEAST_PAIRS} needed"
            raise error(message, hint="give more pairs, or alignments")
        if len(pairs) < FEW_PAIRS and alignments is None:
            warn(f"{len(pairs)} are few pairs, so the rules will be poor", NOWHERE, MORE_PAIRS)
        aligner = Aligner(pairs, self.formalism, self.known(pairs))
        aligner.align()
        if alignments is not None:
            read_alignments(alignments, pairs)
        return aligner

    def induce(
        self,
        examples: list[Example],
        alignments: PathLike | None = None,
        extended_into: PathLike | None = None,
    ) -> tuple[str, Induced]:
        draft, induced = self.draft(examples, alignments, extended_into)
        return print_grammar(draft), induced

    @in_bulk()
    def draft(
        self,
        examples: list[Example],
        alignments: PathLike | None = None,
        extended_into: PathLike | None = None,
    ) -> tuple[Draft, Induced]:
        pairs = list(map(self.pair, examples))
        is_plain = alignments is None and extended_into is None
        if self.method == "whole" and not is_plain:
            raise error("whole forms take no alignments, and extend no grammar")
        if self.method in (AUTO, "whole") and is_plain:
            outlines = outlines_of(pairs, self.formalism, self.known(pairs))
            if self.method == "whole" or outlines.are_paraphrased:
                return self.whole(outlines, len(pairs))
        method = self.method
        if method == AUTO:  # each did better on those by cross-validation
            is_prolog = self.formalism.notation.spec.name == "prolog"
            method = "ghkm" if is_prolog or not is_plain else "fubl"
        return self.in_pieces(pairs, method, alignments, extended_into)

    def declarations(self, method: str, pairs: int) -> Iterator[Statement]:
        yield from self.formalism.statements
        for keyword, statement in library(method).items():
            if pairs >= RANKED_PAIRS or keyword not in RANKING:
                yield statement
        yield start(SENTENCE)

    def whole(self, outlines: Outlines, pairs: int) -> tuple[Draft, Induced]:
        if not outlines.outlines:
            message = f"no rules can be learned from these {pairs} pairs"
            raise error(f"{message}: each form is too large for one rule", hint=IN_PIECES)
        statements = [
            Comment(f"Induced from {pairs} pairs, as whole forms."),
            *self.formalism.statements,
            *WholeWriter(outlines, self.formalism.splitter).statements(),
        ]
        rules = sum(len(outline.orders) for outline in outlines.outlines)
        return Draft(statements, self.formalism.notation.spec), Induced(
            rules, 0, pairs, (), "whole"
        )

    def in_pieces(
        self,
        pairs: list[TreePair],
        method: str,
        alignments: PathLike | None,
        extended_into: PathLike | None,
    ) -> tuple[Draft, Induced]:
        examples = [pair.example for pair in pairs]
        aligner, grouper = self.align(pairs, alignments), Grouper(pairs)
        extension = None
        if extended_into is not None:
            if isinstance(self.grammar, Sources):
                raise error("only a file or a shipped grammar can be extended")
            extension = Extension(self.grammar, examples, self.lexicon, extended_into)
            pairs = [pair for pair in pairs if pair.example in extension.underivable]
        unaligned = {pair: None for pair in pairs if not any(n.aligned for n in walk(pair.root))}
        if not extension and 2 * len(unaligned) > len(pairs):
            message = f"{len(unaligned)} of {len(pairs)} pairs cannot be aligned"
            raise error(f"{message}: none of their words goes with a symbol", hint=MORE_PAIRS)
        pairs = [pair for pair in pairs if pair not in unaligned]
        pairs = [pair for pair in pairs if grouper.arrange(pair)]
        drop_lone_types(pairs)
        if extension:
            for pair in pairs:
                extension.borrow(pair)
        least = None if extension or len(pairs) < FEW_PAIRS else least_count(len(pairs))
        if method == "ghkm":
            tally = ghkm.extract(pairs, self.formalism.splitter, self.height, least)
        else:
            tally = fubl.learn_lexicon(pairs, aligner, least)
        if not tally.rules and not extension:
            message = f"no rules can be learned from these {len(examples)} pairs"
            raise error(f"{message}: too few of their symbols go with a word", hint=NAME_SYMBOLS)
        tally.add_entries(aligner.knowledge.lexicon, self.formalism.splitter)
        writer = GrammarWriter(
            tally,
            pairs,
            self.formalism.splitter,
            bool(self.lexicon) or any(example.synonyms for example in examples),
            extension.prefix if extension else "",
        )
        about = "A rule's count is its weight or, if it has words, its comment."
        statements: list[Statement] = [
            Comment(f"Induced from {len(pairs)} pairs by {method}. {about}")
        ]
        if not extension:
            statements += [*self.declarations(method, len(examples)), *writer.statements()]
        elif tally.rules:
            statements += [extension.imported, extension.entrance(), *writer.statements()]
        else:
            statements.append(extension.imported)
        left_out = tuple(pair.example for pair in unaligned)
        induced = Induced(len(tally.rules), len(tally.lexemes), len(pairs), left_out, method)
        return Draft(statements, None if extension else self.formalism.notation.spec), induced
