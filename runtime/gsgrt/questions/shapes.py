"""A pair that the rules cannot say is kept whole, with slots for its values, numbers and dates."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from gsgrt.forms.notations.sql.shapes import mapped
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.questions.queries.query import Misfit
from gsgrt.questions.reading.leaves import Leaf, Sentence
from gsgrt.questions.reading.words import NUMBER, STORED, TIME
from gsgrt.questions.resolving.periods import Periods
from gsgrt.values.measures import figure

MARK = "\0"  # begins a slot, among the words and in the form
OPEN = "+"  # ends the slot of a period that reaches today, and whose end the form leaves out


class Shape(NamedTuple):
    words: tuple[str, ...]  # stems, and slots such as "\0Stored city.name"
    form: Term
    sentence: str  # of the pair


def spellings(leaf: Leaf, column: str, periods: Periods) -> list[tuple[Kind, str]]:
    """The atoms that a query may have for it, always in the same order."""
    if leaf.category == NUMBER:
        return [(Kind.NUMBER, figure(leaf.form))] if isinstance(leaf.form, Fraction) else []
    if leaf.category == STORED:
        tests = (sense.expr for sense in leaf.form.senses)
        return [(Kind.STRING, t[2][1]) for t in tests if t[0] == "=" and t[1][1:] == (column,)][:1]
    with suppress(Misfit):
        start, end = periods.days(leaf.form, "", False)
        days: list[date] = [start, end, end - timedelta(1)]
        texts = [*map(str, days), str(start)[:4], str(start)[:7]]
        size = str(min((end - start).days // 28, 12))  # so that a month never fills a year's slot
        fits = column in ("", size) or (column == size + OPEN and end >= periods.today)
        return [(Kind.STRING, text) for text in texts] if fits else []
    return []


def detail_of(leaf: Leaf, periods: Periods) -> list[str]:
    """The columns that a value may be of, or the size of a period."""
    if leaf.category == STORED:
        return [sense.expr[1][1] for sense in leaf.form.senses if sense.expr[0] == "="]
    if leaf.category == TIME:
        return [size for size in map(str, range(13)) if spellings(leaf, size, periods)]
    return [""]


def stem_at(sentence: Sentence, at: int) -> str:
    """Nothing, for a word that makes no difference."""
    word, language = sentence.corrections.get(at, sentence.words[at]), sentence.language
    return (
        ""
        if word in language.idle or at in sentence.filler or not word.isalnum()
        else language.stemmer.stem(word)
    )


def slots_at(sentence: Sentence, at: int) -> list[Leaf]:
    """The longest first."""
    leaves = (leaf for leaf in sentence.leaves if leaf.start == at and leaf.score > -1.5)
    return sorted(
        (leaf for leaf in leaves if leaf.category in (STORED, NUMBER, TIME)),
        key=lambda leaf: -leaf.end,
    )


def shape_of(sentence: Sentence, form: Term, periods: Periods) -> Shape:
    atoms, words, at = {(part.kind, part.text) for part in parts(form)}, list[str](), 0
    marks: dict[tuple[Kind, str], str] = {}
    columns = {part.text.partition("#")[0] for part in parts(form)}
    while at < len(sentence.words):
        ways = (
            (leaf, detail, spelled)
            for leaf in slots_at(sentence, at)
            for detail in sorted(detail_of(leaf, periods), key=lambda own: own not in columns)
            if (atoms - marks.keys()).intersection(spelled := spellings(leaf, detail, periods))
        )
        if way := next(ways, None):
            leaf, detail, spelled = way
            if leaf.category == TIME and atoms.isdisjoint(spelled[1:]):
                detail += OPEN if spellings(leaf, detail + OPEN, periods) else ""
            slot = sum(word.startswith(MARK) for word in words)
            marks |= {atom: f"{MARK}{slot} {n}" for n, atom in reversed(list(enumerate(spelled)))}
            words.append(f"{MARK}{leaf.category} {detail}")
            at = leaf.end
        else:
            words += filter(None, [stem_at(sentence, at)])
            at += 1

    def marked(term: Term) -> Term:
        mark = marks.get((term.kind, term.text))
        return Term(Kind.STRING, mark) if mark else mapped(term, marked)

    return Shape(tuple(words), marked(form), sentence.text)


def fillings(
    sentence: Sentence, words: tuple[str, ...], at: int, periods: Periods
) -> Iterator[list[Any]]:
    """For each way in which the words match from there on, the atoms of their slots."""
    if at == len(sentence.words):
        yield from [] if words else [[]]
        return
    if words and words[0].startswith(MARK):
        category, _, detail = words[0][1:].partition(" ")
        for leaf in (leaf for leaf in slots_at(sentence, at) if leaf.category == category):
            if spelled := spellings(leaf, detail, periods):
                yield from (
                    [spelled, *rest] for rest in fillings(sentence, words[1:], leaf.end, periods)
                )
    stem = stem_at(sentence, at)
    if not stem or words[:1] == (stem,):
        yield from fillings(sentence, words[bool(stem) :], at + 1, periods)


def filled(shape: Shape, sentence: Sentence, periods: Periods) -> Term | None:
    if (slots := next(fillings(sentence, shape.words, 0, periods), None)) is None:
        return None

    def fill(term: Term) -> Term:
        if not term.text.startswith(MARK):
            return mapped(term, fill)
        slot, spelling = map(int, term.text[1:].split())
        return Term(*slots[slot][spelling])

    return fill(shape.form)
