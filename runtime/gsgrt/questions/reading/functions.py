"""The functions of a question's rules. Most only build a piece. Some narrow a word's senses, and
give None if none is left, so that the phrase is dropped."""

from __future__ import annotations

import inspect
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from gsgrt.databases.names import words_in
from gsgrt.questions.queries.query import column, conjuncts, kind_of, number, rebased, row
from gsgrt.questions.reading.lexicon import FREE, Name
from gsgrt.questions.reading.suggestions import FUNCTIONS, Suggestions, function
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    QUANTITY,
    Sense,
    Word,
)
from gsgrt.questions.schema.schema import NUMBER, TEXT, TIMES
from gsgrt.values.measures import figure

Piece = tuple[Any, ...]

ALL = "all"
# The pieces and their parts, each with how many arguments it may have.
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


@cache
def argument_counts() -> dict[str, range]:
    counts = {name: range(own[0], own[-1] + 1) for name, own in PIECES.items()}
    for name, method in FUNCTIONS.items():
        counts[name] = range(count := len(inspect.signature(method).parameters) - 1, count + 1)
    return counts | {ALL: range(100)}


def pieces_of(form: Piece) -> Piece:
    return form[1:] if form[0] == ALL else (form,)


class Functions(Suggestions):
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
    def extreme_of(self, word: Word, lists: str) -> Word | None:
        """For a column such as `highest_peak`, the number that says how high it is."""

        def first(sense: Sense) -> str:
            return words_in(sense.expr[1].partition(".")[2])[0] if sense.expr[0] == "column" else ""

        firsts, numbers = self.language.words(lists), list(self.names(QUANTITY))
        return word.having(
            (other.sense, score - (other.sense != sense))
            for sense, score in word.senses.items()
            if first(sense) in firsts
            for other in numbers
            if (other.sense.table, first(other.sense)) == (sense.table, first(sense))
        )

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
