"""What preterminals can read on each span without learning it, and say for a form."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Collection, Container, Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from gsgrt.engine.copied_values import Aliases, ValueCopier
from gsgrt.engine.listed_names import listed_names
from gsgrt.engine.stored_copies import StoredCopier
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import STRING, UNKNOWN, Kind, Term, name, new_term
from gsgrt.inputs.values import VALUES
from gsgrt.inputs.words import Words, prefix_of
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.vocabulary import Vocabulary
from gsgrt.values.rules import COMPUTED

if TYPE_CHECKING:
    from gsgrt.knowledge.index.names import Mention, Names

LOOKED_UP = ("entity", "relation")
# Free text draws on the whole language, however few words the training pairs have.
FREE_TEXT_WORDS = 1000
MOST_CORRECTIONS = 6  # of a sentence, with which names are looked up
KEPT_WORDS = 2**14
ENDED = 0.1  # in log probability, for a closing "?": the text without it wins any tie

Atoms = Collection[Term] | None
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
        self.tables = tables
        # Those that may take a request's names.
        self.namers = [
            n
            for n, f in enumerate(tables.families)
            if f.from_lexicon or f.copies in ("string", "name")
        ]
        self.has_flat_prior = tables.has_flat_prior
        self.listed = listed_names(tables, vocabulary, knowledge)
        self.stored = StoredCopier(tables, knowledge, self.listed)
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
        self.first_words = {words[0] for words in self.parts if words}
        self.word_in_text = lru_cache(KEPT_WORDS)(self._word_in_text)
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

    def mentions(self, text: Words, only: Atoms = None) -> list[Mention]:
        if not self.names:
            return []
        from gsgrt.knowledge.index.names import mentions

        return mentions(self.names, text.words, self.longest, not self.splitter.characters, only)

    def corrected_mentions(self, text: Words, aliases: Aliases) -> Iterator[Mention]:
        """Those that need one word to be read as another."""
        single = sorted((a for a in aliases if a[1] - a[0] == len(a[2]) == 1), key=lambda a: a[3])
        for at, _, phrase, cost, _ in single[:MOST_CORRECTIONS]:
            words = (*text.words[:at], *phrase, *text.words[at + 1 :])
            for start, end, atom, score in self.mentions(text._replace(words=words)):
                if start <= at < end:
                    yield start, end, atom, score - cost

    def _may_name(self, word: str) -> bool:
        """A new name has only rare words, and those of other names."""
        is_common = self.vocabulary.words[word] > 1 and word not in self.vocabulary.listed
        return not is_common and word not in self.function_words

    @cached_property
    def _strings(self) -> set[str]:
        return {atom.text for atom in self.vocabulary.fillers if atom.kind == Kind.STRING}

    @cached_property
    def _string_words(self) -> tuple[Counter[str], set[str]]:
        """The words of the forms' strings, and those that begin one."""
        texts = [self.splitter.split(text).words for text in self._strings]
        return Counter(itertools.chain(*texts)), {words[0] for words in texts if words}

    @property
    def _in_strings(self) -> Counter[str]:
        return self._string_words[0]

    @cached_property
    def _prefixes(self) -> set[str]:
        """Those that the forms' strings leave out more often than they keep them."""
        firsts, balance = self._string_words[1], Counter[str]()
        for word in filter(prefix_of, self.vocabulary.words):
            prefix = prefix_of(word)
            balance[prefix] += -1 if word in firsts else word.removeprefix(prefix) in firsts
        return set(+balance)

    @cached_property
    def _has_endings(self) -> bool:
        return any(text.endswith(("?", "!")) for text in self._strings)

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

    def _texts(self, number: int, longest: int, text: Words, only: Atoms) -> list[Copy]:
        """Any span can be a string. The prior prices a new atom, whatever its length."""
        words, spans, length = text.words, text.spans, len(text.words)
        wanted = None if only is None else {atom.text for atom in only if atom.kind == STRING}
        if wanted is not None and not wanted:
            return []
        is_lowered, is_free = number in self.lowering, not self.splitter.characters
        if is_free and self.knows_text:
            scores = list(map(self.word_in_text, words))
        else:
            scores = [-math.log(max(self.word_count, FREE_TEXT_WORDS * is_free))] * length
        # Only a word beside ignored punctuation can bring some with it.
        ends = [0, *(end for _, end in spans)]
        starts = [*(start for start, _ in spans), len(text.text)]
        has_marks = [self._may_bring(text.text, a, b) for a, b in zip(ends, starts, strict=True)]
        copies, beginnings = list[Copy](), () if is_lowered else tuple(wanted or ())
        source, is_flat = text.text, self.has_flat_prior
        for start, (first, _) in enumerate(spans):
            prefix = prefix_of(words[start])
            is_usual = not (has_marks[start] or prefix)
            if beginnings and is_usual and not source.startswith(beginnings, first):
                continue
            before = 0.0
            for end in range(start + 1, min(length, start + longest) + 1):
                typed, score = source[first : ends[end]], before
                typed, before = typed.lower() if is_lowered else typed, before + scores[end - 1]
                if is_flat:
                    if self.function_words.issuperset(words[start:end]):
                        continue
                    score = before if self._is_unlikely_value(words[end - 1]) else score
                if is_usual and not has_marks[end]:
                    if wanted is None or typed in wanted:
                        atom = new_term((STRING, typed, (), 0, 0))
                        copies.append((number, start, end, atom, score))
                    continue
                if (has_marks[start] or has_marks[end]) and typed not in self._strings:
                    typed = text.with_marks(start, end)
                    typed = typed.lower() if is_lowered else typed
                ways = {typed: 0.0}
                if has_marks[end] and (end > start + 1 or wanted) and self._has_endings:
                    ended = text.ended(start, end)
                    ways = {ended.lower() if is_lowered else ended: ENDED} | ways
                if prefix:
                    ways = self._without_prefix(ways, prefix, wanted)
                for way, cost in ways.items() if wanted is None or wanted & ways.keys() else ():
                    atom = new_term((STRING, way, (), 0, 0))
                    copies.append((number, start, end, atom, score - cost))
        return copies

    def _may_bring(self, text: str, start: int, end: int) -> bool:
        """Whether a word may take in some of these characters beside it. Most gaps are a space, a
        comma or the full stop after a word that is no abbreviation."""
        if (gap := text[start:end].strip()) == ".":
            return "." in text[max(start - 2, 0) : start]
        return gap not in ("", ",")

    def _without_prefix(
        self, ways: dict[str, float], prefix: str, wanted: Container[str] | None
    ) -> dict[str, float]:
        """A known string keeps its own."""
        bare = {way.removeprefix(prefix_of(way)): cost for way, cost in ways.items()}
        if wanted is not None:
            return bare | ways
        return bare if prefix in self._prefixes and self._strings.isdisjoint(ways) else ways

    def _new_spans(self, text: Words, longest: int, named: list[bool]) -> Iterator[tuple[int, int]]:
        """A word that training has once is as new to the other pairs as an unknown word is."""
        words, by_letter = text.words, self.splitter.characters
        familiarity, is_checked = self.vocabulary.familiarity, self.is_guarded and not by_letter
        is_new = [
            not own and (by_letter or familiarity(w) <= 1)
            for w, own in zip(words, named, strict=True)
        ]
        if not any(is_new):
            return
        may_end = [any(map(str.isalnum, word)) for word in words]
        for start in itertools.compress(range(len(words)), may_end):
            has_new = False
            for last in range(start, min(len(words), start + longest)):
                if is_checked and not self._may_name(words[last]):
                    break
                if (has_new := has_new or is_new[last]) and may_end[last]:
                    yield start, last + 1

    def _novelties(
        self, number: int, kind: str, longest: int, text: Words, named: list[bool]
    ) -> Iterator[Copy]:
        """New names, or holes. Only a hole pays for all its words, since the prior does not."""
        is_hole = kind == "hole"
        is_free = is_hole and not self.splitter.characters
        cost = math.log(max(self.word_count, FREE_TEXT_WORDS * is_free))
        for start, end in self._new_spans(text, longest, named):
            spelled = UNKNOWN.text if is_hole else self.splitter.rejoin(text, start, end)
            atom = name(spelled.lower() if number in self.lowering else spelled)
            pays_all = is_hole or self._is_unlikely_value(text.words[end - 1])
            yield number, start, end, atom, -cost * (end - start - (not pays_all))

    def whole_parts(self, words: tuple[str, ...], aliases: Aliases) -> Iterator[Copy]:
        spans = (
            (start, end, words[start:end], 0.0, False)
            for start in range(len(words))
            if words[start] in self.first_words
            for end in range(start + 1, min(start + self.longest_part, len(words)) + 1)
        )
        for start, end, phrase, cost, _ in (*spans, *aliases):
            for part in self.parts.get(phrase, ()):
                score = -math.log(len(self.phrases[part])) - cost
                yield from ((taker, start, end, part, score) for taker in self.takers)

    def copies(
        self, text: Words, aliases: Aliases = (), only: Atoms = None, blank: bool = False
    ) -> list[Copy]:
        """`only` can say that no other atoms are of use, and `blank` that only the spans are."""
        found = self._copies(text, aliases, only, blank)
        if named := [
            (n, *g[:2], g.form, g.score) for g in text.given if g.slot for n in self.namers
        ]:
            found = iter({copy[:4]: copy for copy in (*found, *named)}.values())
        return list(found) if only is None else [copy for copy in found if copy[3] in only]

    def _copies(self, text: Words, aliases: Aliases, only: Atoms, blank: bool) -> Iterator[Copy]:
        if self.parts:
            yield from self.whole_parts(text.words, aliases)
        if self.listed:
            yield from self.listed.copies(text.words, aliases)
        if self.stored.takers:
            yield from self.stored.copies(text)
        # A word that is in any known name is not new, which matters only if new words do.
        has_new = only is None or UNKNOWN in only or any(c[1] == "name" for c in self.copiers)
        found, length = self.mentions(text, None if has_new else only), len(text.words)
        named = [False] * length
        for start, end, _, _ in found:
            named[start:end] = [True] * (end - start)
        best = {mention[:3]: mention[3] for mention in found}
        for start, end, atom, score in self.corrected_mentions(text, aliases) if self.names else ():
            if score > best.get((start, end, atom), -math.inf):
                best[start, end, atom] = score
        for number, kind, longest in self.copiers:
            if kind in LOOKED_UP:
                for (start, end, atom), score in best.items():
                    if end - start <= longest and (atom in self.relations) == (kind == "relation"):
                        yield number, start, end, atom, score
            elif kind in VALUES:
                cost = math.log(self.word_count) * (kind == "number")
                values = list(self.values.copies(kind, text, longest))
                for start, end, atom in values:
                    yield number, start, end, atom, -cost * (end - start - 1)
                meant = self.values.corrected(aliases) if kind == "number" and aliases else {}
                yield from (
                    (number, *copy, -own) for copy, own in meant.items() if copy not in values
                )
            elif kind == COMPUTED:
                category = self.tables.families[number].name
                yield from (
                    (number, *g[:2], g.form, g.score) for g in text.given if g.category == category
                )
            elif kind == "string" and blank and not self.has_flat_prior:
                for start in range(length):
                    ends = range(start + 1, min(start + longest, length) + 1)
                    yield from [(number, start, end, UNKNOWN, 0.0) for end in ends]
            elif kind == "string":
                yield from self._texts(number, longest, text, only)
            else:
                yield from self._novelties(number, kind, longest, text, named)

    def _is_unlikely_value(self, word: str) -> bool:
        """Under a flat prior, any word would be a value for nothing."""
        if not self.has_flat_prior:
            return False
        is_common = self.vocabulary.words[word] > 0 and not self._in_strings[word]
        return is_common or bool(self.stored.takers)

    def sayings(self, preterminal: int, atom: Term) -> list[str]:
        """The texts from which the preterminal reads the atom."""
        for number, kind, longest in self.copiers:
            if number == preterminal and kind in VALUES:
                return self.values.sayings(kind, atom, longest)
            if number == preterminal and kind == COMPUTED and self.tables.finder:
                from gsgrt.values.sayings import sayings

                return sayings(self.tables.finder, self.tables.families[number].name, atom)
        if self.listed and preterminal in self.listed.takers and atom not in self.phrases:
            return self.listed.sayings(atom)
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
