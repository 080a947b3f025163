"""A C engine that knows a vocabulary and types, and can be given sentences."""

from __future__ import annotations

import struct
from collections.abc import Collection, Container, Sequence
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

COPY = struct.Struct("3iId")  # as gsg_copy in csrc/api.h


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
        self._no_copies = self.ffi.new("gsg_copy[1]")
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
        atoms: Collection[Term] | None = None,
        guarded: Collection[int] = (),
        aliases: Aliases = (),
        marks: Sequence[Copy] = (),
        looks: Sequence[tuple[float, ...]] = (),
        blank: bool = False,
        more_scores: Any = None,
        strays: Sequence[Copy] = (),
    ) -> Any:
        """A `gsg_sentence`. Copies come from `text`; all else sees `read_as`, if that is given.

        `atoms` can say that no other copies are of use, and `blank` that only their spans are.
        """

        def rows(copies: Sequence[Copy]) -> Any:
            numbers = [0] * len(copies) if blank else self.intern_all([c[3] for c in copies])
            own = [
                COPY.pack(a, b, c, n, p) for (a, b, c, _, p), n in zip(copies, numbers, strict=True)
            ]
            return self.ffi.from_buffer("gsg_copy[]", b"".join(own))

        new, known = self.ffi.new, self._numbers.get
        words = [known(word) or self.intern(word) for word in map(name, read_as or text.words)]
        copies = self.copier.copies(text, aliases, atoms, blank)
        fields = {
            "length": len(words),
            "longest_phrase": self.longest_phrase,
            "words": new("uint32_t[]", words),
        }
        for column, count, own in (
            ("copies", "copy_count", copies),
            ("anchors", "anchor_count", anchors),
            ("marks", "mark_count", marks),
            ("strays", "stray_count", strays),
        ):
            fields[column], fields[count] = rows(own) if own else self._no_copies, len(own)
        if brackets:
            fields |= {"brackets": new("gsg_bracket[]", brackets), "bracket_count": len(brackets)}
        if aliases:
            phrases = [(*a[:2], self.intern_phrase(a[2]), -a[3]) for a in aliases]
            fields |= {"aliases": new("gsg_alias[]", phrases), "alias_count": len(aliases)}
        if looks:
            fields["looks"] = new("gsg_word[]", looks)
        if more_scores is not None:
            fields["more_scores"] = self.ffi.from_buffer("float[]", more_scores)
        if guessable:
            fields["guessable"] = new("int32_t[]", guessable)
        if guarded:
            fields["guarded"] = new("int32_t[]", [at in guarded for at in range(len(words))])
        # The destructor is there only to keep the arrays alive.
        return self.ffi.gc(new("gsg_sentence *", fields), lambda _: fields)
