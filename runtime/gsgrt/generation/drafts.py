"""The start of a sentence, and how far it is from a place in a template."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from gsgrt.forms.terms import Kind
from gsgrt.generation.templates import Label, Leaf, common_start

STEM = 5  # letters, by which words are compared

# What each difference between two states costs, in log probability.
OUT_OF_PLACE = 40.0  # only one of them is at the start
LAST_LABEL = 5.0
STRANDED = 5.0  # more, if the next word may belong to that slot, as a unit does
LAST_WORD = 1.5  # of their filler, and again of their last phrase
LABEL = 1.0  # for each that only one has said, or has left to say
WORDS = 6.0  # times the Jaccard distance of their fillers so far
REPEAT = 4.0  # for each next word that is new in the template, but not in the draft
PLURAL = 2.0  # the last number of only one is other than 1


def stems_in(filler: str) -> list[str]:
    return [word[:STEM] for word in filler.lower().split()]


def counted(leaves: Iterable[Leaf]) -> set[tuple[Label, int]]:
    """Two of a label are as many as more."""
    counts = Counter(leaf.label for leaf in leaves)
    return {(label, n) for label, count in counts.items() for n in range(min(count, 2))}


class Draft(NamedTuple):
    text: str
    left: tuple[Leaf, ...]
    said: tuple[Leaf, ...] = ()
    words: tuple[str, ...] = ()  # the stems of its filler, with "" for each phrase

    def then(self, filler: str, phrase: str, leaves: tuple[Leaf, ...]) -> Draft:
        left = tuple(leaf for leaf in self.left if leaf not in leaves)
        words = (*self.words, *stems_in(filler), "")
        return Draft(self.text + filler + phrase, left, self.said + leaves, words)

    def nesting(self, leaves: Sequence[Leaf]) -> int:
        """How many terms hold both its last value and the first of these."""
        return common_start(self.said[-1].place, leaves[0].place) if self.said and leaves else 0

    def must_part(self, leaves: Sequence[Leaf]) -> bool:
        """Whether these are another value of its last slot, or begin another inner frame."""
        if not (self.said and leaves):
            return False
        both, below = (self.said[-1], leaves[0]), self.nesting(leaves) + 1
        are_nested = all(any(t.kind == Kind.BAG for t in leaf.holders[below:]) for leaf in both)
        return are_nested or both[0].label == both[1].label

    def next_leaves(self, labels: tuple[Label, ...]) -> list[tuple[Leaf, ...]]:
        """A frame is finished before another is begun. A slot's values keep the form's order."""
        nearest = max((self.nesting([leaf]) for leaf in self.left), default=0)
        firsts = {(leaf.label, leaf.place[:-2]): leaf for leaf in reversed(self.left)}.values()
        options = ([leaf for leaf in firsts if leaf.label == label] for label in labels)
        return [own for own in itertools.product(*options) if self.nesting(own) == nearest]


class State:
    """What a draft's next piece depends on. A template's state knows its own next filler."""

    def __init__(self, draft: Draft, next_filler: str = "", stopwords: Container[str] = ()) -> None:
        self.label = draft.said[-1].label if draft.said else None
        self.word, self.words = draft.words[-2:], set(draft.words)
        self.ending = draft.text.lower().split()[-1:]
        first = "".join(next_filler.lower().split()[:1]).strip(".,?!")
        self.clings = first.isalpha() and first not in stopwords
        self.fresh = set(stems_in(next_filler)) - self.words
        self.said, self.left = counted(draft.said), counted(draft.left)
        numbers = [leaf.value.text for leaf in draft.said if leaf.value.kind == Kind.NUMBER]
        self.setting = self.label, self.word, {n for label, n in self.left if label == self.label}
        self.is_plural = numbers[-1] != "1" if numbers else None

    def distance(self, other: State) -> float:
        return (
            OUT_OF_PLACE * ((self.label is None) != (other.label is None))
            + (LAST_LABEL + STRANDED * other.clings) * (self.label != other.label)
            + LAST_WORD * ((self.word != other.word) + (self.ending != other.ending))
            + LABEL * (len(self.said ^ other.said) + len(self.left ^ other.left))
            + WORDS * len(self.words ^ other.words) / (len(self.words | other.words) or 1)
            + REPEAT * len(self.words & other.fresh)
            + PLURAL * (bool(self.is_plural) != bool(other.is_plural))
        )
