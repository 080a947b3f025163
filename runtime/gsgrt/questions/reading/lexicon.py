"""The words of one database: its names, comments and values, and what the pairs have taught."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from gsgrt.databases.names import words_in
from gsgrt.databases.stored import StoredValues
from gsgrt.questions.queries.query import Expr, column, row
from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.stems import COSTS, LEMMA, ROOT, SYNONYM
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    DATE,
    EVENT,
    LISTING,
    NO_SENSE,
    PROPERTY,
    QUANTITY,
    RELATION,
    STORED,
    TABLE,
    TOTAL,
    VERB,
    Entry,
    Sense,
)
from gsgrt.questions.schema import schema as kinds
from gsgrt.questions.schema.schema import TO_MANY, TO_ONE, Schema, fans_out, table_of
from gsgrt.values.rules import TOKEN, plain

# What it costs to leave out a word of a name. A word that is FREE to leave out names nothing alone.
FREE, GENERIC, MODIFIER, HEAD, NEEDED = 0.0, 0.1, 0.8, 1.5, 3.5
COMMENT, SECOND_BEST, PART_OF_VALUE, WORST = 2.0, 1.0, 2.0, -4.5
LATER, LATEST = -0.15, -1.2  # the score of each later word in a list of names, and of the last
MOST_NAMED_VALUES = 20_000  # beyond them, a value is found only as a whole
KEPT_WORDS = 20_000


class Name(NamedTuple):
    """A phrase names it if each of its words is like one of these, in any order."""

    category: str
    sense: Sense
    words: tuple[str, ...]
    omissions: tuple[float, ...]  # the cost of leaving out each
    score: float = 0.0


Match = tuple[int, float]  # which word of a name, and at what cost


def tokens_of(text: str) -> list[str]:
    return [plain(token) for token in TOKEN.findall(text) if token[0].isalnum()]


def literal(spelling: str) -> Expr:
    """Of a flag's yes or no."""
    if spelling.startswith("'"):
        return ("text", spelling[1:])
    return ("number" if spelling.isdecimal() else "keyword", spelling)


def equals(name: str, value: str) -> Sense:
    return Sense(table_of(name), ("=", column(name), ("text", value)))


class Index:
    """Finds the names that a word could be a part of."""

    def __init__(self, language: Language, names: Iterable[Name]) -> None:
        self.language, self.names = language, list(names)
        self.places = defaultdict[str, list[tuple[int, int]]](list)
        for number, name in enumerate(self.names):
            for at, word in enumerate(name.words):
                for key in language.stemmer.analysis(word).keys:
                    if not (key[0] == SYNONYM and name.category == VERB):
                        self.places[key].append((number, at))
        self.matches = lru_cache(KEPT_WORDS)(self._matches)

    def _matches(self, word: str) -> dict[int, list[Match]]:
        matches = defaultdict[int, list[Match]](list)
        for key in self.language.stemmer.analysis(word).keys:
            for number, at in self.places.get(key, ()):
                name = self.names[number]
                is_exact = name.category == STORED and name.words[1:] and name.score < 0
                if not (is_exact and key[0] != LEMMA) and (name.category, key[0]) != (VERB, ROOT):
                    cost = COSTS[key[0]] * (2 if (name.category, key[0]) == (TABLE, ROOT) else 1)
                    matches[number].append((at, 0.0 if name.category == VERB else cost))
        return dict(matches)

    def phrases(self, words: Sequence[str]) -> Iterator[tuple[int, Name, float]]:
        """The names that begin these words, each with its length and its score."""
        joiners = self.language.joiners
        for number, matches in self.matches(words[0]).items():
            name, (last, cost) = self.names[number], matches[0]
            said = {last}
            if name.omissions[last] == FREE and name.category in (TABLE, RELATION):
                continue  # a role comes before its table, as in "origin depot"
            for length, word in enumerate([*words[1:], ""], 1):
                ends_well = name.omissions[last] > FREE or name.category in (TABLE, DATE, STORED)
                if ends_well and (length == len(said) or words[length - 1] not in joiners):
                    yield from self.scored(name, said, cost, length)
                more = self.matches(word).get(number, ()) if word else ()
                if match := next((match for match in more if match[0] not in said), None):
                    said.add(last := match[0])
                    cost += match[1]
                elif word not in joiners or name.category not in (DATE, ATTRIBUTE):
                    break

    @staticmethod
    def scored(
        name: Name, said: set[int], cost: float, length: int
    ) -> Iterator[tuple[int, Name, float]]:
        if telling := max(name.omissions[at] for at in said):
            omitted = sum(own for at, own in enumerate(name.omissions) if at not in said)
            cost += omitted + cost * (omitted >= HEAD)
            cost += SECOND_BEST * (telling == GENERIC < max(name.omissions))
            if name.score - cost > WORST:
                yield length, name, name.score - cost


class Lexicon:
    def __init__(self, language: Language, schema: Schema, stored: StoredValues) -> None:
        self.language, self.schema, self.stored = language, schema, stored
        names = [*self.table_names(), *self.column_names(), *self.value_names()]
        self.places: dict[tuple[object, ...], float | None] = {}
        self.given = Index(language, [*names, *self.comment_names(names), *self.products(names)])
        self.teach(())

    def teach(self, entries: Iterable[Entry]) -> None:
        """These take the place of any that it was taught before."""
        tables = self.schema.tables
        listed = (*self.language.entries, *entries)
        self.entries = [e for e in listed if e.sense == NO_SENSE or e.sense.table in tables]
        spoken = (e for e in self.entries if e.category != LISTING and e.sense != NO_SENSE)
        verbs = (e for e in self.entries[len(self.language.entries) :] if e.sense == NO_SENSE)
        self.taught = Index(self.language, map(self.name_of, (*spoken, *verbs)))
        self.listings = defaultdict[str, list[Expr]](list)
        for entry in (entry for entry in self.entries if entry.category == LISTING):
            self.listings[entry.sense.table].append(entry.sense.expr)
        self.suggested: dict[tuple[str, ...], object] = {}  # what vague words suggest

    @property
    def indexes(self) -> tuple[Index, ...]:
        return self.given, self.taught, self.verbs

    @property
    def verbs(self) -> Index:
        return verbs_of(self.language)

    @staticmethod
    def name_of(entry: Entry) -> Name:
        words = tuple(tokens_of(entry.phrase))
        omission = -WORST if entry.category == VERB else NEEDED
        return Name(
            entry.category, entry.sense, words, (omission,) * len(words), 0.5 * (len(words) > 1)
        )

    def name(
        self,
        category: str,
        sense: Sense,
        words: list[str],
        free: Sequence[str] = (),
        more: Sequence[str] = (),
    ) -> Name:
        """Its last telling word is its head. A word that is also `free` need not be said."""
        stem, generic = self.language.stemmer.stem, self.language.generic
        words = list(map(plain, words))
        own = [word for word in words if stem(word) not in map(stem, free)]
        own = words if not own or (more and self.language.small.issuperset(own)) else own
        telling = [word for word in own if word not in generic] or own[-1:]
        omissions = [
            HEAD
            if word == telling[-1] or word in self.language.weighty & set(telling)
            else MODIFIER
            if word in telling
            else GENERIC * (word in own)
            for word in words
        ]
        others = [plain(word) for word in (*free, *more) if stem(word) not in map(stem, words)]
        return Name(category, sense, (*words, *others), (*omissions, *[FREE] * len(others)))

    def table_words(self, table: str) -> list[str]:
        return words_in(table_of(self.spelling(self.schema.tables[table][0])))

    def spelling(self, name: str) -> str:
        return self.schema.spellings[name]

    def table_names(self) -> Iterator[Name]:
        schema = self.schema
        for table in schema.tables:
            if words := self.table_words(table):
                yield (name := self.name(TABLE, Sense(table, row(table)), words))
                yield name._replace(category=RELATION, score=-SECOND_BEST / 2)
        for link in schema.links:
            table, parent = table_of(link), schema.target(TO_ONE + link)
            words = words_in(self.spelling(link).partition(".")[2])
            key = words_in(schema.links[link][0][1].partition(".")[2])
            words = [word for word in words if word not in key[-1:]]
            role = Sense(table, row(parent, (TO_ONE + link,)))
            free = self.table_words(parent)
            if set(map(self.language.stemmer.stem, words)) - set(
                map(self.language.stemmer.stem, free)
            ):
                yield (name := self.name(TABLE, role, words, free))
                yield (name := name._replace(category=RELATION, score=-SECOND_BEST / 2))
                if table == parent:
                    yield name._replace(
                        sense=Sense(table, row(table, (TO_MANY + link,))), score=-COMMENT
                    )

    def column_names(self) -> Iterator[Name]:
        schema, stem = self.schema, self.language.stemmer.stem
        for name, kind in schema.kinds.items():
            table, words = table_of(name), words_in(self.spelling(name).partition(".")[2])
            if not words:
                continue
            sense, free = Sense(table, column(name)), self.table_words(table)
            if kind in kinds.TIMES:
                yield self.name(DATE, sense, words, free, self.language.words("Calendar"))
                if any(word not in self.language.generic for word in words):
                    event = self.name(EVENT, sense, words)
                    yield event._replace(score=-SECOND_BEST * (stem(words[0]) in map(stem, free)))
            if kind == kinds.FLAG:
                holds = Sense(table, ("=", column(name), literal(schema.flags[name][0])))
                yield self.name(PROPERTY, holds, words)
            if kind in (kinds.NUMBER, kinds.YEAR) and name not in schema.identifiers:
                quantity = self.name(QUANTITY, sense, words, free)
                yield quantity._replace(score=-0.5 * (name in schema.numerals))
                if name in schema.numerals:
                    yield quantity._replace(
                        sense=Sense(table, ("cast", sense.expr, ("name", "numeric")))
                    )
            elif kind not in (kinds.DATE, kinds.MOMENT):
                is_odd = kind == kinds.FLAG or name in schema.links
                attribute = self.name(ATTRIBUTE, sense, words, free)
                if name in schema.identifiers and kind != kinds.TEXT:  # which "pet" does not name
                    attribute = attribute._replace(
                        omissions=tuple(
                            NEEDED if cost == GENERIC else cost for cost in attribute.omissions
                        )
                    )
                yield attribute._replace(score=-COMMENT * is_odd)
                for alike in self.language.naming[1:3]:  # such as "surname" for a last name
                    if " ".join(words) in alike:
                        yield from (
                            self.name(ATTRIBUTE, sense, own.split(), free)._replace(score=-0.3)
                            for own in alike
                        )

    def products(self, names: list[Name]) -> Iterator[Name]:
        """Until pairs say otherwise, revenue is a number of units times their price."""
        numbers = [name for name in names if name.category == QUANTITY]
        prices = [(n.sense, s) for n in numbers if (s := self.place_in(n, "Price")) is not None]
        for count in (n for n in numbers if self.place_in(n, "Units") is not None):
            routes = self.schema.routes(table := count.sense.table)
            near = [
                (score - 2 * len(path), column(price.expr[1], path))
                for price, score in prices
                for path in routes.get(price.table, [])[:1]
                if len(path) < 2 and not fans_out(path) and price != count.sense
            ]
            if (
                near
                and self.place_in(count, "Stock Price") is None
                and table in map(table_of, self.schema.links)
            ):
                total = Sense(
                    table, ("sum", ("*", count.sense.expr, max(near, key=itemgetter(0))[1]))
                )
                yield Name(TOTAL, total, tuple(self.language.words("Money")[:1]), (HEAD,), -0.7)

    def place_in(self, name: Name, lists: str) -> float | None:
        """The score of a name that has a word of these lists of the grammar's."""
        if (key := (name.words, name.omissions, lists)) not in self.places:
            analysis, self.places[key] = self.language.stemmer.analysis, None
            said = (w for w, cost in zip(name.words, name.omissions, strict=True) if cost > FREE)
            keys = {own for word in said for own in analysis(word).keys[:-1]}
            for at, word in enumerate(self.language.words(lists) or lists.split()):
                if shared := keys.intersection(analysis(word).keys):
                    is_synonym = all(own[0] == SYNONYM for own in shared)
                    score = max(LATER * at, LATEST) - 0.5 * is_synonym
                    self.places[key] = (
                        max(score, self.places[key] or score) if self.places[key] != 0 else 0.0
                    )
        return self.places[key]

    def value_names(self) -> Iterator[Name]:
        """Those of the columns with the fewest. A part of a value may stand for it."""
        room = MOST_NAMED_VALUES
        for name, values in sorted(self.stored.columns.items(), key=lambda pair: len(pair[1])):
            if (room := room - len(values)) < 0:
                return
            for value in values if name in self.schema.kinds else ():
                if not re.search(r"\d|@", value) and 0 < len(words := tokens_of(value)) <= 5:
                    idle = self.language.fixed if words[1:] else self.language.small
                    parts = [FREE if word in idle else GENERIC for word in words]
                    score = -PART_OF_VALUE if words[1:] else 0.0
                    if any(parts):
                        yield Name(STORED, equals(name, value), tuple(words), tuple(parts), score)

    def comment_names(self, names: list[Name]) -> Iterator[Name]:
        """A comment's words name its subject, unless they name something else."""
        taken = {word for name in names if name.category in (TABLE, STORED) for word in name.words}
        stems = set(map(self.language.stemmer.stem, taken))
        categories = {n.sense: n.category for n in reversed(names) if n.category != STORED}
        for subject, comment in self.schema.comments.items():
            table = table_of(subject)
            sense = Sense(table, column(subject) if "." in subject else row(table))
            words = [w for w in tokens_of(comment) if w.isalpha() and w not in self.language.small]
            words = [word for word in words if self.language.stemmer.stem(word) not in stems]
            if words and subject in self.schema.links and len(words) <= 2:
                step = TO_ONE + subject
                role = Sense(table, row(parent := self.schema.target(step), (step,)))
                yield self.name(TABLE, role, words, self.table_words(parent))._replace(score=-0.5)
            elif words and sense in categories and subject not in self.schema.links:
                omissions = (GENERIC * 2,) * len(words)
                score = -COMMENT * (len(words) > 1) - SECOND_BEST / 2
                yield Name(categories[sense], sense, tuple(words), omissions, score)


@lru_cache(4)
def verbs_of(language: Language) -> Index:
    verbs = (entry for entry in language.entries if entry.sense == NO_SENSE)
    return Index(language, map(Lexicon.name_of, verbs))
