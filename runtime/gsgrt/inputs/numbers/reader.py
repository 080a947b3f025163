"""Reads a number from its words, its digits, or both."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from gsgrt.base.patterns import regex
from gsgrt.inputs.conventions import Numerals
from gsgrt.inputs.numbers import digits

LONGEST_WORD = 300
LARGEST_BARE_SCALE = 10_000  # a larger one with no number before it is a plain noun
FIGURE = regex(rf"[-+]?[{digits.CURRENCIES}]?[.,]?[\d{digits.VULGAR}]")
ENDING = regex(r"(.*\d)[-.']?([^\W\d]+)")
APOSTROPHES = str.maketrans("\u2019\u02bc", "''")

# The least parts of number words, and figures.
Atoms = Sequence[str]
T = TypeVar("T")


class Reading(NamedTuple):
    end: int
    value: Fraction | None  # None if the words belong together, but could be two numbers
    is_ordinal: bool = False


class Group(NamedTuple):
    """A term of the sum that a whole number is."""

    value: int
    room: int  # what follows must be less
    end: int


def folded(word: str) -> str:
    """The two Turkish i's are one, since a capital does not show which it is."""
    if word.isascii():
        return word.lower()
    return word.casefold().replace("i\u0307", "i").replace("\u0131", "i").translate(APOSTROPHES)


def room_after(value: int) -> int:
    return 10 ** (len(str(value)) - len(str(value).rstrip("0"))) if value >= 100 else 0


class NumberReader:
    def __init__(self, numerals: Numerals) -> None:
        self.numerals = n = numerals
        self.units = frozenset(n.units)
        counting = [*n.cardinals, *n.ordinals, *n.scales, *n.multipliers, *n.amounts]
        others = [*n.links, *n.minus, *n.points, *n.zeros, *n.articles, *n.partitives]
        keys = [key.split() for key in (*counting, *others, *n.part, *n.parts)]
        self.known = {atom for key in keys for atom in key}
        self.beginnings = {atom[:size] for atom in self.known for size in range(1, len(atom) + 1)}
        self.longest_key = max(map(len, keys), default=0)
        self.atoms = lru_cache(1 << 14)(self._atoms)
        self.word = lru_cache(1 << 14)(self._word)
        self.read_run = lru_cache(1 << 12)(self.read)

    def __reduce__(self) -> tuple[object, ...]:
        return NumberReader, (self.numerals,)

    @cached_property
    def synonyms(self) -> dict[str, list[str]]:
        """For each word of a unit, those of the units that it can mean."""
        found: dict[str, list[str]] = {}
        for words in self.numerals.synonyms:
            for word in words:
                found[word] = list(dict.fromkeys([*found.get(word, ()), *words]))
        return found

    def is_unit(self, word: str) -> bool:
        return (word := folded(word)) in self.units or word in self.synonyms

    def _atoms(self, word: str) -> tuple[str, ...]:
        """No atoms if the word cannot be part of a number."""
        if len(word) > LONGEST_WORD:
            return ()
        if self._figure(word) is not None:
            return (word,)
        word = folded(word)
        if " " in word:
            pieces = re.split(r"(?<!\d) | (?!\d)", word)
        elif FIGURE.match(word):
            found = ENDING.fullmatch(word)
            if not found or self._figure(found[1]) is None:
                return ()
            ending, n = found[2], self.numerals
            is_known = ending in n.ordinal_endings or ending in n.scales or ending in n.multipliers
            return (found[1], ending) if is_known else ()
        elif "-" in word:
            pieces = word.split("-")
        else:
            return self._segments(word)
        found_atoms = [self.atoms(piece) if piece != word else () for piece in pieces]
        return tuple(atom for some in found_atoms for atom in some) if all(found_atoms) else ()

    def _segments(self, word: str) -> tuple[str, ...]:
        """The fewest atoms that spell a word."""
        best: dict[int, tuple[str, ...]] = {0: ()}
        for start in range(len(word)):
            for end in range(start + 1, len(word) + 1) if start in best else ():
                if (atom := word[start:end]) not in self.beginnings:
                    break
                if atom in self.known and (end not in best or len(best[start]) < len(best[end])):
                    best[end] = (*best[start], atom)
        return best.get(len(word), ())

    def _figure(self, atom: str) -> Fraction | None:
        if not FIGURE.match(atom):
            return None
        plain = digits.decimal(atom, self.numerals.decimal_mark)
        return Fraction(plain) if plain else digits.fraction(atom)

    def _word(self, word: str) -> Reading | None:
        """The reading of a whole word."""
        reading = self.read(atoms) if (atoms := self.atoms(word)) else None
        return reading if reading and reading.end == len(atoms) else None

    def _entry(self, table: Mapping[str, T], atoms: Atoms, start: int) -> tuple[int, T] | None:
        """The end and the value of the longest key that begins here."""
        end = self._skip(table, atoms, start)
        return (end, table[" ".join(atoms[start:end])]) if end > start else None

    def _skip(self, keys: Container[str], atoms: Atoms, start: int) -> int:
        for end in range(min(len(atoms), start + self.longest_key), start, -1):
            if " ".join(atoms[start:end]) in keys:
                return end
        return start

    def read(self, atoms: Atoms) -> Reading | None:
        """The longest number with which the atoms begin."""
        start = self._skip(self.numerals.minus, atoms, 0)
        found = self._fraction(atoms, start, is_alone=True) or self._mixed(atoms, start)
        if not found or found.value is None:
            return found
        end, value = found.end, found.value
        if found.is_ordinal:
            return None if start else found
        least = 0
        while scale := self._multiplier(atoms, end):
            if scale[1] <= least:
                break
            end, least = scale
            value *= least
        if least and end < len(atoms):
            end, value = self._remainder(atoms, end, value, least)
        return Reading(end, -abs(value) if start else value)

    def _remainder(
        self, atoms: Atoms, end: int, value: Fraction, room: int
    ) -> tuple[int, Fraction]:
        """Adds a smaller multiple that follows, as in "2 million 500 thousand"."""
        rest = self.read(atoms[end:]) if FIGURE.match(atoms[end]) else None
        if rest and rest.end > 1 and rest.value and 0 < rest.value < room and not rest.is_ordinal:
            return end + rest.end, value + rest.value * (1 if value > 0 else -1)
        return end, value

    def _multiplier(self, atoms: Atoms, start: int) -> tuple[int, int] | None:
        n = self.numerals
        return self._entry(n.scales, atoms, start) or self._entry(n.multipliers, atoms, start)

    def _mixed(self, atoms: Atoms, start: int) -> Reading | None:
        """A whole number, with any decimals or fraction after it."""
        n = self.numerals
        if not (whole := self._count(atoms, start)):
            return self._decimals(atoms, Reading(start, Fraction(0)))
        end, value, is_ordinal = whole
        if is_ordinal or value is None or value.denominator != 1:
            return whole
        if part := self._fraction(atoms, linked := self._skip(n.links, atoms, end), is_alone=False):
            is_bare = linked == end and part.end == end + 1 and not FIGURE.match(atoms[end])
            if part.value is not None and 0 < part.value < 1 and not is_bare:
                if self._multiplier(atoms, end - 1):  # is it half of one, or half of the scale?
                    return Reading(part.end, None)
                return Reading(part.end, value + part.value * (-1 if value < 0 else 1))
        return self._decimals(atoms, whole) or whole

    def _decimals(self, atoms: Atoms, whole: Reading) -> Reading | None:
        n, decimals = self.numerals, ""
        if (end := self._skip(n.points, atoms, whole.end)) == whole.end or whole.value is None:
            return None
        while end < len(atoms):
            if (after := self._skip(n.zeros, atoms, end)) > end:
                end, decimals = after, decimals + "0"
            elif (found := self._entry(n.cardinals, atoms, end)) and found[1] < 100:
                end, decimals = found[0], decimals + str(found[1])
            elif atoms[end].isdecimal() and not decimals and whole.end:
                end, decimals = end + 1, digits.in_ascii(atoms[end])
                break
            else:
                break
        if not decimals:
            return None
        part = Fraction(f"0.{decimals}") * (-1 if atoms[0].startswith("-") else 1)
        # With nothing before it, the word for the point is as likely to be a noun.
        return Reading(end, whole.value + part if whole.end else None)

    def _fraction(self, atoms: Atoms, start: int, is_alone: bool) -> Reading | None:
        n = self.numerals
        article = self._skip(n.articles, atoms, start)
        count = Reading(article, Fraction(1)) if article > start else self._count(atoms, start)
        found = None
        if count and count.value is not None and not count.is_ordinal:
            part = self._entry(n.part if count.value == 1 else n.parts, atoms, count.end)
            if count.value.denominator != 1:
                found = count if "/" in digits.in_ascii(atoms[start]) else None
            elif part:
                found = Reading(part[0], count.value / part[1])
                could_count = article > start and self._entry(n.ordinals, atoms, article)
                if could_count and is_alone and self._skip(n.partitives, atoms, part[0]) == part[0]:
                    return None  # "a third" is an ordinal
        if not found and (amount := self._entry(n.amounts, atoms, start)):
            found = Reading(amount[0], Fraction(amount[1]))
        if found and is_alone:
            partitive = self._skip(n.partitives, atoms, found.end)
            if (end := self._skip(n.articles, atoms, partitive)) > partitive:
                return found._replace(end=end)
        return found

    def _count(self, atoms: Atoms, start: int) -> Reading | None:
        """A figure, or a whole number in words."""
        n = self.numerals
        if start >= len(atoms):
            return None
        if (value := self._figure(atoms[start])) is not None:
            is_ordinal = any(atom in n.ordinal_endings for atom in atoms[start + 1 : start + 2])
            if is_ordinal and atoms[start].isdecimal():
                return Reading(start + 2, value, True)
            return Reading(start + 1, value)
        article = self._skip(n.articles, atoms, start)
        if article > start and self._multiplier(atoms, article):
            return self._whole(atoms, article, [Group(1, 0, article)])
        return self._whole(atoms, start, [])

    def _whole(self, atoms: Atoms, at: int, groups: list[Group]) -> Reading | None:
        n, is_ordinal = self.numerals, False
        while not is_ordinal:
            start = self._skip(n.links, atoms, at) if groups and groups[-1].room else at
            cardinal = self._entry(n.cardinals, atoms, start) or (0, 0)
            ordinal = self._entry(n.ordinals, atoms, start) or (0, 0)
            scale = self._entry(n.scales, atoms, start) or (0, 0)
            if scale[0] and scale[0] >= max(cardinal[0], ordinal[0]):
                larger = [group for group in groups if group.value >= scale[1]]
                times = sum(group.value for group in groups[len(larger) :])
                if groups != larger and not (times and start == at):
                    break
                if not groups and scale[1] > LARGEST_BARE_SCALE and scale != cardinal:
                    break
                groups, value = larger, (times or 1) * scale[1]
                if groups and value >= groups[-1].room:
                    break  # these words begin the next number
                groups.append(Group(value, scale[1], at := scale[0]))
                continue
            end, value = ordinal if ordinal[0] > cardinal[0] else cardinal
            if not end or (groups and not 0 < value < groups[-1].room):
                break
            is_ordinal = ordinal[0] > cardinal[0]
            if is_ordinal and atoms[end - 1] in self.units:
                is_ordinal = False  # "thirty second": the unit is the likelier
                end, value = cardinal
                if not end:
                    break
            groups.append(Group(value, room_after(value), at := end))
        if not groups:
            return None
        return Reading(groups[-1].end, Fraction(sum(group.value for group in groups)), is_ordinal)
