"""Tells which words are alike, by a grammar's paradigms and synonyms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from gsgrt.inputs.paradigms import STEM, Paradigm

SHORTEST_STEM, SHORTEST_ROOT, KEPT_WORDS = 3, 4, 100_000
# How two words can be alike. Each begins a key, and has a cost in log probability.
LEMMA, INFLECTION, SYNONYM, ROOT = "=", "-", "~", "*"
COSTS = {LEMMA: 0.0, INFLECTION: 0.6, SYNONYM: 1.2, ROOT: 1.4}


class Analysis(NamedTuple):
    stem: str
    keys: tuple[str, ...]  # alike words share one. The closest likeness is first.
    is_plural: bool
    is_verb: bool  # by its ending


def endings_of(paradigm: Paradigm | None) -> tuple[str, ...]:
    rows = paradigm.rows if paradigm else []
    return tuple(sorted((row[0].removeprefix(STEM) for row in rows), key=len, reverse=True))


def stripped(word: str, endings: tuple[str, ...], shortest: int) -> str:
    """As far as it goes, and with a doubled last letter made single."""
    while len(word) > shortest:
        fitting = (
            e for e in endings if word.endswith(e) and len(word) - min(len(e), 3) >= shortest
        )
        if not (ending := next(fitting, word[-1] if word[-1] == word[-2] else "")):
            break
        word = word.removesuffix(ending)
    return word


class Stemmer:
    def __init__(self, paradigms: Mapping[str, Paradigm], synonyms: Iterable[tuple[str, str]]):
        self.nouns, self.verbs = (paradigms.get(p, Paradigm([], [])) for p in ("noun", "verb"))
        self.inflections, self.derivations = (
            endings_of(paradigms.get(p)) for p in ("stem", "root")
        )
        self.classes = defaultdict[str, set[str]](set)
        for word, other in synonyms:
            self.classes[self.stem(word)].add(other)
            self.classes[self.stem(other)].add(other)
        self.analysis = lru_cache(KEPT_WORDS)(self._analysis)

    def stem(self, word: str) -> str:
        rows = self.nouns.listed.get(word) or self.verbs.listed.get(word)
        lemma = rows[0][0] if rows else word
        return stripped(lemma, self.inflections, SHORTEST_STEM) if word.isalpha() else word

    def _analysis(self, word: str) -> Analysis:
        nouns = {forms[0] for _, forms in self.nouns.analyses(word)}
        singulars = (
            sorted(nouns - {word}) if word not in self.nouns.listed or word not in nouns else []
        )
        is_verb = any(
            word in forms[2:] and word != forms[0] for _, forms in self.verbs.analyses(word)
        )
        stem = self.stem(word)
        root = stripped(stem, self.derivations + self.inflections, SHORTEST_ROOT)
        keys = [LEMMA + lemma for lemma in (word, *singulars)]
        keys += [INFLECTION + stem, *(SYNONYM + c for c in sorted(self.classes.get(stem, ())))]
        return Analysis(stem, (*keys, ROOT + root), bool(singulars), is_verb)
