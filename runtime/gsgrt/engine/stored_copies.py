"""What a database gives a model: words for its names, and values for preterminals to copy."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from gsgrt.databases.stored import ALL, MOST_WORDS, NONE, SAFE, StoredValues
from gsgrt.engine.listed_names import ListedNames
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term, name
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.words import Words
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.lexicon import Entry

if TYPE_CHECKING:
    from gsgrt.databases.database import Database
    from gsgrt.databases.selection import Selection

# A value is one of its column's, all equally probable. In a large column that would make it
# cheaper to take the words as filler.
MOST_CHOICES = 500
MOST_ALIKE = 3  # values of one preterminal that differ only in case or punctuation


class StoredCopier:
    def __init__(self, tables: Tables, knowledge: Knowledge, listed: ListedNames | None) -> None:
        self.listed = listed
        self.values = knowledge.stored or StoredValues({})
        self.takers = defaultdict[str, list[tuple[int, int, float]]](list)
        for number, family in enumerate(tables.families):
            sizes = (len(self.values.columns.get(column, ())) for column in family.columns)
            score = -math.log(min(max([1, *sizes]), MOST_CHOICES))
            for column in family.columns:
                self.takers[column].append((number, tables.symbols[number].max_words, score))
        self.synonyms = defaultdict[tuple[str, ...], list[str]](list)
        for entry in knowledge.lexicon if self.takers else ():
            if entry.symbol.kind == Kind.STRING:
                self.synonyms[tables.splitter.split(entry.phrase).words].append(entry.symbol.text)

    def mentions(self, text: Words) -> Iterator[tuple[int, int, str]]:
        if not self.takers:
            return
        for start, end in self.values.spans(text.words):
            yield start, end, text.as_typed(start, end)
        for start in range(len(text.words)) if self.synonyms else ():
            for end in range(start + 1, min(start + MOST_WORDS, len(text.words)) + 1):
                yield from ((start, end, v) for v in self.synonyms.get(text.words[start:end], ()))
        if listed := self.listed:
            for start, end, phrase in listed.mentions(text.words):
                strings = (own for own in listed.symbols(phrase) if own.kind == Kind.STRING)
                yield from ((start, end, string.text) for string in strings)

    def copies(self, text: Words) -> Iterator[tuple[int, int, int, Term, float]]:
        found = defaultdict[tuple[int, int, int], dict[str, float]](dict)
        for start, end, typed in self.mentions(text):
            for column, value in self.values.named(typed):
                for number, longest, score in self.takers.get(column, ()):
                    if end - start <= longest:
                        own = found[number, start, end]
                        own.setdefault(value, score - len(own))
        for place, own in found.items():
            for value, score in list(own.items())[:MOST_ALIKE]:
                yield *place, Term(Kind.STRING, value), score


def choice_for(column: str, selection: Selection) -> str:
    if selection.excludes(column) or not selection.store_values:
        return NONE
    if selection.includes(column):
        return ALL if selection.names(column) else SAFE
    return ""


def with_database(
    knowledge: Knowledge,
    database: Database,
    tables: Tables,
    examples: Sequence[Example],
    earlier: StoredValues | None,
) -> Knowledge:
    """Adds its values, and entries for those of its names that the rules have as constants.

    What the user chose for an `earlier` model holds until they choose otherwise.
    """
    from gsgrt.databases.names import phrases_for

    database._check(tables.notation)
    if missing := sorted(set(tables.value_columns) - database._spellings.keys()):
        raise database._driver.changed(f"no such column: {missing[0]}")
    said = {word for example in examples for word in tables.splitter.split(example.sentence).words}
    phrases = phrases_for(tables.notation_spec.columns or database._catalog.columns, said)
    constants = set(tables.constants if any(f.from_lexicon for f in tables.families) else ())
    entries = [Entry(phrase, name(own)) for phrase, own in phrases if name(own) in constants]
    knowledge = replace(knowledge, lexicon=[*knowledge.lexicon, *entries])
    if columns := sorted(set(tables.value_columns)):
        selection, choices = database._selection, dict((earlier and earlier.choices) or {})
        choices |= {c: choice for c in columns if (choice := choice_for(c, selection))}
        values = database._values(c for c in columns if not selection.excludes(c)).columns
        knowledge.stored = StoredValues({c: values.get(c, []) for c in columns}, choices)
    return knowledge


def with_kept_values(
    knowledge: Knowledge, tables: Tables, examples: Sequence[Example]
) -> Knowledge:
    """Training sees all the values that the rules can copy, and the model holds only some."""
    from gsgrt.databases.keeping import kept_values

    if not knowledge.stored:
        return knowledge
    groups = [family.columns for family in tables.families]
    forms = {form_of(example, tables.notation) for example in examples}
    return replace(knowledge, stored=kept_values(knowledge.stored, groups, forms))
