"""A C engine that knows a vocabulary and types, and can be given sentences."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any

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
    def __init__(self, tables: Tables, vocabulary: Vocabulary, knowledge: Knowledge) -> None:
        super().__init__(tables)
        self.vocabulary, self.word_count = vocabulary, vocabulary.word_count
        self.lattice = TypeLattice(knowledge.subtypes, knowledge.signatures)
        self.longest_phrase = 0  # of the lexicon, which may have more words than a preterminal
        self.copier = Copier(tables, vocabulary, knowledge)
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
    ) -> Any:
        """A `gsg_sentence`. Copies come from `text`; all else sees `read_as`, if that is given.

        `atoms` can say that no other copies are of use.
        """
        words = self.ffi.new(
            "uint32_t[]", [self.intern(name(word)) for word in read_as or text.words]
        )
        found = (c for c in self.copier.copies(text) if atoms is None or c[3] in atoms)
        copies = self.ffi.new("gsg_copy[]", [(*c[:3], self.intern(c[3]), c[4]) for c in found])
        guesses = self.ffi.new("int32_t[]", guessable) if guessable else self.ffi.NULL
        spans = self.ffi.new("gsg_bracket[]", list(brackets))
        fixed = self.ffi.new("gsg_copy[]", [(*a[:3], self.intern(a[3]), a[4]) for a in anchors])
        pointer = self.ffi.new(
            "gsg_sentence *",
            (len(words), len(copies), words, copies, guesses, spans, len(spans), fixed, len(fixed)),
        )
        pointer.longest_phrase = self.longest_phrase
        # The destructor is there only to keep the arrays alive.
        return self.ffi.gc(pointer, lambda _: (words, copies, guesses, spans, fixed))
