"""Which words a nested intent has inside its brackets: the corpus shows it, and no form does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from gsgrt.forms.notations.top import INTENT, TOKEN, is_word

BEFORE, AFTER = -1, 1


class Edges:
    """Counts the words on each side of an intent's slots, up to the first outside its brackets.

    An intent with no slots has its last word in their place.
    """

    def __init__(self, texts: Iterable[str]) -> None:
        self.inside = Counter[tuple[str, int, str]]()  # by label, side, and word or ""
        self.outside = Counter[tuple[str, int, str]]()
        self.words = Counter[tuple[str, str]]()  # of the intents with no slots
        self.labels = set[str]()
        for text in texts:
            tokens = TOKEN.findall(text) if text.count("[" + INTENT) > 1 else []
            opened: list[int] = []
            for index, token in enumerate(tokens):
                if token == "]":
                    if tokens[start := opened.pop()].startswith("[" + INTENT) and opened:
                        self.count(tokens, start, index)
                elif not is_word(token):
                    opened.append(index)

    def count(self, tokens: list[str], start: int, end: int) -> None:
        self.labels.add(label := tokens[start][1:])
        core = [index for index in range(start + 1, end) if not is_word(tokens[index])]
        if not core:
            self.words.update((label, word.casefold()) for word in tokens[start + 1 : end])
        first, last = (core[0], core[-1]) if core else (end - 1, end - 1)
        for side, own, beyond in (
            (BEFORE, tokens[start + 1 : first], tokens[start - 2]),
            (AFTER, tokens[last + 1 : end], tokens[end + 2]),
        ):
            self.inside.update((label, side, word.casefold()) for word in own)
            self.inside[label, side, ""] += len(own)
            self.outside.update([(label, side, beyond.casefold()), (label, side, "")])

    def takes(self, label: str, side: int, word: str) -> bool:
        """By the word's own record, or else by that of all words there."""
        for key in (label, side, word.casefold()), (label, side, ""):
            if self.inside[key] != self.outside[key]:
                return self.inside[key] > self.outside[key]
        return False
