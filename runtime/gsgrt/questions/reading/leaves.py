"""Finds what each span of a question may be: a word of the rules or the lexicon, or a value."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from string import ascii_lowercase
from typing import Any, NamedTuple

from gsgrt.databases.stored import MOST_WORDS, key_of
from gsgrt.inputs.words import PLAIN_MARKS
from gsgrt.questions.reading.clues import HOPELESS, Clues
from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.lexicon import Lexicon, equals
from gsgrt.questions.reading.words import (
    COLUMNS,
    ELAPSED,
    EVENT,
    NUMBER,
    OPPOSITE,
    PROPERTY,
    RELATION,
    STORED,
    TIME,
    UNKNOWN,
    UNSTORED,
    VERB,
    Sense,
    Word,
)
from gsgrt.questions.schema.surveying import YEARS
from gsgrt.readings.spelling import SUBSTITUTION, typos
from gsgrt.values.chart import NO_FORM
from gsgrt.values.intervals import RANK
from gsgrt.values.rules import TOKEN, WORD, plain
from gsgrt.values.times import Time

# Costs, in log probability.
UNKNOWN_WORD, KNOWN_WORD, SLIP, SMALL_VALUE, NEGATED = 5.0, 7.0, 2.0, 4.0, 0.5
LONGER = 0.5  # for each further word of a name, which is then less likely there by chance
MARGIN = 3.0  # below a phrase's best sense, there are no others
SHORTEST_SLIP, SHORTEST_SUBSTITUTION, LONGEST_NAME, MOST_ALIKE = 5, 8, 6, 30
QUOTED = re.compile(r"""(?<!\w)(["'])(\S(?:.*?\S)?)\1(?!\w)""")
OPPOSED = {STORED: "test", PROPERTY: "test", EVENT: "event", RELATION: "hint"}
KEPT_SENTENCES = 2000


class Leaf(NamedTuple):
    category: str
    start: int  # in tokens
    end: int
    form: Any
    score: float = 0.0
    feature: str = ""


class Moment(NamedTuple):
    """A time, and the form that it was computed from."""

    time: Time
    form: tuple[Any, ...]

    def __hash__(self) -> int:
        return id(self.time)


@lru_cache(KEPT_SENTENCES)
def computed_leaves(language: Language, text: str) -> list[Leaf]:
    """A part of a number is no number. A time is at least a day."""
    tokens, chart = list(TOKEN.finditer(text)), language.chart
    starts = {token.start(): n for n, token in enumerate(tokens)}
    ends = {token.end(): n + 1 for n, token in enumerate(tokens)}
    leaves = []
    for phrase in chart.phrases(text, wanted=language.leaves):
        value, span = chart.calculator.value(phrase.form), (starts[phrase.start], ends[phrase.end])
        score = sum(score for _, score in phrase.choices)
        if not isinstance(value, Time):
            leaves.append(Leaf(phrase.category, *span, value, score))
        elif RANK[value.grain] >= RANK["day"] and isinstance(phrase.form, tuple):
            if (typed := text[phrase.start : phrase.end]).isdecimal() and int(typed) not in YEARS:
                continue
            is_vague = phrase.form[0] == "day"  # such as "first"
            leaves.append(
                Leaf(
                    phrase.category, *span, Moment(value, phrase.form), min(score, 1) - 3 * is_vague
                )
            )

    def is_part(leaf: Leaf, whole: Leaf) -> bool:
        is_inside = whole.start <= leaf.start and leaf.end <= whole.end and leaf[1:3] != whole[1:3]
        return is_inside and leaf.category == whole.category and whole.score > -2

    wholes = [leaf for leaf in leaves if leaf.category in (NUMBER, ELAPSED)]
    return [leaf for leaf in leaves if not any(is_part(leaf, whole) for whole in wholes)]


def slips(key: str) -> Iterator[str]:
    """A changed letter often makes another real word, unless the word is long."""
    if SHORTEST_SLIP <= len(key) <= 40 and key.isalpha():
        for other, cost in typos(key, ascii_lowercase, range(1, len(key) + 1)):
            if cost < SUBSTITUTION or len(key) >= SHORTEST_SUBSTITUTION:
                yield other


class Sentence:
    def __init__(self, lexicon: Lexicon, typed: str) -> None:
        self.lexicon, self.language = lexicon, lexicon.language
        self.text = typed.translate(PLAIN_MARKS)
        self.tokens = list(TOKEN.finditer(self.text))
        self.words = [plain(token[0]) for token in self.tokens]
        self.corrections: dict[int, str] = {}
        self.leaves = list(computed_leaves(self.language, self.text))
        self.senses = defaultdict[tuple[str, int, int], dict[Sense, float]](dict)
        self.clues = Clues(self.language, self.words, self.senses)
        self.find_values()
        self.find_names(range(len(self.words)))
        self.drop_fragments()
        spans = [key[1:] for key in self.senses]
        spans += [leaf[1:3] for leaf in self.leaves if leaf.category in (TIME, ELAPSED, NUMBER)]
        known = {at for start, end in spans for at in range(start, end)}
        self.unknown = [
            at
            for at, word in enumerate(self.words)
            if at not in known and word not in self.language.fixed
        ]
        sure = (key for key, senses in self.senses.items() if max(senses.values()) > -1.9)
        named = {at for _, start, end in sure for at in range(start, end)}
        self.dim = {at for key in self.senses for at in range(*key[1:])} - named  # hardly known
        self.slips: dict[tuple[int, int], str] = {}
        for at in list(self.unknown):
            if self.find_opposite(at) or self.find_slipped_value(at) or self.correct(at):
                self.unknown.remove(at)
        self.leaves += [*self.lexical(), *self.fixed(), *self.unstored(), *self.skipped()]

    @cached_property
    def filler(self) -> set[int]:
        """Where it has a phrase that the pairs have shown to mean nothing."""
        taught = {
            entry.phrase
            for entry in self.lexicon.entries[len(self.language.entries) :]
            if entry.category == VERB
        }
        spans = (
            key[1:]
            for key in self.senses
            if key[0] == VERB and " ".join(self.words[key[1] : key[2]]) in taught
        )
        return {at for start, end in spans for at in range(start, end)}

    def typed(self, start: int, end: int) -> str:
        return self.text[self.tokens[start].start() : self.tokens[end - 1].end()]

    def is_hyphen(self, at: int) -> bool:
        """Whether it joins two words into one."""
        if not (0 < at < len(self.words) - 1 and self.words[at] == "-"):
            return False
        return self.tokens[at + 1].start() - self.tokens[at - 1].end() == 1

    def add(self, category: str, start: int, end: int, sense: Sense, score: float) -> None:
        senses = self.senses[category, start, end]
        senses[sense] = max(score, senses.get(sense, score))

    def add_value(self, start: int, end: int, text: str, score: float) -> bool:
        schema, found = self.lexicon.schema, self.lexicon.stored.named(text)
        for name, value in found:
            parent = schema.links.get(name, [["", ""]])[0][1]
            if name in schema.kinds and (parent, value) not in found:
                self.add(STORED, start, end, equals(name, value), score - 0.01 * (value != text))
        return bool(found)

    def spans(self, start: int, most: int) -> range:
        return range(start + 1, min(start + most, len(self.words)) + 1)

    def find_values(self) -> None:
        stored, words, analysis = self.lexicon.stored, self.words, self.language.stemmer.analysis
        for start, end in stored.spans(words):
            typed = self.typed(start, end)
            is_small = all(word in self.language.small for word in words[start:end])
            is_exact = start and typed != typed.lower() and stored.named(typed)[0][1] == typed
            self.add_value(start, end, typed, -SMALL_VALUE * (is_small and not is_exact))
            if words[end : end + 1] == [")"] or words[end : end + 1] == ["%"]:
                self.add_value(start, end + 1, typed, 0.0)
        for end, word in enumerate(words, 1):
            for key in analysis(word).keys[1:3] if analysis(word).is_plural else ():
                for start in range(max(end - LONGEST_NAME, 0), end) if key[0] == "=" else ():
                    if words[start].isalnum() and word not in self.language.small:
                        self.add_value(
                            start, end, " ".join([*words[start : end - 1], key[1:]]), -0.1
                        )

    def find_names(self, starts: range) -> None:
        """A hyphen is a space. A small word begins or ends only a name that is said whole."""
        kept, small = [at for at, word in enumerate(self.words) if word != "-"], self.language.small
        words = [self.corrections.get(at, self.words[at]) for at in kept]
        for first, start in enumerate(kept):
            for index in self.lexicon.indexes if start in starts else ():
                for length, name, score in index.phrases(words[first : first + LONGEST_NAME]):
                    said, end = words[first : first + length], kept[first + length - 1] + 1
                    is_whole = length == len(name.words) > 1 or name.category == VERB
                    is_whole &= said[0] not in small or said[0] == name.words[0]
                    cost = self.clues.cost(name.category, start, said, name.words)
                    if (is_whole or small.isdisjoint((said[0], said[-1]))) and cost < HOPELESS:
                        self.add(name.category, start, end, name.sense, score - cost)

    def drop_fragments(self) -> None:
        """Inside the whole name of one column, no word is half the name of another."""
        columns = {k: max(own.values()) for k, own in self.senses.items() if k[0] in COLUMNS}
        wholes = [key[1:] for key, best in columns.items() if best > -0.2]
        for (category, start, end), best in columns.items():
            if best < -0.7 and any(
                a <= start and end <= b and b - a > end - start for a, b in wholes
            ):
                del self.senses[category, start, end]

    def find_opposite(self, at: int) -> bool:
        word, count = self.words[at], len(self.leaves)
        for prefix in self.language.words("Prefix"):
            if word.startswith(prefix) and len(rest := word.removeprefix(prefix)) > 3:
                found = defaultdict[str, dict[Sense, float]](dict)
                for index in self.lexicon.indexes:
                    for _, name, score in index.phrases([rest]):
                        found[name.category][name.sense] = score
                for category in (category for category in OPPOSED if category in found):
                    best, own = self.word(at, at + 1, found[category])
                    self.leaves.append(
                        Leaf(OPPOSITE, at, at + 1, (OPPOSED[category], own), best - NEGATED)
                    )
        return len(self.leaves) > count

    def find_slipped_value(self, at: int) -> bool:
        """The rest of the value must be right."""
        stored, keys = self.lexicon.stored, list(map(key_of, self.words))
        for start in range(max(at - 2, 0), at + 1):
            for end in (end for end in self.spans(at, 3) if keys[start] and keys[end - 1]):
                before, after = "".join(keys[start:at]), "".join(keys[at + 1 : end])
                own = slips(keys[at]) if not (before or after) else self.any_slips(keys[at])
                for key in stored.known(before + other + after for other in own):
                    self.add_value(start, end, key, -SLIP)
                    self.slips[start, end] = stored.named(key)[0][1]
        return any(start <= at < end for start, end in self.slips)

    @staticmethod
    @lru_cache(100)
    def any_slips(key: str) -> list[str]:
        is_word = 3 <= len(key) <= 20 and key.isalpha()
        slipped = typos(key, ascii_lowercase, range(1, len(key) + 1)) if is_word else ()
        return [other for other, cost in slipped if cost < SUBSTITUTION or len(key) > SHORTEST_SLIP]

    def correct(self, at: int) -> bool:
        """To a word of the rules or of a name."""
        places = [index.places for index in self.lexicon.indexes[:2]]
        for other in slips(self.words[at]):
            keys = "=" + other, "=" + other.removesuffix("s")
            if other in self.language.fixed or any(k in own for own in places for k in keys):
                self.corrections[at] = other
                self.find_names(range(max(at - 2, 0), at + 1))
                return True
        return False

    def word(self, start: int, end: int, senses: dict[Sense, float]) -> tuple[float, Word]:
        analysis, best = self.language.stemmer.analysis, max(senses.values())
        key = " ".join(analysis(word).stem for word in self.words[start:end])
        near = {sense: score - best for sense, score in senses.items() if score > best - MARGIN}
        is_plural = analysis(self.words[end - 1]).is_plural
        return best, Word(key, near, self.typed(start, end), is_plural)

    def lexical(self) -> Iterator[Leaf]:
        for (category, start, end), found in self.senses.items():
            if senses := merged(found) if category == STORED else found:
                best, word = self.word(start, end, senses)
                if category == STORED:
                    word = replace(word, read_as=self.slips.get((start, end), ""))
                score = self.clues.adjusted(best, category, start, end) + LONGER * (end - start - 1)
                yield Leaf(category, start, end, word, score, f"{word.key} as {category}")

    def fixed(self) -> Iterator[Leaf]:
        for at, word in enumerate(self.words):
            if (word := self.corrections.get(at, word)) in self.language.fixed:
                yield Leaf(WORD + word, at, at + 1, NO_FORM)

    def unstored(self) -> Iterator[Leaf]:
        """Text in quotes, and words with capitals of which one is unknown."""
        starts = {token.start(): n for n, token in enumerate(self.tokens)}
        for match in QUOTED.finditer(self.text):
            yield Leaf(UNSTORED, starts[match.start()], starts[match.end() - 1] + 1, match[2], -1)
        for start in range(1, len(self.words)):
            for end in self.spans(start, MOST_WORDS):
                if not self.tokens[end - 1][0][0].isupper():
                    break
                if any(start <= at < end for at in self.unknown):
                    yield Leaf(UNSTORED, start, end, self.typed(start, end), -1)

    def skipped(self) -> Iterator[Leaf]:
        """Any word of the lexicon may mean nothing here, unless it is a whole value."""
        valued = {
            at
            for (category, start, end), senses in self.senses.items()
            if category == STORED and max(senses.values()) > -0.5
            for at in range(start, end)
        }
        for at, word in enumerate(self.words):
            is_unknown = at in self.unknown or at in self.corrections
            is_unknown |= at in self.dim and word not in self.language.fixed
            is_spared = at in valued or word in self.language.small or not word.isalpha()
            if is_unknown or not (is_spared or word in self.language.weighty):
                _, own = self.word(at, at + 1, {Sense("", ()): 0.0})
                cost = UNKNOWN_WORD if is_unknown else KNOWN_WORD
                yield Leaf(UNKNOWN, at, at + 1, own, -cost)


def merged(senses: dict[Sense, float]) -> dict[Sense, float]:
    """A part of several values of one column stands for them all."""
    by_column = defaultdict[Any, list[Sense]](list)
    for sense in senses:
        by_column[sense.expr[1] if sense.expr[0] == "=" else sense].append(sense)
    kept = {}
    for alike in by_column.values():
        best = max(senses[sense] for sense in alike)
        first, *others = (s for s in alike if senses[s] > best - (0.5 if best < -1 else 0.05))
        if not others:
            kept[first] = best
        elif len(others) < MOST_ALIKE:
            values = ("list", *sorted(sense.expr[2] for sense in (first, *others)))
            kept[Sense(first.table, ("in", first.expr[1], values))] = best - (best < -1)
    return kept
