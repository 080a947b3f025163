"""Reads each word of a sentence as one that the model knows, where it can."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator
from functools import cached_property, lru_cache
from string import ascii_lowercase

from gsgrt.engine.copies import KEPT_WORDS, Copier
from gsgrt.engine.counts import phrase_counts
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.inputs.context import Context
from gsgrt.inputs.words import UNSPACED_LETTER, Words
from gsgrt.readings.compounds import Compounds
from gsgrt.readings.inflections import Inflections
from gsgrt.readings.listed_names import misspelled_names
from gsgrt.readings.quantities import Quantities
from gsgrt.readings.sentence import Alias, Sentence
from gsgrt.readings.spelling import (
    LONGEST_ENDING,
    RESPELLING,
    Phrase,
    Speller,
    Stems,
    is_spelled,
    key_of,
    longest_ending_in,
    may_be_slip,
    shared_letters,
    typos,
)
from gsgrt.readings.values import ContextReader

# A word seen at most this often may still have a meaning that training did not show.
RARE = 3
# In log probability: for a reading that the grammar states, and for each letter of another ending.
STATED, ENDING = 0.1, 0.7
LEAST_COUNT = 0.2  # of a phrase that is worth correcting to
SURE_SPELLING = 2.5  # a correction that costs less leaves no need to borrow a meaning
OF_ANY_WORDS = {"name", "string", "value", "entity", "relation", "hole"}  # kinds of copy
LONGEST_NAME = 12  # letters, in a script with no spaces
LONGEST_SPAN, MOST_SPELLINGS, KEPT_SPELLINGS = 8, 100, 1000


class WordReader:
    def __init__(
        self, tables: Tables, learned: Learned, inflections: Inflections, copier: Copier
    ) -> None:
        self.names, self.stored, self.listed = copier.names, copier.stored, copier.listed
        self.tables, self.learned, self.inflections = tables, learned, inflections
        self.vocabulary, self.plan = learned.vocabulary, learned.plan
        self.corrects = self.plan.has("corrections") and not tables.splitter.characters
        self.guards = self.plan.has("guards")
        self.parts = self.plan.has("compounds") and not tables.splitter.characters
        copied = {family.copies for family in tables.families}
        self.copies_words = bool(self.names or copied & OF_ANY_WORDS)
        split = tables.splitter.split
        self.courtesies = {split(text).words for text in tables.usage.courtesies if self.guards}
        self.readings: dict[Phrase, list[Phrase]] = {}
        for typed, meant in tables.usage.readings if self.corrects else ():
            self.readings.setdefault(split(typed).words, []).append(split(meant).words)
        self.longest = {typed[0]: len(typed) for typed in sorted(self.readings, key=len) if typed}
        self.is_known = lru_cache(KEPT_WORDS)(self._is_known)
        self.is_rare = lru_cache(KEPT_WORDS)(self._is_rare)
        self.begins_key = lru_cache(KEPT_WORDS)(lambda key: key in self.speller.beginnings)
        self.spellings = lru_cache(KEPT_SPELLINGS)(self._spellings)
        self.quantities = Quantities(tables, self.is_known)
        self.in_context = ContextReader(tables, learned, self.is_known)

    @cached_property
    def stems(self) -> Stems:
        counts = Counter(dict.fromkeys(self.vocabulary.listed, 1)) + self.vocabulary.words
        words = self.vocabulary.words if self.plan.has("endings") else Counter()
        return Stems(counts, longest_ending_in(words))

    @cached_property
    def compounds(self) -> Compounds:
        return Compounds(self.stems.counts)

    @cached_property
    def speller(self) -> Speller:
        phrases = dict.fromkeys((word,) for word in sorted(self.tables.fixed_words))
        counts = (count for _, count in phrase_counts(self.tables, self.inflections.hdps))
        dishes = (count.dish for count in counts if count.customers >= LEAST_COUNT)
        learned = dict.fromkeys(tuple(word.text for word in dish.kids) for dish in dishes)
        wholes = (e.phrase for e in self.learned.knowledge.lexicon if not e.symbol.is_atom)
        listed = (self.tables.splitter.split(text).words for text in wholes)
        return Speller([*phrases, *(words for words in learned if words not in phrases), *listed])

    def _is_known(self, word: str) -> bool:
        return bool(self.vocabulary.familiarity(word)) or word in self.inflections.words

    def relative(self, word: str) -> str:
        return self.stems.relative(word) if self.plan.has("stems") else word

    def may_be_compound(self, word: str) -> bool:
        """Not if it may be a new name or text, or is nearly a known word as it stands."""
        if self.is_known(word) or self.tables.splitter.number(word):
            return False
        if UNSPACED_LETTER.search(word):
            return not self.copies_words or len(word) > LONGEST_NAME
        if self.copies_words or self.relative(word) != word:
            return False
        return not ((key := key_of(word)) in self.speller.phrases or self.speller.near(key))

    def read(
        self, text: Words, context: Context | None = None, with_values: bool = True
    ) -> Sentence:
        if self.parts and not all(map(self.is_known, text.words)):
            text = self.compounds.parted(text, self.may_be_compound)
        sentence = self.read_spellings(text)
        if with_values and (self.tables.finder or context):
            sentence = self.in_context.read(sentence, context or {})
        source, remembered = self.learned.knowledge.encoder, self.learned.vectors
        if not (source and remembered and text.words):
            return sentence
        from gsgrt.vectors.encoder import encoder_of
        from gsgrt.vectors.knowledge import read_vectors

        spelled = {alias.start for alias in sentence.aliases if alias.cost < SURE_SPELLING}
        unknown = sentence.unknown.difference(spelled, sentence.courtesies)
        borrowers = sorted(at for at in unknown if is_spelled(text.words[at]))
        encoder = encoder_of(source, self.tables.library)
        vectors, loans = read_vectors(encoder, remembered, text, borrowers)
        spellings = {alias.words for alias in sentence.aliases}
        borrowed = (Alias(at, at + 1, phrase, cost, True) for at, phrase, cost in loans)
        aliases = *sentence.aliases, *(alias for alias in borrowed if alias.words not in spellings)
        return sentence._replace(vectors=vectors, aliases=aliases)

    def read_spellings(self, text: Words) -> Sentence:
        words, number = text.words, self.tables.splitter.number
        if not self.corrects:
            words = tuple(w if self.is_known(w) else self.relative(w) for w in words)
        new = [at for at, word in enumerate(words) if not self.is_known(word)]
        numbers = {at for at in new if number(words[at])}
        negations = self.tables.negations_in(words) if self.guards else frozenset()
        stored = (range(start, end) for start, end, _ in self.stored.mentions(text))
        unknown = frozenset(new).difference(numbers, negations, *stored)
        slips = list(self.quantities.slips(text, unknown)) if self.corrects else []
        sure = self.quantities.positions(text, unknown)
        numeric = sure.union(*(range(start, end) for start, end, _, _ in slips if end - start > 1))
        numeric = numeric - negations if self.guards else set()
        inflected = {at for at in unknown if self.relative(words[at]) != words[at]}
        inflected |= {at for at, word in enumerate(words) if word in self.inflections.words}
        settled = negations | numeric | inflected
        guessable = (at not in settled and self.is_rare(word) for at, word in enumerate(words))
        aliases: tuple[Alias, ...] = ()
        if self.corrects:
            free = unknown - sure
            aliases = (
                *self.stated(words),
                *self.respelled(words, free),
                *self.renamed(words, free),
                *(misspelled_names(self.listed, words, free) if self.listed else ()),
                *(Alias(*slip) for slip in slips),
                *(Alias(at, at + 1, (w,), STATED) for at, w in self.quantities.readings(words)),
            )
        return Sentence(
            text,
            words,
            tuple(guessable) if self.plan.has("senses") else (),
            aliases,
            unknown,
            negations,
            frozenset(numeric),
            frozenset(self.courtesies_in(words, unknown) if unknown else ()),
        )

    def _is_rare(self, word: str) -> bool:
        return self.vocabulary.familiarity(word) <= RARE and any(map(str.isalnum, word))

    def courtesies_in(self, words: Phrase, unknown: frozenset[int]) -> tuple[int, ...]:
        def size(spans: Iterator[range]) -> int:
            fitting = (s for s in spans if words[s.start : s.stop] in self.courtesies)
            return max((len(s) for s in fitting if not unknown.isdisjoint(s)), default=0)

        start, end = 0, len(words)
        while length := size(range(start, at) for at in range(start + 1, end)):
            start += length
        while length := size(range(at, end) for at in range(start + 1, end)):
            end -= length
        return (*range(start), *range(end, len(words)))

    def stated(self, words: Phrase) -> Iterator[Alias]:
        for start in (at for at, word in enumerate(words) if word in self.longest):
            for end in range(start + 1, min(start + self.longest[words[start]], len(words)) + 1):
                meant = self.readings.get(words[start:end], ())
                yield from (Alias(start, end, other, STATED) for other in meant if other)

    def renamed(self, words: Phrase, unknown: frozenset[int]) -> Iterator[Alias]:
        """The slips for a word of an indexed name."""
        for at in sorted(unknown) if self.names else ():
            if not may_be_slip(key := key_of(words[at])):
                continue
            near = [(key, 0.0), *typos(key, "".join(sorted({*ascii_lowercase, *key})))]
            answers = (names.may_have([other for other, _ in near]) for names in self.names)
            is_word, *are_near = map(any, zip(*answers, strict=True))
            meant = {} if is_word else dict(itertools.compress(near[1:], are_near))
            yield from (Alias(at, at + 1, (other,), cost) for other, cost in meant.items())

    def _spellings(self, word: str) -> dict[str, float]:
        """The keys that an unknown word may have."""
        costs = self.speller.near(key := key_of(word))
        if (other := self.relative(word)) != word:
            cost = ENDING * (len(word) + len(other) - 2 * shared_letters(word, other))
            cost *= (LONGEST_ENDING / self.stems.longest_ending) ** 2
            costs[key_of(other)] = min(cost, costs.get(key_of(other), cost))
        return costs | {key: 0.0}

    def respelled(self, words: Phrase, unknown: frozenset[int]) -> Iterator[Alias]:
        """The known phrases with the key of a span that has an unknown word, or a key near it."""
        if not unknown:
            return
        keys = [
            self.spellings(w) if at in unknown else {key_of(w): 0.0} for at, w in enumerate(words)
        ]
        for start in range(max(min(unknown) - LONGEST_SPAN + 1, 0), max(unknown) + 1):
            joined = {"": 0.0}
            for end in range(start + 1, min(start + LONGEST_SPAN, len(words)) + 1):
                costs = [
                    (a + b, before + key)
                    for before, a in joined.items()
                    for key, b in keys[end - 1].items()
                    if self.begins_key(before + key)
                ]
                if not costs:
                    break
                joined = {key: cost for cost, key in reversed(sorted(costs)[:MOST_SPELLINGS])}
                if unknown.isdisjoint(range(start, end)):
                    continue
                for key, cost in joined.items():
                    for phrase in self.speller.phrases.get(key, ()) if key else ():
                        if phrase != words[start:end]:
                            yield Alias(start, end, phrase, cost or RESPELLING)
