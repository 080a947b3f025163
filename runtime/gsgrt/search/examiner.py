"""Reads the evidence out of a form's best derivation. This runs for every rival."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, cached_property
from typing import NamedTuple

from gsgrt.engine.counts import PRIOR, phrase_counts
from gsgrt.engine.engine import Engine
from gsgrt.engine.parameters import Learned
from gsgrt.forms.terms import STRING, UNIT, Kind, Term
from gsgrt.inputs.usage import TURNS
from gsgrt.inputs.words import Given
from gsgrt.knowledge.habits import value_atoms, values_in
from gsgrt.readings.quantities import is_figure
from gsgrt.readings.sentence import Alias, Sentence
from gsgrt.search.evidence import COPY, FILLER, PHRASE, TEXT, Evidence, Row, new_leaf, unpacked
from gsgrt.values.rules import COMPUTED

IDLE_NUMBERS = 5


class Draw(NamedTuple):
    """What it means for a symbol to draw from a restaurant."""

    path: tuple[Term, ...]  # the values of its features
    first: tuple[str, ...]  # the first of them that is not the unit, if any is
    way: str  # these two are as in `Leaf`
    says: str
    is_value: bool  # it is a copy, or says an atom that is neither a head nor the rules'
    is_whole: bool  # every feature has its value


class Examiner:
    """Its methods serve within a search, while the numbers of its terms hold."""

    def __init__(self, engine: Engine, learned: Learned) -> None:
        self.engine, self.tables, self.learned = engine, engine.tables, learned
        self.path, self.takes_numbers = cache(self._path), cache(self._takes_numbers)
        self.draw, self.trace = cache(self._draw), engine.ffi.new("gsg_trace **")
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
        count = self.engine.call("trace_parse", form, 0, self.trace)
        return unpacked(self.engine, self.trace[0], count)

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
        if span.start not in (numeric := sentence.numeric):
            return False
        is_unit = self.tables.splitter.numbers.is_unit
        return all(n in numeric or is_unit(sentence.words[n]) for n in span)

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
        return [form] if form.kind <= STRING else [atom for _, atom in values_in(form)]

    def _draw(self, symbol: int, restaurant: int) -> Draw:
        path, features = self.path(restaurant), self.tables.symbols[symbol].features
        texts = tuple(value.text for value in path if value != UNIT)
        if restaurant < 0:
            return Draw((), (), TEXT if symbol in self.quoting else COPY, "", True, False)
        is_value, way = not self.named_values.isdisjoint(path), PHRASE if features else FILLER
        return Draw(path, texts[:1], way, "".join(texts[-1:]), is_value, len(path) == features)

    def outline(self, rows: list[Row]) -> tuple[Evidence, list[tuple[Row, Draw]]]:
        """Only the kind, the leaves, the values and what is quoted; and the leaves' own rows."""
        evidence, drawn, draw_of = Evidence(), list[tuple[Row, Draw]](), self.draw
        # By depth: the first values of the nodes above, and that of the nearest with features.
        places = [(tuple[str, ...](), "")] * (len(rows) + 1)
        for row in rows:
            symbol, step, start, end, depth, _, _, restaurant, _, _ = row
            path, first, way, says, is_value, _ = draw = draw_of(symbol, restaurant)
            above, slot = places[depth]
            if path:
                slot = path[0].text
                if not evidence.kind and row[2:4] == rows[0][2:4]:
                    evidence.kind = slot
            if step >= 0:
                places[depth + 1] = above + first, slot
                continue
            drawn.append((row, draw))
            evidence.leaves.append(new_leaf((start, end, above, way, says)))
            if is_value:
                evidence.values.update(range(start, end))
            if way == TEXT:
                evidence.quoted.update(dict.fromkeys(range(start, end), slot))
        return evidence, drawn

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
                alias.start == row.start
                and alias.end == row.end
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
        categories, span = ("", self.tables.families[row.symbol].name), row[2:4]
        return [
            g
            for g in sentence.text.given
            if g[:2] == span and g.category in categories and g.form == self.engine.term(row.form)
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
        if given := sentence.text.given and self.given_at(sentence, row):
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
        """A rule with no child that has a form says its own constants, and its features' values."""
        said, symbols = set[Term](), self.tables.symbols
        for index, row in enumerate(rows):
            if row.step < 0 or symbols[row.symbol].blind:
                continue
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
        evidence, drawn = self.outline(rows)
        said, guesses, new_names = evidence.said, set[Term](), list[Term]()
        # Most phrases are as training has them, in sentences that have nothing else to note.
        is_plain = not sentence.aliases and self.tables.disjunctions.isdisjoint(sentence.words)
        for row, (path, _, way, _, _, is_whole) in drawn:
            if row.restaurant < 0:
                new_names += self.note_copy(sentence, row, evidence)
                said.update(self.values(row))
                continue
            if not (is_plain and row.support):
                self.note_phrase(sentence, row, evidence)
            elif way == PHRASE:
                evidence.content += range(row.start, row.end)
            if way == PHRASE:
                atoms = path if is_whole else (*path, *self.values(row))
                (said if row.support else guesses).update(atoms)
        if sentence.aliases:
            self.note_fixed_words(sentence, evidence)
        if evidence.given:
            spans = {own[:2] for own in evidence.given}
            evidence.leaves = [
                new_leaf((*leaf[:3], COPY, leaf.says)) if leaf[:2] in spans else leaf
                for leaf in evidence.leaves
            ]
        self.note_values(form, rows, evidence, guesses, new_names)
        said |= guesses
        return evidence

    def note_fixed_words(self, sentence: Sentence, evidence: Evidence) -> None:
        """Those that were read through an alias."""
        spans = (range(leaf.start, leaf.end) for leaf in evidence.leaves)
        fixed = set(range(len(sentence.words))).difference(*spans)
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

    def note_values(
        self,
        form: Term,
        rows: list[Row],
        evidence: Evidence,
        guesses: set[Term],
        new_names: list[Term],
    ) -> None:
        unsaid = value_atoms(form) - evidence.said - self.structure
        for row in rows if unsaid and self.learned.spans else ():
            # The span scores tell any rule's first value from all its words.
            if row.step >= 0 and not self.tables.symbols[row.symbol].blind:
                unsaid.difference_update(self.path(row.restaurant)[:1])
                if not unsaid:
                    break
        if unsaid:
            unsaid -= self.said_by_rules(rows)
        habits, listed = self.learned.habits, self.engine.copier.listed
        for slot, atom in values_in(form) if unsaid or new_names or listed else ():
            if atom in new_names and slot not in habits.naming:
                evidence.refusal = (
                    f'"{atom.text}" is no known name, and training had no new one there'
                )
            if listed and listed.is_misplaced(slot, atom):
                evidence.refusal = f"the lexicon has {atom.text} for another slot"
            if atom not in unsaid or self.tables.weights:
                continue
            evidence.assumed.append(atom)
            is_default = atom in self.constants or (slot, atom) in habits.defaults
            if not (atom.kind != Kind.NUMBER if atom in guesses else is_default):
                evidence.refusal = f"no word says {atom.text}"
