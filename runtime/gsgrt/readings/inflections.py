"""Makes a word that was learned in one form known in its others, and checks their agreement."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, lru_cache
from typing import Any

from gsgrt.engine.agreement import Possible, possible_in
from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.counts import Count, Hdp
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, name
from gsgrt.inputs.paradigms import Values

# A form that training lacks counts for this share of the one that it has, if that is no accident.
SHARE, LEAST_COUNT = 0.05, 0.3


class Inflections:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.hdps = tables, dict(learned.hdps)
        self.cells: dict[tuple[int, str], list[Values]] = {}  # of `words`, by preterminal
        self.words: set[str] = set()  # that only inflection makes known
        self.known = learned.vocabulary.listed.union(learned.vocabulary.words)
        paradigms = tables.agreement.paradigms.values()
        self.uninflected = {word for p in paradigms if len(p.columns) == 1 for word in p.listed}
        self.forms_of = lru_cache(KEPT_WORDS)(self._forms_of)
        self.combine = cache(tables.agreement.combine)
        self.possible = lru_cache(KEPT_WORDS)(lambda *phrase: possible_in(self.cells_of(*phrase)))
        for number, family in enumerate(tables.families):
            if family.paradigm:
                self.hdps[family.name] = self._with_other_forms(number, self.hdps[family.name])

    def _forms_of(self, paradigm_name: str, word: str) -> list[str]:
        """Empty if the word is not of this paradigm."""
        paradigm = self.tables.agreement.paradigms[paradigm_name]
        if word in self.uninflected and word not in paradigm.listed:
            return []
        return paradigm.forms_of(word, self.known)

    def _cells(self, number: int, word: str, forms: list[str]) -> list[Values]:
        columns = self.tables.agreement.paradigms[self.tables.families[number].paradigm].columns
        own = [c for form, cs in zip(forms, columns, strict=False) if form == word for c in cs]
        return own or [()]

    def _with_other_forms(self, number: int, hdp: Hdp) -> Hdp:
        family = self.tables.families[number]
        counts = [count for count in hdp.counts if count.customers >= LEAST_COUNT]
        seen = {(count.path[:1], count.dish) for count in counts}
        added = defaultdict[tuple[tuple[Term, ...], Term], float](float)
        for path, phrase, customers in counts:
            at = 0 if family.inflects_first else len(phrase.kids) - 1
            forms = self.forms_of(family.paradigm, phrase.kids[at].text)
            for form in dict.fromkeys(forms):
                other = phrase.with_kids((*phrase.kids[:at], name(form), *phrase.kids[at + 1 :]))
                if (path[:1], other) not in seen:
                    added[path, other] += SHARE * customers
                if form not in self.known:
                    self.words.add(form)
                    self.cells.setdefault((number, form), self._cells(number, form, forms))
        return Hdp(hdp.concentrations, [*hdp.counts, *(Count(*k, n) for k, n in added.items())])

    def cells_of(self, number: int, words: tuple[str, ...]) -> list[Values]:
        """Each list of values that a preterminal's phrase can have. An empty one fits all."""
        if not (family := self.tables.families[number]).paradigm:
            return [()]
        word = words[0 if family.inflects_first else -1]
        if (cells := self.cells.get((number, word))) is None:
            cells = self._cells(number, word, self.forms_of(family.paradigm, word))
        return cells

    def is_stray(self, number: int, words: tuple[str, ...]) -> bool:
        """Whether the preterminal has a paradigm, and no row of it fits the phrase."""
        family = self.tables.families[number]
        word = words[0 if family.inflects_first else -1]
        return bool(family.paradigm) and not self.forms_of(family.paradigm, word)

    def can_have(self, number: int, words: tuple[str, ...], wanted: Values) -> bool:
        cells = map(dict, self.cells_of(number, words))
        return any(all(cell.get(key, value) == value for key, value in wanted) for cell in cells)

    def faults(self, rows: Any, words: tuple[str, ...]) -> int:
        """How many marks a derivation breaks. `rows` are its nodes, parents first."""
        done: list[tuple[int, Possible]] = []
        total, combine = 0, self.combine
        for symbol, step, start, end, depth, *_ in reversed(rows):
            children = []
            while done and done[-1][0] > depth:
                children.append(done.pop()[1])
            if step >= 0:
                possible, faults = combine(step, tuple(children))
                total += faults
            else:
                possible = self.possible(symbol, words[start:end])
            done.append((depth, possible))
        return total
