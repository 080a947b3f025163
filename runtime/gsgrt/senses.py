"""Decides which words may take a meaning that training never gave them.

In the paper's model any phrase can mean any symbol, at a cost. A familiar word almost never
does, and those readings are most of the search, so the `senses` refinement rules them out.
"""

from __future__ import annotations

from collections import Counter

from gsgrt.tables import Tables
from gsgrt.text import Words
from gsgrt.training import Learned

RARE = 3


class Senses:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.enabled = "senses" in learned.refinements
        split = tables.splitter.split
        counts = Counter(word for pair in learned.examples for word in split(pair.sentence).words)
        self.familiar = {word for word, count in counts.items() if count > RARE}
        self.familiar |= tables.fixed_words
        for entry in learned.knowledge.lexicon:
            self.familiar.update(split(entry.phrase).words)

    def guessable(self, text: Words) -> list[int] | None:
        """For each word, the longest phrase from there that may be guessed at. None is no limit."""
        return [int(word not in self.familiar) for word in text.words] if self.enabled else None
