"""A C engine that knows a vocabulary and types, and can be given sentences."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Sequence
from typing import Any

from gsgrt.engine.copied_values import Aliases
from gsgrt.engine.copies import Copier, Copy
from gsgrt.engine.native import Native
from gsgrt.engine.tables import Tables
from gsgrt.engine.weights import Facts
from gsgrt.forms.terms import UNKNOWN, Term, name
from gsgrt.inputs.words import Words
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.types import Signature, TypeLattice
from gsgrt.knowledge.vocabulary import Vocabulary


class Engine(Native):
    def __init__(
        self,
        tables: Tables,
        vocabulary: Vocabulary,
        knowledge: Knowledge,
        refinements: Container[str] = (),
    ) -> None:
        super().__init__(tables)
        self.vocabulary, self.word_count = vocabulary, vocabulary.word_count
        self.lattice = TypeLattice(knowledge.subtypes, knowledge.signatures)
        self.longest_phrase = 0  # of the lexicon, which may have more words than a preterminal
        self.copier = Copier(tables, vocabulary, knowledge, refinements)
        self.facts = Facts(self, knowledge) if tables.weights else None
        # One more symbol stands for all that training did not show.
        self.call("set_sizes", self.word_count, vocabulary.size + 1, self.lattice.width)
        for signature in knowledge.signatures:
            self.call("add_signature", *self.signature(signature))
        for symbol in tables.equalities:
            self.call("add_equality", self.intern(symbol))
        unknown = [UNKNOWN] * bool(self.facts)
        heads = [*vocabulary.heads, *((head, arity) for head in unknown for arity in (1, 2))]
        for is_head, known in enumerate((vocabulary.fillers + unknown, dict(heads))):
            for atom in known:
                self.call("add_filler", self.intern(atom), is_head)
        for head, arity in heads:
            self.call("add_arity", self.intern(head), arity)

    def signature(self, signature: Signature) -> tuple[int, int, list[int]]:
        symbol, types = signature
        return self.intern(symbol), len(types) - 1, self.lattice.words(types)

    def sentence(
        self,
        text: Words,
        read_as: Sequence[str] = (),
        guessable: Sequence[int] = (),
        brackets: Sequence[tuple[int, int, int]] = (),
        anchors: Sequence[Copy] = (),
        atoms: Container[Term] | None = None,
        guarded: Collection[int] = (),
        aliases: Aliases = (),
        marks: Sequence[Copy] = (),
        looks: Sequence[tuple[float, ...]] = (),
        blank: bool = False,
        more_scores: Any = None,
    ) -> Any:
        """A `gsg_sentence`. Copies come from `text`; all else sees `read_as`, if that is given.

        `atoms` can say that no other copies are of use, and `blank` that only their spans are.
        """

        def rows(copies: Iterable[Copy]) -> Any:
            own = [(*c[:3], 0 if blank else self.intern(c[3]), c[4]) for c in copies]
            return self.ffi.new("gsg_copy[]", own)

        new, words = self.ffi.new, [self.intern(name(word)) for word in read_as or text.words]
        copies = self.copier.copies(text, aliases)
        arrays = {
            "words": new("uint32_t[]", words),
            "copies": rows(copy for copy in copies if atoms is None or copy[3] in atoms),
            "brackets": new("gsg_bracket[]", list(brackets)),
            "anchors": rows(anchors),
            "marks": rows(marks),
            "looks": new("gsg_word[]", looks),
            "aliases": new(
                "gsg_alias[]", [(*a[:2], self.intern_phrase(a[2]), -a[3]) for a in aliases]
            ),
        }
        if more_scores is not None:
            arrays["more_scores"] = self.ffi.from_buffer("float[]", more_scores)
        if guessable:
            arrays["guessable"] = new("int32_t[]", guessable)
        if guarded:
            arrays["guarded"] = new("int32_t[]", [at in guarded for at in range(len(words))])
        pointer = new("gsg_sentence *", arrays)
        pointer.length, pointer.longest_phrase = len(words), self.longest_phrase
        pointer.copy_count, pointer.bracket_count = len(arrays["copies"]), len(brackets)
        pointer.anchor_count, pointer.alias_count = len(anchors), len(aliases)
        pointer.mark_count = len(marks)
        # The destructor is there only to keep the arrays alive.
        return self.ffi.gc(pointer, lambda _: arrays)
