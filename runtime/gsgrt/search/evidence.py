"""Reads from a form's best derivation what it took on trust: corrections, guesses and defaults."""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from gsgrt.engine.counts import PRIOR, phrase_counts
from gsgrt.engine.engine import Engine
from gsgrt.engine.parameters import Learned
from gsgrt.forms.terms import UNIT, Kind, Term
from gsgrt.inputs.usage import TURNS
from gsgrt.inputs.words import Given
from gsgrt.knowledge.habits import values_in
from gsgrt.readings.quantities import is_figure
from gsgrt.readings.sentence import Alias, Sentence
from gsgrt.values.rules import COMPUTED

TEXT, COPY, PHRASE, FILLER = "text", "copy", "phrase", "filler"
IDLE_NUMBERS = 5
ROW = struct.Struct("5i2Ii2d")


class Row(NamedTuple):
    """As `gsg_trace` in csrc/api.h."""

    symbol: int
    step: int
    start: int
    end: int
    depth: int
    form: int
    dish: int
    restaurant: int
    log_probability: float
    support: float


new_row: Callable[[tuple[Any, ...]], Row] = partial(tuple.__new__, Row)


def unpacked(engine: Engine, rows: Any, count: int) -> list[Row]:
    return list(map(new_row, ROW.iter_unpack(engine.ffi.buffer(rows, count * ROW.size))))


class Leaf(NamedTuple):
    """The words of one preterminal."""

    start: int
    end: int
    above: Sequence[str]  # the first values of the categories over it, such as a kind and a slot
    way: str  # how they say their form: as TEXT, by some other COPY, as a learned PHRASE, or not
    says: str  # the last value that a phrase is given


@dataclass
class Evidence:
    """Words are given by their positions."""

    corrected: list[Alias] = field(default_factory=list)  # or borrowed
    ignored: list[int] = field(default_factory=list)  # unknown, and taken as filler
    strange: list[int] = field(default_factory=list)  # known, but never before as that filler
    guessed: list[int] = field(default_factory=list)  # given a meaning that they never had
    named: list[int] = field(default_factory=list)  # made into a new name
    content: list[int] = field(default_factory=list)  # with a meaning that they are known for
    values: set[int] = field(default_factory=set)  # that say a name, a number or a string
    kind: str = ""  # the first value of a category that has the whole sentence
    # The words that are copied as text, or left as a hole, each with the nearest value above it.
    quoted: dict[int, str] = field(default_factory=dict)
    said: set[Term] = field(default_factory=set)  # the atoms that words stand for
    given: list[Given] = field(default_factory=list)  # the computed values and the names it takes
    assumed: list[Term] = field(default_factory=list)
    leaves: list[Leaf] = field(default_factory=list)
    refusal: str = ""  # why no such form may be given


class Examiner:
    """Its methods serve within a search, while the numbers of its terms hold."""

    def __init__(self, engine: Engine, learned: Learned) -> None:
        self.engine, self.tables, self.learned = engine, engine.tables, learned
        self.path, self.takes_numbers = cache(self._path), cache(self._takes_numbers)
        families = self.tables.families
        self.quoting = {n for n, f in enumerate(families) if f.copies in ("string", "hole")}
        self.constants, self.known = set(self.tables.constants), set(learned.vocabulary.atoms)
        self.fillers = set[str]()  # the words of loose preterminals with no feature
        spoken, drawn = defaultdict[Term, float](float), defaultdict[Term, float](float)
        for symbol, (path, phrase, customers) in phrase_counts(self.tables, learned.hdps):
            spoken[path[0] if path else UNIT] += customers
            if symbol.loose and not symbol.features:
                self.fillers.update(word.text for word in phrase.kids)
        for path, dish, customers in learned.hdps[PRIOR].counts:
            drawn[dish] += customers * (len(path) == len(self.tables.arrays["contexts"]))
        # Names that rules mostly write, such as `nil`, belong to the notation.
        self.structure = {
            atom
            for atom in self.constants
            if atom.kind == Kind.NAME
            and (self.tables.notation.fixes_names or 2 * spoken[atom] <= drawn[atom])
        }
        self.named_values = self.known - self.structure

    def rows(self, form: int) -> list[Row]:
        """The nodes of the best derivation, parents first."""
        trace = self.engine.ffi.new("gsg_trace **")
        count = self.engine.call("trace_parse", form, 0, trace)
        return unpacked(self.engine, trace[0], count)

    def _path(self, restaurant: int) -> tuple[Term, ...]:
        if restaurant < 0:
            return ()
        row = self.engine.lib.gsg_read_restaurant(self.engine.handle, restaurant)
        return () if row.parent < 0 else (*self.path(row.parent), self.engine.term(row.value))

    def _takes_numbers(self, symbol: int) -> bool:
        """Whether a filler was mostly numbers in training, as in "all 50 states"."""
        counts = self.learned.hdps[self.tables.families[symbol].name].counts
        numbers = [c for c in counts if self.tables.splitter.number(c.dish.kids[0].text)]
        # Beside computed values, so many different ones show that any number may be idle.
        if self.tables.finder and len(numbers) >= IDLE_NUMBERS:
            return True
        return 2 * sum(c.customers for c in numbers) > sum(c.customers for c in counts)

    def is_measure(self, sentence: Sentence, span: range) -> bool:
        numeric, is_unit = sentence.numeric, self.tables.splitter.numbers.is_unit
        return span[0] in numeric and all(n in numeric or is_unit(sentence.words[n]) for n in span)

    @cached_property
    def parts_numbers(self) -> bool:
        """Whether numbers have a preterminal of their own, and began no string in training."""
        splitter, atoms = self.tables.splitter, self.learned.vocabulary.fillers
        strings = (splitter.split(atom.text).words for atom in atoms if atom.kind == Kind.STRING)
        return any(family.copies == "number" for family in self.tables.families) and not any(
            splitter.number(word) or is_figure(word) for words in strings for word in words[:1]
        )

    def values(self, row: Row) -> list[Term]:
        form = self.engine.term(row.form)
        return [form] if form.is_atom else [atom for _, atom in values_in(form)]

    def value_positions(self, rows: list[Row]) -> set[int]:
        """Of the words that are copied, or say an atom that is neither a head nor the rules'."""
        leaves = (row for row in rows if row.step < 0)
        return {
            at
            for row in leaves
            if row.restaurant < 0 or not self.named_values.isdisjoint(self.path(row.restaurant))
            for at in range(row.start, row.end)
        }

    def kind_and_slots(self, rows: list[Row]) -> tuple[str, dict[int, str]]:
        kind, slots, above = "", dict[int, str](), [""]
        for symbol, _, start, end, depth, _, _, restaurant, _, _ in rows:
            path = self.path(restaurant)
            above[depth + 1 :] = [value := path[0].text if path else above[depth]]
            if path and not kind and (start, end) == rows[0][2:4]:
                kind = value
            if kind and not self.quoting:
                break
            if symbol in self.quoting:
                slots |= dict.fromkeys(range(start, end), value)
        return kind, slots

    def leaves(self, rows: list[Row]) -> list[Leaf]:
        leaves, above = list[Leaf](), [tuple[str, ...]()]
        for symbol, step, start, end, depth, _, _, restaurant, _, _ in rows:
            path = [value.text for value in self.path(restaurant) if value != UNIT]
            if step >= 0:
                above[depth + 1 :] = [(*above[depth], *path[:1])]
            elif restaurant < 0:
                way = TEXT if symbol in self.quoting else COPY
                leaves.append(Leaf(start, end, above[depth], way, ""))
            else:
                way = PHRASE if self.tables.symbols[symbol].features else FILLER
                leaves.append(Leaf(start, end, above[depth], way, "".join(path[-1:])))
        return leaves

    def is_new(self, word: str) -> bool:
        return not self.learned.vocabulary.words[word]

    def is_bare_share(self, sentence: Sentence, at: int) -> bool:
        """Whether a new word such as "half" has no unit after it, to say what it is a share of."""
        word, splitter = sentence.words[at], self.tables.splitter
        value = splitter.number(word) if word.isalpha() and self.is_new(word) else None
        has_unit = any(map(splitter.numbers.is_unit, sentence.words[at + 1 : at + 2]))
        return bool(value and value.startswith("0.")) and not has_unit

    def note_phrase(self, sentence: Sentence, row: Row, evidence: Evidence) -> None:
        symbol, span = self.tables.symbols[row.symbol], range(row.start, row.end)
        words = sentence.words[row.start : row.end]
        for alias in sentence.aliases:
            if (
                alias[:2] == (row.start, row.end)
                and self.engine.intern_phrase(alias.words) == row.dish
            ):
                evidence.corrected.append(alias)
                words = alias.words
                break
        for word in filter(self.is_new, self.tables.disjunctions.intersection(words)):
            evidence.refusal = f'no rule can say what "{word}" means'
        if row.support:
            evidence.content += span if symbol.features else ()
        elif symbol.features:
            evidence.guessed += span
        else:
            for at in (at for at in span if sentence.words[at] not in self.fillers):
                (evidence.ignored if at in sentence.unknown else evidence.strange).append(at)
                if at in sentence.numeric and not self.takes_numbers(row.symbol):
                    word = sentence.words[at]
                    evidence.refusal = (
                        f'no rule can use "{word}", which is or belongs to a number or a value'
                    )

    def given_at(self, sentence: Sentence, row: Row) -> list[Given]:
        categories = "", self.tables.families[row.symbol].name
        placed = (g for g in sentence.text.given if g[:2] == (row.start, row.end))
        return [
            g for g in placed if g.category in categories and g.form == self.engine.term(row.form)
        ]

    def has_unknown_unit(self, sentence: Sentence, span: range) -> bool:
        """Whether a bare number is taken to be in its slot's unit, though a new word follows it."""
        if span[1:] or span.stop not in sentence.unknown or span.stop in sentence.courtesies:
            return False
        word, number = sentence.words[span.stop], self.tables.splitter.number
        is_amount = any(
            g[:2] == (span.start, span.stop) and g.form.kind == Kind.NUMBER
            for g in sentence.text.given
        )
        is_idle = word in self.tables.stopwords or word in self.cue_words
        is_value = any(g.start == span.stop for g in sentence.text.given)
        return (
            is_amount
            and bool(number(sentence.words[span.start]))
            and word.isalpha()
            and not (is_idle or is_value)
        )

    @cached_property
    def cue_words(self) -> set[str]:
        phrases = (phrase for role in TURNS for phrase in self.tables.usage.cues.get(role, ()))
        return {word for phrase in phrases for word in phrase.lower().split()}

    def note_copy(self, sentence: Sentence, row: Row, evidence: Evidence) -> list[Term]:
        """Gives the name, if it is a new one."""
        kind, span = self.tables.families[row.symbol].copies, range(row.start, row.end)
        if given := self.given_at(sentence, row):
            evidence.given += given
            evidence.content += span
            if kind == COMPUTED and self.has_unknown_unit(sentence, span):
                word = sentence.words[row.end]
                evidence.refusal = f'"{word}" is no unit that can be converted'
            if kind == COMPUTED and not span[1:] and self.is_bare_share(sentence, row.start):
                evidence.refusal = f'nothing says what "{sentence.words[row.start]}" is a share of'
        elif kind in ("string", "hole"):
            if kind == "string" and self.is_measure(sentence, span) and self.parts_numbers:
                typed = sentence.text.as_typed(row.start, row.end)
                evidence.refusal = f'"{typed}" is no number that a rule can use'
        elif kind == "name" and self.engine.term(row.form) not in self.known:
            evidence.named += span
            return [self.engine.term(row.form)]
        else:
            if kind == "number" and self.is_bare_share(sentence, row.start):
                evidence.refusal = f'nothing says what "{sentence.words[row.start]}" is a share of'
            evidence.content += span
            evidence.corrected += self.aliases_of_copy(sentence, row)[:1]
        return []

    def aliases_of_copy(self, sentence: Sentence, row: Row) -> list[Alias]:
        """Those that give the copy its score, if the words as they stand do not."""
        inside = [a for a in sentence.aliases if row.start <= a.start and a.end <= row.end]
        for tried in ((), *((alias,) for alias in inside)) if inside else ():
            for copy in self.engine.copier.copies(sentence.text, tried):
                is_same = (
                    copy[:3] == (row.symbol, row.start, row.end)
                    and abs(copy[4] - row.log_probability) < 1e-6
                )
                if is_same and copy[3] == self.engine.term(row.form):
                    return list(tried)
        return []

    def said_by_rules(self, rows: list[Row]) -> set[Term]:
        """A rule with no child that has a form says its own constants, and its features' values.

        The span scores tell any rule's first value from all its words.
        """
        said, symbols = set[Term](), self.tables.symbols
        for index, row in enumerate(rows):
            if row.step < 0 or symbols[row.symbol].blind:
                continue
            said.update(self.path(row.restaurant)[:1] if self.learned.spans else ())
            below = index + 1
            while (
                below < len(rows)
                and rows[below].depth > row.depth
                and symbols[rows[below].symbol].blind
            ):
                below += 1
            if below == len(rows) or rows[below].depth <= row.depth:
                said.update(
                    self.constants.intersection(self.values(row)), self.path(row.restaurant)
                )
        return said

    def examine(self, sentence: Sentence, form: Term, rows: list[Row]) -> Evidence:
        evidence, said, guesses = Evidence(), set[Term](), set[Term]()
        new_names, fixed = list[Term](), set(range(len(sentence.words)))
        for row in [row for row in rows if row.step < 0]:
            fixed.difference_update(range(row.start, row.end))
            if row.restaurant < 0:
                new_names += self.note_copy(sentence, row, evidence)
                said.update(self.values(row))
                continue
            self.note_phrase(sentence, row, evidence)
            path = self.path(row.restaurant)
            is_whole = len(path) == self.tables.symbols[row.symbol].features
            (said if row.support else guesses).update(
                path if is_whole else (*path, *self.values(row))
            )
        for alias in sorted(sentence.aliases, key=lambda alias: alias.cost) if fixed else ():
            span, typed = range(alias.start, alias.end), sentence.words[alias.start : alias.end]
            is_fixed = len(alias.words) == 1 and alias.words[0] in self.tables.fixed_words
            if (
                is_fixed
                and fixed.issuperset(span)
                and not self.tables.fixed_words.issuperset(typed)
            ):
                evidence.corrected.append(alias)
                fixed.difference_update(span)
        evidence.corrected.sort()
        evidence.said = said | guesses
        evidence.kind, evidence.quoted = self.kind_and_slots(rows)
        evidence.values, names = self.value_positions(rows), {g[:2] for g in evidence.given}
        evidence.leaves = [
            leaf._replace(way=COPY) if leaf[:2] in names else leaf for leaf in self.leaves(rows)
        ]
        self.note_values(form, rows, evidence, said | self.structure, guesses, new_names)
        return evidence

    def note_values(
        self,
        form: Term,
        rows: list[Row],
        evidence: Evidence,
        said: set[Term],
        guesses: set[Term],
        new_names: list[Term],
    ) -> None:
        habits, values = self.learned.habits, values_in(form)
        if any(atom not in said for _, atom in values):
            said |= self.said_by_rules(rows)
        for slot, atom in values:
            if atom in new_names and slot not in habits.naming:
                evidence.refusal = (
                    f'"{atom.text}" is no known name, and training had no new one there'
                )
            if (listed := self.engine.copier.listed) and listed.is_misplaced(slot, atom):
                evidence.refusal = f"the lexicon has {atom.text} for another slot"
            if atom in said or self.tables.weights:
                continue
            evidence.assumed.append(atom)
            is_default = atom in self.constants or (slot, atom) in habits.defaults
            if not (atom.kind != Kind.NUMBER if atom in guesses else is_default):
                evidence.refusal = f"no word says {atom.text}"
