"""A C engine that knows a vocabulary and types, and can be given sentences."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from gsgrt.knowledge import Knowledge, Signature, TypeLattice
from gsgrt.native import Native
from gsgrt.tables import Tables
from gsgrt.terms import Kind, Term, name
from gsgrt.text import NUMBER, Words

# Free text draws on the whole language, however few words the training pairs have.
FREE_TEXT_WORDS = 1000


def symbols_in(forms: Iterable[Term]) -> tuple[set[Term], set[tuple[Term, int]]]:
    """The atoms that are not heads, and the heads with their arities."""
    atoms: set[Term] = set()
    heads: set[tuple[Term, int]] = set()
    waiting = list(forms)
    while waiting:
        if (part := waiting.pop()).is_atom:
            atoms.add(part)
        elif part.kind in (Kind.APPLY, Kind.BAG):
            heads.add((part.kids[0], len(part.kids) - 1 if part.kind == Kind.APPLY else -1))
            waiting += part.kids[1:]
        else:
            waiting += part.kids
    return atoms, heads


@dataclass
class Vocabulary:
    """The words and symbols of the training data. A hole is filled with `fillers` or `heads`."""

    words: Counter[str]  # how often the sentences have each
    listed: set[str]  # the words of the lexicon and the rules
    atoms: list[Term]
    fillers: list[Term]  # the atoms of the training forms themselves
    heads: list[tuple[Term, int]]  # each with an arity that it has, or -1 as the head of a bag

    @staticmethod
    def of(forms: Iterable[Term], knowledge: Knowledge) -> Vocabulary:
        """It has no words yet."""
        fillers, heads = symbols_in(forms)
        atoms, believed_heads = symbols_in(knowledge.beliefs)
        atoms |= fillers
        heads |= believed_heads
        heads.update(
            (symbol, len(types) - 1) for symbol, types in knowledge.signatures if types[1:]
        )
        atoms.update(symbol for symbol, types in knowledge.signatures if not types[1:])
        atoms |= {entry.symbol for entry in knowledge.lexicon} - {head for head, _ in heads}
        return Vocabulary(Counter(), set(), sorted(atoms), sorted(fillers), sorted(heads))

    def familiarity(self, word: str) -> float:
        return math.inf if word in self.listed else self.words[word]

    @property
    def size(self) -> int:
        return len({*self.atoms, *(head for head, _ in self.heads)})


class Engine(Native):
    def __init__(self, tables: Tables, vocabulary: Vocabulary, knowledge: Knowledge) -> None:
        super().__init__(tables)
        self.vocabulary = vocabulary
        self.lattice = TypeLattice(knowledge)
        # One more word and one more symbol stand for all that training did not show.
        self.word_count = len(vocabulary.listed.union(vocabulary.words)) + 1
        self.call("set_sizes", self.word_count, vocabulary.size + 1, self.lattice.width)
        for signature in knowledge.signatures:
            self.call("add_signature", *self.signature(signature))
        for symbol in tables.equalities:
            self.call("add_equality", self.intern(symbol))
        for is_head, known in enumerate((vocabulary.fillers, dict(vocabulary.heads))):
            for atom in known:
                self.call("add_filler", self.intern(atom), is_head)
        for head, arity in vocabulary.heads:
            self.call("add_arity", self.intern(head), arity)

    def signature(self, signature: Signature) -> tuple[int, int, list[int]]:
        symbol, types = signature
        return self.intern(symbol), len(types) - 1, self.lattice.words(types)

    def _is_new_name(self, words: Sequence[str]) -> bool:
        """A word that training has once is as new to the other pairs as an unknown word is."""
        return any(self.vocabulary.familiarity(word) <= 1 for word in words) and all(
            any(map(str.isalnum, word)) for word in (words[0], words[-1])
        )

    def copies(self, symbol: int, atom: Term) -> bool:
        """Whether a copying preterminal can read the atom from its own text."""
        found = self._copies(self.tables.splitter.split(atom.text))
        return any(copy[0] == symbol and copy[3] == self.intern(atom) for copy in found)

    def _copies(self, text: Words) -> Iterator[tuple[int, int, int, int, float]]:
        for symbol, family in enumerate(self.tables.families):
            for start, word in enumerate(text.words if family.copies else ()):
                if family.copies == "number":
                    if NUMBER.fullmatch(word):
                        yield symbol, start, start + 1, self.intern(Term(Kind.NUMBER, word)), 0.0
                    continue
                last = min(len(text.words), start + self.tables.symbols[symbol].max_words)
                for end in range(start + 1, last + 1):
                    if family.copies == "string":
                        atom = Term(Kind.STRING, text.as_typed(start, end))
                    elif self._is_new_name(text.words[start:end]):
                        atom = name(" ".join(text.words[start:end]))
                    else:
                        continue
                    # The prior prices every new atom alike, so a longer one pays here.
                    words = max(self.word_count, FREE_TEXT_WORDS * (atom.kind == Kind.STRING))
                    cost = (end - start - 1) * math.log(words)
                    yield symbol, start, end, self.intern(atom), -cost

    def sentence(
        self,
        text: Words,
        read_as: Sequence[str] = (),
        guessable: Sequence[int] = (),
        brackets: Sequence[tuple[int, int, int]] = (),
        anchors: Sequence[tuple[int, int, int, int]] = (),
    ) -> Any:
        """A `gsg_sentence`. Copies come from `text`; all else sees `read_as`, if that is given."""
        words = self.ffi.new(
            "uint32_t[]", [self.intern(name(word)) for word in read_as or text.words]
        )
        copies = self.ffi.new("gsg_copy[]", list(self._copies(text)))
        guesses = self.ffi.new("int32_t[]", guessable) if guessable else self.ffi.NULL
        spans = self.ffi.new("gsg_bracket[]", list(brackets))
        fixed = self.ffi.new("gsg_copy[]", list(anchors))
        pointer = self.ffi.new(
            "gsg_sentence *",
            (len(words), len(copies), words, copies, guesses, spans, len(spans), fixed, len(fixed)),
        )
        # The destructor is there only to keep the arrays alive.
        return self.ffi.gc(pointer, lambda _: (words, copies, guesses, spans, fixed))
