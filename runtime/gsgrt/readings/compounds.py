"""Parts an unknown word into known ones: a compound, or text in a script that has no spaces."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator

from gsgrt.base.patterns import regex
from gsgrt.inputs.words import UNSPACED_LETTER, Words
from gsgrt.readings.spelling import Beginnings, is_spelled

# Where words have spaces, a part has this many letters, and may take more as its ending or link.
SHORTEST_PART, LONGEST_LINK = 4, 2
LETTER_COST = 6.0  # in log probability, of a letter outside the known words
LEAST_KNOWN = 0.7  # of the letters, in a script with no spaces
LONGEST_RUN = 1000  # letters
HYPHENED = regex(r"[^-]+")

Span = tuple[int, int]


class Compounds:
    def __init__(self, counts: Counter[str]) -> None:
        total = counts.total()
        self.costs = {word: math.log(total / n) for word, n in counts.items() if is_spelled(word)}
        self.beginnings = Beginnings(self.costs)

    def pieces(self, run: str, start: int, is_unspaced: bool) -> Iterator[tuple[int, float, int]]:
        """Each piece that can begin there: its end, its cost, and how many letters are known."""
        first = start + (1 if is_unspaced else SHORTEST_PART)
        for end in range(first, start + self.beginnings.longest(run[start:]) + 1):
            if (cost := self.costs.get(run[start:end])) is not None:
                for link in range(1 + LONGEST_LINK * (not is_unspaced)):
                    yield end + link, cost + LETTER_COST * link, end - start
        if is_unspaced:
            yield start + 1, LETTER_COST, 0

    def parts(self, run: str) -> list[Span]:
        """The likeliest, by the counts of words. The whole, if there is no good way to part it."""
        is_unspaced = bool(UNSPACED_LETTER.search(run))
        best: dict[int, tuple[float, int, int]] = {0: (0.0, 0, 0)}  # cost, start, known letters
        for start in (at for at in range(len(run)) if at in best):
            is_inside = unicodedata.category(run[start]).startswith("M")  # of a letter's marks
            for end, cost, known in self.pieces(run, start, is_unspaced):
                is_cut = end < len(run) and unicodedata.category(run[end]).startswith("M")
                if not (known and (is_inside or is_cut)):
                    way = best[start][0] + cost, start, known
                    best[end] = min(best.get(end, way), way)
        spans: list[Span] = []
        end, total, was_unknown = len(run), 0, False
        while end > 0 and end in best:
            _, start, known = best[end]
            spans.append((start, spans.pop()[1] if was_unknown and not known else end))
            end, total, was_unknown = start, total + known, not known
        return spans[::-1] if total >= LEAST_KNOWN * len(run) else [(0, len(run))]

    def of_word(self, word: str) -> list[Span]:
        """Hyphens part it too, if each side is known."""
        spans = [
            (run.start() + start, run.start() + end)
            for run in HYPHENED.finditer(word)
            for start, end in self.parts(run[0])
        ]
        are_known = all(word[start:end] in self.costs for start, end in spans)
        return spans if spans and (are_known or "-" not in word) else [(0, len(word))]

    def parted(self, text: Words, is_new: Callable[[str], bool]) -> Words:
        words, spans = list[str](), list[Span]()
        for word, (first, last) in zip(text.words, text.spans, strict=True):
            if len(word) == last - first <= LONGEST_RUN and is_new(word):
                for start, end in self.of_word(word):
                    words.append(word[start:end])
                    spans.append((first + start, first + end))
            else:
                words.append(word)
                spans.append((first, last))
        return Words(text.text, tuple(words), tuple(spans))
