"""How each word of a sentence looks, whatever a parse makes of it. Its rivals share this."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from gsgrt.base.patterns import regex
from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.tables import Tables
from gsgrt.inputs.usage import ACTS, ASK
from gsgrt.readings.sentence import Sentence
from gsgrt.readings.spelling import key_of
from gsgrt.search.evidence import COPY, TEXT, Leaf

STEM, ENDING, LONG = 5, 2, 4  # letters, letters, and words
EDGE = "\t"  # what is beyond the sentence
CAPITALS, CAPITAL, FIGURE, NUMBER = "capitals", "capital", "figure", "number"
STOPWORD, MARK, PLAIN = "stopword", "mark", "plain"
CLAUSE_END = regex(r"[,.;:!?]")


@lru_cache(KEPT_WORDS)
def stem_of(word: str) -> str:
    return key_of(word)[:STEM] or word


def slot_of(leaf: Leaf) -> str:
    return leaf.above[-1] if leaf.above else ""


class WordLooks:
    """What holds of a word in any sentence."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.shape = tables, lru_cache(KEPT_WORDS)(self._shape)
        self.acts: dict[str, list[str]] = {}
        for act in ACTS:
            for word in dict.fromkeys(tables.usage.cues.get(act, ())):
                self.acts.setdefault(word, []).append(act)

    def _shape(self, word: str, typed: str, is_first: bool) -> str:
        is_marked = not is_first and typed[0].isupper()
        if any(map(str.isdigit, typed)):
            return FIGURE
        if not any(map(str.isalnum, typed)):
            return MARK
        if self.tables.splitter.number(word):
            return NUMBER
        if word in self.tables.stopwords and not (is_marked and typed[1:]):
            return STOPWORD
        return CAPITALS if typed[1:] and typed.isupper() else CAPITAL if is_marked else PLAIN


class Looks:
    """Each list has one more item, which serves for the places before and after the sentence."""

    def __init__(self, known: WordLooks, sentence: Sentence) -> None:
        self.known, text, spans = known, sentence.text.text, sentence.text.spans
        self.words = [*sentence.words, EDGE]
        self.stems = list(map(stem_of, self.words))
        placed = zip(sentence.words, spans, strict=True)
        self.shapes = [known.shape(word, text[a:b], a == spans[0][0]) for word, (a, b) in placed]
        self.shapes.append(EDGE)
        between = [text[a:b].strip() for (_, a), (b, _) in pairwise(spans)]
        self.gaps = ["", *between, ""]  # the ignored marks before each word
        self.meant = list(self.words)  # an unknown word's likeliest correction
        for alias in sorted(sentence.aliases, key=lambda alias: -alias.cost):
            if alias.end - alias.start == 1 and alias.start in sentence.unknown:
                self.meant[alias.start] = (
                    self.meant[alias.start] if alias.is_borrowed else alias.words[-1]
                )
        self.meant_stems = list(map(stem_of, self.meant)) if sentence.aliases else self.stems

    def is_content(self, at: int) -> bool:
        return self.shapes[at] not in (STOPWORD, MARK)

    def traits(self, leaf: Leaf) -> dict[str, str]:
        start, end = leaf.start, leaf.end
        traits = {"before": self.words[start - 1], "after": self.words[end]}
        if leaf.way == TEXT:
            traits |= {
                "length": str(min(end - start, LONG)),
                "first shape": self.shapes[start],
                "last shape": self.shapes[end - 1],
                "shapes": " ".join(sorted(set(self.shapes[start:end]))),
                "shape before": self.shapes[start - 1],
                "ending": self.words[end - 1][-ENDING:],
            }
        return traits

    def unquoted(self, leaves: Sequence[Leaf]) -> set[str]:
        """The stems of the words that are no copied text."""
        stems = self.meant_stems
        return {stem for a, b, _, way, _ in leaves if way != TEXT for stem in stems[a:b]}

    def touching(self, leaves: Sequence[Leaf]) -> list[tuple[str, str]]:
        """The slots of each two copies that nothing parts, if one is text."""
        return [
            (slot_of(left), slot_of(right))
            for left, right in pairwise(leaves)
            if left.way in (TEXT, COPY) and right.way in (TEXT, COPY)
            if TEXT in (left.way, right.way) and not self.gaps[left.end]
        ]

    @cached_property
    def cued(self) -> list[tuple[int, str]]:
        """The words that show an act. One that asks must open a clause, courtesies aside."""
        acts, courtesies = self.known.acts, self.known.tables.usage.courtesies
        cued, opens = list[tuple[int, str]](), True
        for at, word in enumerate(self.meant[:-1]):
            if self.gaps[at] and CLAUSE_END.search(self.gaps[at]):
                opens = True
            if word in acts:
                cued += ((at, act) for act in acts[word] if opens or act != ASK)
            opens = self.shapes[at] == MARK or (opens and word in courtesies)
        return cued

    def acts(self, leaves: Sequence[Leaf]) -> set[str]:
        """Copied text shows none, unless it opens the sentence."""
        shown = set()
        for at, act in self.cued:
            for start, end, _, way, _ in leaves if at else ():
                if start <= at < end and way == TEXT:
                    break
            else:
                shown.add(act)
        return shown


class LazyLooks:
    """Only the parses of frames ask for them."""

    def __init__(self, known: WordLooks, sentence: Sentence) -> None:
        self.known, self.sentence = known, sentence
        self.looks: Looks | None = None

    def __call__(self) -> Looks:
        if self.looks is None:
            self.looks = Looks(self.known, self.sentence)
        return self.looks
