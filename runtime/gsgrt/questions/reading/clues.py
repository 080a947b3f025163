"""How well a word suits a category, by its ending and its neighbours: is it a noun or a verb?"""

from __future__ import annotations

from collections.abc import Container, Sequence

from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.words import ATTRIBUTE, DATE, EVENT, RELATION, STORED, TABLE, VERB

WRONG_FORM, HOPELESS = 2.5, 20.0  # costs, in log probability

Span = tuple[str, int, int]  # a category, with its start and end


class Clues:
    def __init__(self, language: Language, words: Sequence[str], found: Container[Span]) -> None:
        self.language, self.words, self.found = language, words, found
        self.analysis = language.stemmer.analysis

    def is_among(self, at: int, category: str) -> bool:
        return 0 <= at < len(self.words) and self.words[at] in self.language.words(category)

    def is_past(self, at: int) -> bool:
        return any(self.is_among(earlier, "Past") for earlier in range(at))

    def has_happened(self, start: int, end: int) -> bool:
        """ "Sold" is said of a sale, as "sell" need not be."""
        return self.is_past(start) or self.analysis(self.words[end - 1]).is_verb

    def is_bare_verb(self, at: int) -> bool:
        """As "order" is in "what did Ann order"."""
        is_named = any((STORED, start, at) in self.found for start in range(at))
        is_plural = (TABLE, at - 1, at) in self.found and self.analysis(
            self.words[at - 1]
        ).is_plural
        has_subject = (
            is_plural or self.is_among(at - 1, "Speaker") or (is_named and self.is_past(at))
        )
        return has_subject and not self.analysis(self.words[at]).is_plural

    def cost(self, category: str, start: int, said: Sequence[str], named: Sequence[str]) -> float:
        """Of these words, for one name."""
        first = self.analysis(said[0])
        if category == VERB:  # which "takings" and "employees" are not
            is_last = not any(word.isalnum() for word in self.words[start + len(said) :])
            if is_last and self.is_among(start - 1, "Copula"):
                return HOPELESS
            forms = self.language.stemmer.verbs.analyses(named[0])
            return HOPELESS * (not (first.is_verb or any(said[0] in own for _, own in forms)))
        if category == DATE:
            is_verb = first.is_verb or (len(said) == 1 and self.analysis(named[0]).is_verb)
            return WRONG_FORM * (is_verb and set(said).isdisjoint(self.language.words("Calendar")))
        if category in (TABLE, ATTRIBUTE) and len(said) == 1:
            return WRONG_FORM * (
                (first.is_verb and said[0] not in named) + self.is_bare_verb(start)
            )
        is_phrase = category in (TABLE, RELATION) and len(said) > 1
        return WRONG_FORM * (is_phrase and self.is_bare_verb(start))

    def adjusted(self, score: float, category: str, start: int, end: int) -> float:
        """The score of a span in one category, given the others that it may be in."""
        is_verb, has_happened = (VERB, start, end) in self.found, self.has_happened(start, end)
        is_noun = (TABLE, start, end) in self.found and not has_happened
        is_determined = self.is_among(start - 1, "Determiner")
        if category == EVENT:
            return score - HOPELESS * (is_noun and score < -0.9)
        if category == RELATION:
            score = max(score, -0.3) if is_verb and has_happened and score > -2 else score
            return score - WRONG_FORM * (is_noun and (is_determined or not start))
        if category == VERB:
            is_relation = has_happened and (RELATION, start, end) in self.found
            return score - is_relation - 2 * self.is_among(start - 1, "Article")
        return score - (category == STORED and is_verb and self.is_among(end, "Article"))
