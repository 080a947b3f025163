"""The forms of a word, from the tables of a language's library."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property

STEM = "-"
SHORTEST_STEM = 2  # that is left when an ending is taken for an inflection

Values = tuple[tuple[str, str], ...]  # each property, with its value


def stem_in(word: str, form: str, shortest: int = 1) -> str | None:
    """What stands for the stem if the word has this form. A whole word has an empty stem."""
    before, mark, after = form.partition(STEM)
    if not mark:
        return "" if word == form else None
    fits = word.startswith(before) and word.endswith(after)
    is_long = len(word) - len(before) - len(after) >= (shortest if form != STEM else 1)
    return word[len(before) : len(word) - len(after)] if fits and is_long else None


@dataclass
class Paradigm:
    """A row has a form for each column, and a column has each list of values that it serves."""

    columns: list[list[Values]]
    rows: list[list[str]]

    @cached_property
    def spelling_rules(self) -> list[tuple[tuple[str, ...], list[str]]]:
        """The rows with a stem, last first, each with its endings."""
        rows = (row for row in reversed(self.rows) if STEM in row[0])
        return [(tuple(form.partition(STEM)[2] for form in row), row) for row in rows]

    @cached_property
    def listed(self) -> dict[str, list[list[str]]]:
        """The rows of whole words that have each word, last first."""
        found: dict[str, list[list[str]]] = {}
        for row in reversed(self.rows):
            for word in set(row) if STEM not in row[0] else ():
                found.setdefault(word, []).append(row)
        return found

    def rows_for(self, word: str) -> list[list[str]]:
        """Those that may have the word in some column."""
        regular = [row for endings, row in self.spelling_rules if word.endswith(endings)]
        return self.listed.get(word, []) + regular

    def inflect(self, lemma: str) -> list[str]:
        """By the row that leaves the least to the stem, and of such rows the last."""
        rows = self.rows_for(lemma)
        fitting = [(s, row) for row in rows if (s := stem_in(lemma, row[0])) is not None]
        stem, row = min(fitting, key=lambda pair: len(pair[0]), default=("", []))
        return [form.replace(STEM, stem) for form in row]

    def analyses(self, word: str) -> Iterator[tuple[str, list[str]]]:
        """Each stem that the word could have, with all the forms that it would then have."""
        for row in self.rows_for(word):
            for column, form in enumerate(row):
                if (stem := stem_in(word, form, SHORTEST_STEM)) is not None:
                    forms = self.inflect(row[0].replace(STEM, stem))
                    if forms[column : column + 1] == [word]:
                        yield stem, forms

    def forms_of(self, word: str, known: Container[str]) -> list[str]:
        """A listed word comes first, then the most known forms, and then the longest ending."""

        def merit(analysis: tuple[str, list[str]]) -> tuple[bool, int, int]:
            stem, forms = analysis
            return not stem, sum(form in known for form in {*forms} - {word}), -len(stem)

        return max(self.analyses(word), key=merit, default=("", []))[1]
