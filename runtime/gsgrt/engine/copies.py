"""What preterminals can read on each span without learning it, and say for a form."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gsgrt.engine.copied_values import Aliases, ValueCopier
from gsgrt.engine.stored_copies import StoredCopier
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNKNOWN, Kind, Term, name
from gsgrt.inputs.values import VALUES
from gsgrt.inputs.words import Words
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.vocabulary import Vocabulary

if TYPE_CHECKING:
    from gsgrt.knowledge.index.names import Mention, Names

LOOKED_UP = ("entity", "relation")
# Free text draws on the whole language, however few words the training pairs have.
FREE_TEXT_WORDS = 1000
MOST_CORRECTIONS = 6  # of a sentence, with which names are looked up

Copy = tuple[int, int, int, Term, float]  # the preterminal, from, to, the atom, log probability


class Copier:
    def __init__(
        self,
        tables: Tables,
        vocabulary: Vocabulary,
        knowledge: Knowledge,
        refinements: Container[str] = (),
    ) -> None:
        self.is_guarded, self.knows_text = "guards" in refinements, "text" in refinements
        self.function_words = tables.fixed_words | tables.negations
        self.splitter, self.vocabulary = tables.splitter, vocabulary
        self.word_count = vocabulary.word_count
        self.copiers = [
            (number, family.copies, tables.symbols[number].max_words)
            for number, family in enumerate(tables.families)
            if family.copies and not family.columns
        ]
        self.is_sql = tables.notation_spec.name == "sql"
        self.stored = StoredCopier(tables, knowledge)
        self.values = ValueCopier(self.splitter, vocabulary.atoms, [c[1] for c in self.copiers])
        self.longest = max((n for _, kind, n in self.copiers if kind in LOOKED_UP), default=0)
        self.lowering = {n for n, family in enumerate(tables.families) if family.in_lowercase}
        self.takers = [n for n, family in enumerate(tables.families) if family.from_lexicon]
        self.parts: dict[tuple[str, ...], list[Term]] = {}  # that the lexicon names whole
        self.phrases: dict[Term, list[str]] = {}
        for entry in (entry for entry in knowledge.lexicon if not entry.symbol.is_atom):
            words = tables.splitter.split(entry.phrase).words
            self.parts.setdefault(words, []).append(entry.symbol)
            self.phrases.setdefault(entry.symbol, []).append(tables.splitter.join(words))
        self.longest_part = max(map(len, self.parts), default=0)
        self.relations = {head for head, _ in vocabulary.heads}
        self.names: list[Names] = []
        if knowledge.base and self.longest:
            from gsgrt.knowledge.index.building import spelled  # NumPy is slow to import
            from gsgrt.knowledge.index.names import Names

            base = knowledge.base
            known = sorted(self.relations.union(vocabulary.fillers))
            others = [atom for atom in known if base.believed.symbols.number_of(atom) < 0]
            tried = base.listed, base.believed, Names(spelled(others)[0])
            self.names = [names for names in tried if len(names.named)]
            self.relations |= base.relations

    def mentions(self, text: Words) -> list[Mention]:
        if not self.names:
            return []
        from gsgrt.knowledge.index.names import mentions

        return mentions(self.names, text.words, self.longest, not self.splitter.characters)

    def corrected_mentions(self, text: Words, aliases: Aliases) -> Iterator[Mention]:
        """Those that need one word to be read as another."""
        single = sorted((a for a in aliases if a[1] - a[0] == len(a[2]) == 1), key=lambda a: a[3])
        for at, _, phrase, cost in single[: MOST_CORRECTIONS * bool(self.names)]:
            words = (*text.words[:at], *phrase, *text.words[at + 1 :])
            for start, end, atom, score in self.mentions(text._replace(words=words)):
                if start <= at < end:
                    yield start, end, atom, score - cost

    def _may_name(self, word: str) -> bool:
        """A new name has only rare words, and those of other names."""
        is_common = self.vocabulary.words[word] > 1 and word not in self.vocabulary.listed
        return not is_common and word not in self.function_words

    @cached_property
    def _in_strings(self) -> Counter[str]:
        strings = (atom.text for atom in self.vocabulary.fillers if atom.kind == Kind.STRING)
        return Counter(word for text in strings for word in self.splitter.split(text).words)

    def _word_in_text(self, word: str) -> float:
        """A word of free text is like those of the forms' strings, or of the sentences, or new."""
        if not self.vocabulary.words[word]:
            word = self.splitter.number(word) or word
        counts = self._in_strings, self.vocabulary.words
        shares = (own[word] / (total or 1) for own, total in zip(counts, self._totals, strict=True))
        return math.log((sum(shares) + 1 / max(self.word_count, FREE_TEXT_WORDS)) / 3)

    @cached_property
    def _totals(self) -> tuple[int, int]:
        return self._in_strings.total(), self.vocabulary.words.total()

    def _is_new(self, words: Sequence[str], named: Sequence[bool]) -> bool:
        """A word that training has once is as new to the other pairs as an unknown word is."""
        if not all(any(map(str.isalnum, word)) for word in (words[0], words[-1])):
            return False
        if self.is_guarded and not self.splitter.characters and not all(map(self._may_name, words)):
            return False
        return any(
            not is_named and (self.splitter.characters or self.vocabulary.familiarity(word) <= 1)
            for word, is_named in zip(words, named, strict=True)
        )

    def _atom(self, kind: str, text: Words, start: int, end: int, named: list[bool]) -> Term | None:
        words = text.words[start:end]
        if kind == "string" and self.is_sql and self.function_words.issuperset(words):
            return None
        if kind == "string":
            return Term(Kind.STRING, text.as_typed(start, end))
        if not self._is_new(words, named[start:end]):
            return None
        return UNKNOWN if kind == "hole" else name(self.splitter.rejoin(text, start, end))

    def whole_parts(self, words: tuple[str, ...], aliases: Aliases) -> Iterator[Copy]:
        spans = (
            (start, end, words[start:end], 0.0)
            for start in range(len(words))
            for end in range(start + 1, min(start + self.longest_part, len(words)) + 1)
        )
        for start, end, phrase, cost in (*spans, *aliases) if self.parts else ():
            for part in self.parts.get(phrase, ()):
                score = -math.log(len(self.phrases[part])) - cost
                yield from ((taker, start, end, part, score) for taker in self.takers)

    def copies(self, text: Words, aliases: Aliases = ()) -> Iterator[Copy]:
        yield from self.whole_parts(text.words, aliases)
        yield from self.stored.copies(text)
        found, length = self.mentions(text), len(text.words)
        named = [False] * length
        for start, end, _, _ in found:
            named[start:end] = [True] * (end - start)
        best = {mention[:3]: mention[3] for mention in found}
        for start, end, atom, score in self.corrected_mentions(text, aliases):
            if score > best.get((start, end, atom), -math.inf):
                best[start, end, atom] = score
        for number, kind, longest in self.copiers:
            if kind in LOOKED_UP:
                for (start, end, atom), score in best.items():
                    if end - start <= longest and (atom in self.relations) == (kind == "relation"):
                        yield number, start, end, atom, score
                continue
            is_free = kind in ("string", "hole") and not self.splitter.characters
            cost = math.log(max(self.word_count, FREE_TEXT_WORDS * is_free))
            if kind in VALUES:
                values = list(self.values.copies(kind, text, longest))
                for start, end, atom in values:
                    yield number, start, end, atom, -cost * (end - start - 1) * (kind == "number")
                meant = self.values.corrected(aliases) if kind == "number" else {}
                yield from (
                    (number, *copy, -own) for copy, own in meant.items() if copy not in values
                )
                continue
            is_text = kind == "string" and is_free and self.knows_text
            scores = list(map(self._word_in_text, text.words)) if is_text else [-cost] * length
            for start in range(length):
                for end in range(start + 1, min(length, start + longest) + 1):
                    if copied := self._atom(kind, text, start, end, named):
                        if number in self.lowering:
                            copied = copied._replace(text=copied.text.lower())
                        # The prior prices a new atom, whatever its length, but not a hole.
                        pays_all = kind == "hole" or self._is_unlikely_value(text.words[end - 1])
                        yield number, start, end, copied, sum(scores[start : end - (not pays_all)])

    def _is_unlikely_value(self, word: str) -> bool:
        """Grammars for SQL have a flat prior, under which any word would be a value for nothing."""
        if not self.is_sql:
            return False
        is_common = self.vocabulary.words[word] > 0 and not self._in_strings[word]
        return is_common or bool(self.stored.takers)

    def sayings(self, preterminal: int, atom: Term) -> list[str]:
        """The texts from which the preterminal reads the atom."""
        for number, kind, longest in self.copiers:
            if number == preterminal and kind in VALUES:
                return self.values.sayings(kind, atom, longest)
        if preterminal in self.takers and atom.is_atom:
            return []
        listed = (names.phrases_for(atom) for names in self.names)
        texts = (
            next(filter(None, listed), [atom.text]) if atom.is_atom else self.phrases.get(atom, [])
        )
        return [
            text
            for text in texts
            if any(
                c[0] == preterminal and c[3] == atom for c in self.copies(self.splitter.split(text))
            )
        ]
