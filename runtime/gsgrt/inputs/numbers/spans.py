"""Moves the edges of a sentence's words, so that each number is exactly one of them."""

from __future__ import annotations

import re

from gsgrt.base.patterns import regex
from gsgrt.inputs.numbers import digits
from gsgrt.inputs.numbers.reader import FIGURE, NumberReader, folded

Span = tuple[int, int]

MOST_WORDS = 40
DIGIT = regex(rf"[\d{digits.VULGAR}]")
LETTERS = r"[^\W\d_\u00bc-\u00be\u2150-\u215e]"
DEGREES = "\u00b0\u2103\u2109"
MARK_BEFORE = regex(rf"[#~<>=\u2248\u2264\u2265@{digits.CURRENCIES}]+(?=[-+]?\.?\d)")
MARK_AFTER = regex(rf"([^{DEGREES}]+?)([{DEGREES}+/{digits.CURRENCIES}])(\D*)")
MEASURE = regex(rf"([-+]?[\d.,:/{digits.VULGAR}-]*{DIGIT.pattern})((?:{LETTERS}|/)*)")
NOUN = regex(rf"{LETTERS}\D*")
# Digits that spaces may group. Any other digits beside them make it a list or a code.
SPACED = regex(
    r"(?<![\w.,:/+-])(?<!\d\s)[-+]?(?!0)\d{1,3}(?:\s\d{3})+(?:[.,]\d+)?(?![\d/]|[\s.,:-]\d)"
)
MIXED = regex(rf"(?<![\w.,:/+-])[-+]?\d+\s(?:\d+[/\u2044]\d+|[{digits.VULGAR}])(?![\d/])")
OWED = regex(rf"(?<![\w-])(?<!\d\s)-[{digits.CURRENCIES}]\.?\d+(?:[.,]\d+)*")
FOREIGN = regex(r"\d{1,3}(?:\.\d{3})+,\d+")


class NumberSpans:
    def __init__(self, reader: NumberReader) -> None:
        self.reader, self.has_language = reader, bool(reader.numerals.decimal_mark)

    def adjusted(self, text: str, spans: list[Span]) -> list[Span]:
        if DIGIT.search(text):
            spans = self._with_figures(text, self._parted(text, spans))
        elif self.has_language and "-" in text:
            spans = self._parted(text, spans)
        return self._joined(text, spans) if self.has_language else spans

    def _parted(self, text: str, spans: list[Span]) -> list[Span]:
        found = []
        for (start, end), after in zip(spans, [*spans[1:], (0, 0)], strict=False):
            word = text[start:end]
            if word.isalpha() or word.isdecimal() or len(word) > 100:
                found.append((start, end))
            else:
                pieces = self._pieces(word, folded(text[after[0] : after[1]]))
                found += [(start + a, start + b) for a, b in pieces if a < b]
        return found

    def _pieces(self, word: str, following: str = "") -> list[Span]:
        """Parts a word into its numbers and what is joined to them."""
        reader, whole = self.reader, [(0, len(word))]
        if reader.word(word):
            return whole
        mark = MARK_AFTER.fullmatch(word)
        if mark and reader.word(mark[1]) and FIGURE.match(word):
            if mark[2] in DEGREES:
                return [mark.span(1), (mark.start(2), len(word))]
            if self.has_language and mark[3][:1] != mark[2]:
                return [mark.span(1), mark.span(2), mark.span(3)]
        if not self.has_language:
            return whole
        if mark := MARK_BEFORE.match(word):
            rest = self._pieces(word[mark.end() :], following)
            return [mark.span(), *((a + mark.end(), b + mark.end()) for a, b in rest)]
        return self._measures(word) or self._compound(word) or self._list(word, following) or whole

    def _measures(self, word: str) -> list[Span]:
        """As in "10min" and "1h30"."""
        found = list(MEASURE.finditer(word))
        if not found or not found[0][2] or "".join(each[0] for each in found) != word:
            return []
        if any(each[2] and folded(each[2]) not in self.reader.units for each in found):
            return []
        if any(each[1][0] in "-+" for each in found[1:]):  # a range, and not a sign
            return []
        return [each.span(group) for each in found for group in (1, 2)]

    def _compound(self, word: str) -> list[Span]:
        """As in "12-minute". The hyphen is in neither word."""
        reader = self.reader
        for hyphen in reversed([found.start() for found in re.finditer("-", word)]):
            number, noun = reader.word(word[:hyphen]), word[hyphen + 1 :]
            if not number or not NOUN.fullmatch(noun):
                continue
            is_name = number.is_ordinal and not FIGURE.match(word)
            could_count = folded(word).replace("-", " ") in reader.numerals.ordinals
            if is_name or could_count or any(map(reader.word, noun.split("-"))):
                return []
            return [(0, hyphen), (hyphen + 1, len(word))]
        return []

    def _list(self, word: str, following: str) -> list[Span]:
        """As in "3,4". Before a unit, one comma may be another language's decimal mark."""
        items = word.split(",")
        is_doubtful = len(items) == 2 and (following in self.reader.units or items[0] == "0")
        if len(items) < 2 or is_doubtful or FOREIGN.fullmatch(word):
            return []
        if not all(self.reader.word(item) and not re.match(r"0\d", item) for item in items):
            return []
        return [found.span() for found in re.finditer(",|[^,]+", word)]

    def _with_figures(self, text: str, spans: list[Span]) -> list[Span]:
        """Joins the figures that have a space or a currency in them."""
        for pattern in (MIXED, OWED, SPACED)[: 3 if self.has_language else 2]:
            for found in pattern.finditer(text):
                inside = [n for n, (start, _) in enumerate(spans) if start in range(*found.span())]
                if not inside or spans[inside[0]][0] != found.start():
                    continue
                start, end = found.start(), spans[inside[-1]][1]
                if self.reader.word(" ".join(text[start:end].split())):
                    spans[inside[0] : inside[-1] + 1] = [(start, end)]
        return spans

    def _joined(self, text: str, spans: list[Span]) -> list[Span]:
        reader = self.reader
        words = [text[start:end] for start, end in spans]
        words = [word if word.isalnum() else " ".join(word.split()) for word in words]
        atoms = list(map(reader.atoms, words))
        joined, first, follows_number = list[Span](), 0, False
        while first < len(spans):
            if not (atoms[first] or follows_number):  # as most words are not
                joined.append(spans[first])
                first += 1
                continue
            last = first
            is_subtracted = follows_number and folded(words[first]) in reader.numerals.minus
            is_idiom = follows_number and (
                folded(" ".join(words[first : first + 2])) in reader.numerals.idioms
            )
            if is_idiom:
                last += 1
            elif atoms[first] and any(atoms[first + 1 : first + 2]) and not is_subtracted:
                last = self._last_word(text, spans, atoms, first)
            follows_number = last > first or bool(atoms[first] and reader.word(words[first]))
            joined.append((spans[first][0], spans[last][1]))
            first = last + 1
        return joined

    def _last_word(
        self, text: str, spans: list[Span], atoms: list[tuple[str, ...]], first: int
    ) -> int:
        """Of the longest number that begins with this word."""
        run, ends = list(atoms[first]), [len(atoms[first])]
        for index in range(first + 1, min(first + MOST_WORDS, len(spans))):
            if not atoms[index] or not text[spans[index - 1][1] : spans[index][0]].isspace():
                break
            run += atoms[index]
            ends.append(len(run))
        while len(ends) > 1 and (reading := self.reader.read_run(tuple(run[: ends[-1]]))):
            if reading.end in ends:
                return first + ends.index(reading.end)
            ends = [end for end in ends if end < reading.end]
        return first
