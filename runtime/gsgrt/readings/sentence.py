"""A sentence with all its readings, which is what the search is given."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple

from gsgrt.forms.terms import Term
from gsgrt.inputs.context import Names
from gsgrt.inputs.words import Words
from gsgrt.readings.spelling import Phrase

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.vectors.head import Vectors

Positions = frozenset[int]


class Alias(NamedTuple):
    """Some words may be read as others, at a cost in log probability."""

    start: int
    end: int
    words: Phrase
    cost: float
    is_borrowed: bool = False  # they are alike in meaning alone, by their vectors


class Sentence(NamedTuple):
    """Copies come from `text`, and all else sees `words`.

    In the paper's model any phrase can mean anything, at a cost. A familiar word almost never
    does, and those readings are most of the search. So `guessable` says for each word whether it
    may take a meaning that it never had. It is empty if all may.
    """

    text: Words
    words: Phrase
    guessable: tuple[bool, ...] = ()
    aliases: tuple[Alias, ...] = ()
    unknown: Positions = frozenset()
    guarded: Positions = frozenset()  # never filler and never skipped, as a negation is
    numeric: Positions = frozenset()  # the parts of numbers and values, which are never skipped
    courtesies: Positions = frozenset()  # unknown, and at either end
    vectors: Vectors | None = None
    within: Term | None = None  # a set that has every form that is of use
    names: Mapping[str, Names] | None = None  # of its request

    def without(self, dropped: Collection[int]) -> Sentence:
        if not dropped:
            return self
        kept = [at for at in range(len(self.words)) if at not in dropped]
        moved = {old: new for new, old in enumerate(kept)}
        aliases = (
            alias._replace(start=moved[alias.start], end=moved[alias.end - 1] + 1)
            for alias in self.aliases
            if all(at in moved for at in range(alias.start, alias.end))
        )
        unknown, guarded, numeric, courtesies = (
            frozenset(moved[at] for at in positions if at in moved)
            for positions in (self.unknown, self.guarded, self.numeric, self.courtesies)
        )
        return Sentence(
            self.text.without(dropped),
            tuple(self.words[at] for at in kept),
            tuple(may for at, may in enumerate(self.guessable) if at in moved),
            tuple(aliases),
            unknown,
            guarded,
            numeric,
            courtesies,
            self.vectors and self.vectors._replace(words=self.vectors.words[kept]),
            self.within,
            self.names,
        )
