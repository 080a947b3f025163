"""The functions for words that only suggest a column or a table, as "cheapest" does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import row, walk
from gsgrt.questions.reading.lexicon import MODIFIER, Lexicon, Name
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    DATE,
    QUANTITY,
    TABLE,
    TOTAL,
    Sense,
    Word,
    sense_name,
)
from gsgrt.questions.schema.schema import TEXT, Path, reverse

Function = TypeVar("Function", bound=Callable[..., object])
FUNCTIONS: dict[str, Callable[..., object]] = {}
# Scores, in log probability: of a name that is in no list, and of one that has other words too.
UNLISTED, QUALIFIED = -3.0, -0.6


def function(method: Function) -> Function:
    FUNCTIONS[method.__name__] = method
    return method


class Suggestions:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.schema, self.language = lexicon, lexicon.schema, lexicon.language

    def leans(self, lists: str, sense: Sense, path: Path) -> bool:
        """Whether a column of the sense, or a key on the way to it, is named by these lists."""
        key = "leans", lists, sense_name(sense), *path
        if key not in self.lexicon.suggested:
            titles = [*path, *(part[1] for part in walk(sense.expr) if part[0] == "column")]
            words = tuple(word for title in titles for word in words_in(title.partition(".")[2]))
            name = Name("", sense, words, (1.0,) * len(words))
            self.lexicon.suggested[key] = self.lexicon.place_in(name, lists) is not None
        return bool(self.lexicon.suggested[key])

    def names(self, *categories: str) -> Iterator[Name]:
        indexes = self.lexicon.given, self.lexicon.taught
        return (
            n for index in indexes for n in index.names if n.category in categories and n.score > -1
        )

    def suggestion(
        self, key: tuple[str, ...], scored: Callable[[], Iterator[tuple[Sense, float]]]
    ) -> Any:
        if key not in self.lexicon.suggested:
            word = Word(" ".join(key), {}, is_vague=True)
            self.lexicon.suggested[key] = word.having(scored())
        return self.lexicon.suggested[key]

    def listed_first(
        self, lists: str, others: float, *categories: str
    ) -> Iterator[tuple[Sense, float]]:
        for name in self.names(*categories):
            place = self.lexicon.place_in(name, lists)
            is_qualified = sum(cost >= MODIFIER for cost in name.omissions) > 1
            score = others if place is None else place + QUALIFIED * is_qualified
            yield name.sense, score - 0.3 * (name.category == TOTAL)

    @function
    def quantity_like(self, lists: str) -> Any:
        return self.suggestion(
            ("quantity", lists), lambda: self.listed_first(lists, UNLISTED, QUANTITY, TOTAL)
        )

    @function
    def measured_in(self, word: str) -> Any:
        def scored() -> Iterator[tuple[Sense, float]]:
            return (
                (n.sense, 0.0)
                for n in self.names(QUANTITY)
                if self.lexicon.place_in(n, word) is not None
            )

        return self.suggestion(("in", word), scored)

    @function
    def multiplied(self, count: Word, price: Word) -> Word | None:
        """Two columns of one table."""
        return count.having(
            (Sense(a.table, ("*", a.expr, b.expr)), m + n)
            for a, m in count.senses.items()
            for b, n in price.senses.items()
            if a.table == b.table and a != b and n > UNLISTED and a.expr[0] == b.expr[0] == "column"
        )

    @function
    def any_total(self, lists: str) -> Any:
        """A total of the user's own, a count of rows, or a column."""

        def scored() -> Iterator[tuple[Sense, float]]:
            yield from (
                (s, score - 0.5) for s, score in self.listed_first(lists, UNLISTED, QUANTITY)
            )
            yield from ((name.sense, -0.7) for name in self.names(TOTAL))
            yield from ((Sense(table, row(table)), -1.5) for table in self.schema.tables)

        return self.suggestion(("total", lists), scored)

    @function
    def date_like(self, lists: str) -> Any:
        """Or else a table's first date, above all if every row has one."""

        def scored() -> Iterator[tuple[Sense, float]]:
            seen = set[str]()
            for name in self.names(DATE):
                score = self.lexicon.place_in(name, lists)
                if score is None:
                    score = -1.0 - 0.5 * (name.sense.table in seen)
                    score -= 0.5 * (self.lexicon.place_in(name, "Born Ended") is not None)
                seen.add(name.sense.table)
                yield name.sense, score / 2 - 0.3 * (name.sense.expr[1] not in self.schema.required)

        return self.suggestion(("date", lists), scored)

    @function
    def attribute_like(self, lists: str) -> Any:
        def scored() -> Iterator[tuple[Sense, float]]:
            yield from self.listed_first(lists, UNLISTED, ATTRIBUTE)
            for name in self.names(TABLE):
                place = self.lexicon.place_in(name, lists)
                yield name.sense, UNLISTED + 0.5 if place is None else place - 0.5

        return self.suggestion(("attribute", lists), scored)

    @function
    def table_like(self, lists: str) -> Any:
        def scored() -> Iterator[tuple[Sense, float]]:
            for name in (name for name in self.names(TABLE) if not name.sense.expr[2:]):
                yield (
                    name.sense,
                    0.0 if self.is_like(name.sense, lists) else -3.0 if lists == "People" else -1.5,
                )

        return self.suggestion(("table", lists), scored)

    def is_like(self, sense: Sense, lists: str) -> bool:
        """A table whose rows have a first and a last name is one of people."""
        key = "like", lists
        if key not in self.lexicon.suggested:
            names = self.names(TABLE, QUANTITY)
            alike = {n.sense.expr[1] for n in names if self.lexicon.place_in(n, lists) is not None}
            people = {
                table
                for table, label in self.schema.labels.items()
                if label[1:] and label != self.schema.keys.get(table)
            }
            self.lexicon.suggested[key] = alike | people if lists == "People" else alike
        return sense.expr[1] in self.lexicon.suggested[key]  # type: ignore[operator]

    @function
    def role(self, word: str) -> Any:
        """One that a row has for another of the same table."""

        def scored() -> Iterator[tuple[Sense, float]]:
            roles = (
                n
                for n in self.names(TABLE)
                if n.sense.expr[2:] and n.sense.expr[1] == n.sense.table
            )
            return ((n.sense, 0.0) for n in roles if self.lexicon.place_in(n, word) is not None)

        found = self.suggestion(("role", word), scored)
        return found and replace(found, is_vague=False)

    @function
    def opposite_role(self, word: str) -> Word | None:
        role: Word | None = self.role(word)
        return role and role.having(
            (Sense(s.table, row(s.table, (reverse(s.expr[2]),))), 0.0) for s in role.senses
        )

    @function
    def labels(self) -> Any:
        def scored() -> Iterator[tuple[Sense, float]]:
            for table, (first, *_) in self.schema.labels.items():
                yield (
                    Sense(table, row(table)),
                    0.0 if self.schema.kinds.get(first) == TEXT else -2.0,
                )

        word = self.suggestion(("labels",), scored)
        return word and replace(word, is_vague=False)
