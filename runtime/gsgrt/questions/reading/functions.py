"""The functions of a question's rules. Most only build a piece. Some narrow a word's senses, and
give None if none is left, so that the phrase is dropped."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import column, conjuncts, kind_of, number, rebased, row, walk
from gsgrt.questions.reading.lexicon import FREE, MODIFIER, Lexicon, Name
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
from gsgrt.questions.schema.schema import NUMBER, TEXT, TIMES, Path, reverse
from gsgrt.values.measures import figure

Piece = tuple[Any, ...]
Function = TypeVar("Function", bound=Callable[..., object])

ALL = "all"
# The pieces and their parts, each with how many arguments it may have. docs/databases.md has them.
PIECES: dict[str, tuple[int, ...]]
PIECES = dict.fromkeys(["thing", "field", "total", "hint", "owner", "event", "test"], (1,))
PIECES |= dict.fromkeys(["sum", "avg", "min", "max", "amount", "share"], (1,))
PIECES |= dict.fromkeys(["by", "each", "versus", "present", "ranking", "limit", "place"], (1,))
PIECES |= dict.fromkeys(["verb", "unknown", "sorting", "direction", "years_ago"], (1,))
PIECES |= dict.fromkeys(["unit", "per", "compare", "like", "rank", "sort"], (2,))
PIECES |= {
    "cue": (2,),
    "when": (2,),
    "way": (2,),
    "during": (3,),
    "measure": (2,),
    "performer": (2,),
    "pattern": (3,),
    "bound": (2, 3),
}
FUNCTIONS: dict[str, Callable[..., object]] = {}
# Scores, in log probability: of a name that is in no list, and of one that has other words too.
UNLISTED, QUALIFIED = -3.0, -0.6


def function(method: Function) -> Function:
    FUNCTIONS[method.__name__] = method
    return method


@cache
def argument_counts() -> dict[str, range]:
    counts = {name: range(own[0], own[-1] + 1) for name, own in PIECES.items()}
    for name, method in FUNCTIONS.items():
        counts[name] = range(count := len(inspect.signature(method).parameters) - 1, count + 1)
    return counts | {ALL: range(100)}


def pieces_of(form: Piece) -> Piece:
    return form[1:] if form[0] == ALL else (form,)


class Functions:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.schema, self.language = lexicon, lexicon.schema, lexicon.language

    def __call__(self, name: str, arguments: list[Any]) -> Any:
        """A noun comes first among its modifiers. They stay outside of what is said of it."""
        if name == ALL:
            pieces = [ALL]
            for own in arguments:
                pieces += own[1:] if type(own) is tuple and own[0] == ALL else [own]
            return tuple(pieces)
        modifiers: Piece = ()
        for at, own in enumerate(arguments):
            if type(own) is tuple and own[0] == ALL and name not in ("numbered", "each_of"):
                arguments[at], modifiers = own[1], modifiers + own[2:]
        form = FUNCTIONS[name](self, *arguments) if name in FUNCTIONS else (name, *arguments)
        return (ALL, *pieces_of(form), *modifiers) if modifiers and type(form) is tuple else form

    # Words that suggest columns and tables by their names.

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

    # Narrowing.

    @function
    def only_like(self, word: Word, lists: str) -> Word | None:
        return word.only(lambda sense: self.is_like(sense, lists))

    @function
    def singular(self, word: Word) -> Word | None:
        return None if word.is_plural else word

    @function
    def plural_noun(self, word: Word) -> Word | None:
        return word if word.is_plural else None

    @function
    def plural(self, word: Word) -> Word | None:
        """Of a kind of thing, and not of a name that happens to end so."""

        def is_kind(sense: Sense) -> bool:
            tested = sense.expr[1]
            return tested[0] != "column" or not self.schema.names_one(tested[1])

        return word.only(is_kind) if word.is_plural else None

    @function
    def rows_with(self, word: Word) -> Word | None:
        return word.having((Sense(s.table, row(s.table)), n) for s, n in word.senses.items())

    @function
    def summed(self, word: Word) -> Word | None:
        summed = word.having(
            (
                sense
                if sense.expr[0] in ("sum", "where")
                else sense._replace(expr=("sum", sense.expr)),
                n,
            )
            for sense, n in word.senses.items()
        )
        return summed and replace(summed, is_vague=False)

    @function
    def within_table(self, role: Word, table: Word) -> Word | None:
        """As in "origin depot"."""
        return role.only(
            lambda s: bool(s.expr[2:]) and any(s.expr[1] == t.table for t in table.senses)
        )

    @function
    def among_values(self, attribute: Word, value: Word) -> Word | None:
        columns = {sense.expr: score for sense, score in attribute.senses.items()}
        return value.having(
            (sense, score + columns[sense.expr[1]])
            for sense, score in value.senses.items()
            if sense.expr[1] in columns
        )

    @function
    def naming(self, table: Word, value: Word) -> Word | None:
        return value.having(
            (Sense(own.table, rebased(sense.expr, own.expr[2:])), m + n)
            for own, m in table.senses.items()
            for sense, n in value.senses.items()
            if sense.table == own.expr[1] and self.names_rows(sense)
        )

    def names_rows(self, sense: Sense) -> bool:
        tested = conjuncts(sense.expr)[0][1]
        return tested[0] == "column" and self.schema.names_one(tested[1])

    @function
    def whole_name(self, first: Word, last: Word) -> Word | None:
        """Of a row whose name is in two columns."""
        return replace(first, read_as=first.read_as or last.read_as).having(
            (Sense(a.table, ("and", a.expr, b.expr)), m + n)
            for a, m in first.senses.items()
            for b, n in last.senses.items()
            if [a.expr[1][1], b.expr[1][1]] == self.schema.labels[a.table]
        )

    @function
    def any_of(self, first: Word, second: Word) -> Word | None:
        """Values of one column."""

        def values(sense: Sense) -> Piece:
            return sense.expr[2][1:] if sense.expr[0] == "in" else sense.expr[2:]

        return first.having(
            (Sense(a.table, ("in", a.expr[1], ("list", *values(a), *values(b)))), m + n)
            for a, m in first.senses.items()
            for b, n in second.senses.items()
            if a.expr[1] == b.expr[1] and {a.expr[0], b.expr[0]} <= {"=", "in"}
        )

    @function
    def spelled(self, attribute: Word, text: str) -> Word | None:
        """A text that no column is known to have."""
        word = attribute.having(
            (Sense(sense.table, ("=", sense.expr, ("text", text))), score)
            for sense, score in attribute.senses.items()
            if sense.expr[0] == "column" and self.schema.kinds.get(sense.expr[1]) == TEXT
        )
        return word and replace(word, typed=text, is_vague=False, is_guess=attribute.is_vague)

    @function
    def numbered(self, table: Word, numbers: Fraction | Piece) -> Word | None:
        """By a column such as `number`, or else by its key."""
        listed = [numbers] if isinstance(numbers, Fraction) else numbers[1:]
        if table.is_plural and not listed[1:]:
            return None
        senses = []
        for sense, score in table.senses.items():
            own = sense.expr[1]
            coded = [
                n.sense.expr[1]
                for n in self.names(QUANTITY, ATTRIBUTE)
                if n.sense.table == own and self.is_code(n)
            ]
            for name in [*coded, *self.schema.labels[own], *self.schema.keys.get(own, ())[:1]]:
                is_text = self.schema.kinds.get(name) == TEXT
                values = [("text", figure(n)) if is_text else number(figure(n)) for n in listed]
                if not is_text or any(
                    c == name for c, _ in self.lexicon.stored.named(values[0][1])
                ):
                    key = column(name, sense.expr[2:])
                    test = ("in", key, ("list", *values)) if values[1:] else ("=", key, values[0])
                    senses.append((Sense(sense.table, test), score))
                    break
        return table.having(senses) if all(n.denominator == 1 for n in listed) else None

    def is_code(self, name: Name) -> bool:
        said = [w for w, cost in zip(name.words, name.omissions, strict=True) if cost > FREE]
        return set(said) <= set(self.language.naming.codes) and name.sense.expr[0] == "column"

    def field_of(self, noun: Piece, kind: str) -> Piece | None:
        def fits(sense: Sense) -> bool:
            if sense.expr[0] == "row":
                return kind == TEXT
            is_column = sense.expr[0] == "column"
            return self.schema.kinds.get(sense.expr[1]) == kind if is_column else kind == NUMBER

        word = noun[1].only(fits) if noun[0] in ("field", "total") else None
        return word and (noun[0], word)

    @function
    def numeric(self, noun: Piece) -> Piece | None:
        return self.field_of(noun, NUMBER)

    @function
    def textual(self, noun: Piece) -> Piece | None:
        return self.field_of(noun, TEXT)

    @function
    def count(self, noun: Piece) -> Piece:
        """ "How many pages" asks for a number that is stored."""
        is_stored = noun[0] == "field" and all(
            kind_of(self.schema, s.expr) == NUMBER for s in noun[1].senses
        )
        return ("amount" if is_stored else "count", noun)

    @function
    def extreme(self, way: Piece, noun: Piece) -> Piece | None:
        """Only numbers and dates have a highest."""
        if noun[0] == "field":
            word = noun[1].only(lambda s: kind_of(self.schema, s.expr) in (NUMBER, *TIMES))
            return word and ("extreme", way, ("field", word))
        return None if noun[0] in ("thing", "unit") else ("extreme", way, noun)

    @function
    def listed(self, noun: Piece) -> Piece | None:
        return noun if noun[0] in ("thing", "field", "unit") else None

    # Other ways to say a piece.

    @function
    def dated(self, when: Piece, date: Word) -> Piece:
        return ("during", *when[1:], date)

    @function
    def compare_by(self, way: Piece, operand: object) -> Piece:
        return ("compare", ("field", way[2]), ("bound", way[1], operand))

    @function
    def in_unit(self, bound: Piece, unit: Piece) -> Piece | None:
        is_plain = all(isinstance(operand, Fraction) for operand in bound[2:])
        return (*bound[:2], *(("measure", n, unit) for n in bound[2:])) if is_plain else None

    @function
    def column_of(self, word: Word) -> Word | None:
        """That of a property which is a flag."""
        flags = ((s, n) for s, n in word.senses.items() if s.expr[1][1] in self.schema.flags)
        return word.having((sense._replace(expr=sense.expr[1]), score) for sense, score in flags)

    @function
    def way_of(self, way: Piece, performer: Piece) -> Piece:
        return (ALL, ("rank", way, ("amount", ("field", performer[1]))), ("thing", performer[2]))

    @function
    def each_of(self, statistics: Piece, nominal: Piece) -> Piece:
        noun, *modifiers = pieces_of(nominal)
        return (ALL, *((name, noun) for (name,) in statistics[1:]), *modifiers)

    @function
    def as_sort(self, rank: Piece) -> Piece | None:
        return ("sort", *rank[1:]) if rank[0] in ("rank", "extreme") else None
