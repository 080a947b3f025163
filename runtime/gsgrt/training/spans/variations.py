"""Varies the pairs for the span scores, by putting one pair's copied text in place of another's. A
slot is then known by the words around it, and not only by the few values that it has had."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

from gsgrt.engine.tables import Tables
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import FILLER, TEXT, Leaf
from gsgrt.search.looks import Looks, WordLooks, slot_of
from gsgrt.search.searcher import Searcher
from gsgrt.training.spans.derivations import Derived, Node

REPLACED, LENT = 0.7, 0.4  # of the texts, and of those that another slot could lend
LONGER = 0.5  # of the prose, which goes on with another sentence's words
LEAST_MARKED = 3  # uses of a word that marks a slot


def chatter_of(pair: Derived) -> str:
    """Its filler and its texts, without the first word, which is most often the command."""
    leaves = (leaf for leaf in pair.leaves if leaf.start and leaf.way in (FILLER, TEXT))
    return " ".join(pair.sentence.text.as_typed(leaf.start, leaf.end) for leaf in leaves)


class Texts:
    """Those of each slot. A word such as "to" that always marks one slot of a kind may also take
    the texts of the kind's other marked slots, if they look alike."""

    def __init__(self, tables: Tables, derived: Sequence[Derived], prose: Sequence[str]) -> None:
        self.prose, self.chatter = prose, list(map(chatter_of, derived))
        self.of_slots = defaultdict[str, list[str]](list)
        marked = defaultdict[tuple[str, str], list[tuple[str, str, str]]](list)
        known = WordLooks(tables)
        for pair in derived:
            looks = Looks(known, pair.sentence)
            for leaf in (leaf for leaf in pair.leaves if leaf.way == TEXT):
                typed = pair.sentence.text.as_typed(leaf.start, leaf.end)
                self.of_slots[slot_of(leaf)].append(typed)
                use = slot_of(leaf), looks.traits(leaf)["shapes"], typed
                marked[self.marker(pair, leaf)].append(use)
        self.marked = {
            marker: uses
            for marker, uses in marked.items()
            if marker[1] and len(uses) >= LEAST_MARKED and len({use[0] for use in uses}) == 1
        }
        self.lent = cache(self._lent)

    @staticmethod
    def marker(pair: Derived, leaf: Leaf) -> tuple[str, str]:
        return " ".join(leaf.above[:-1]), pair.sentence.words[leaf.start - 1] * bool(leaf.start)

    def _lent(self, marker: tuple[str, str]) -> list[str]:
        own = self.marked.get(marker, [])
        slots, shapes = ({use[n] for use in own} for n in range(2))
        uses = (use for (kind, _), uses in self.marked.items() if kind == marker[0] for use in uses)
        return [typed for slot, shape, typed in uses if slot not in slots and shape in shapes]

    def draw(self, pair: Derived, leaf: Leaf, rng: random.Random) -> str:
        lent = self.lent(self.marker(pair, leaf))
        texts = lent if lent and rng.random() < LENT else self.of_slots[slot_of(leaf)]
        text = texts[int(rng.random() * len(texts))]
        if slot_of(leaf) in self.prose and rng.random() < LONGER:
            return f"{text} {self.chatter[int(rng.random() * len(self.chatter))]}".strip()
        return text


def varied(
    searcher: Searcher, pair: Derived, texts: Texts, rng: random.Random
) -> Iterator[tuple[str, list[Node]]]:
    """Nothing if the new sentence does not split as its parts do."""
    old, split = pair.sentence.text, searcher.tables.splitter.split
    typed, position, growth = "", 0, [0] * (len(old.words) + 1)
    for leaf in pair.leaves:
        if leaf.way == TEXT and rng.random() < REPLACED:
            other = texts.draw(pair, leaf, rng)
            typed += old.text[position : old.spans[leaf.start][0]] + other
            position = old.spans[leaf.end - 1][1]
            growth[leaf.end] = len(split(other).words) - (leaf.end - leaf.start)
    typed += old.text[position:]
    moved = [at + shift for at, shift in enumerate(accumulate(growth))]
    if typed != old.text and len(split(typed).words) == moved[-1]:
        yield typed, [n._replace(start=moved[n.start], end=moved[n.end]) for n in pair.nodes]


def variations(searcher: Searcher, derived: Sequence[Derived]) -> list[tuple[Sentence, list[Node]]]:
    if not searcher.plan.variations:
        return []
    texts, rng = (
        Texts(searcher.tables, derived, searcher.learned.wording.prose),
        random.Random(searcher.plan.seed),
    )
    pairs = [*derived] * searcher.plan.variations
    new = [(pair, *own) for pair in pairs for own in varied(searcher, pair, texts, rng)]
    if source := searcher.learned.knowledge.encoder:
        from gsgrt.vectors.encoder import encoder_of

        encoder_of(source, searcher.tables.library).keep([typed for _, typed, _ in new])
    read = ((searcher.read_pair(typed, p.context, p.form), nodes) for p, typed, nodes in new)
    return [(own, nodes) for own, nodes in read if len(own.words) == nodes[0].end]
