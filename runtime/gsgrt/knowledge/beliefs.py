"""Beliefs: forms, or parts of forms, that are known to be true.

A file has a form in each row, or Prolog facts, or a table of subjects, relations and objects.
"""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial

from gsgrt.base.errors import GsgError, error, warn
from gsgrt.base.files import PathLike, read_lines
from gsgrt.base.patterns import regex
from gsgrt.forms.notations import Notation, TermNotation
from gsgrt.forms.notations.json_values import JsonNotation
from gsgrt.forms.terms import Term, apply, bag, name
from gsgrt.inputs.cells import is_comment, open_brackets, records
from gsgrt.inputs.corpus import form_fit, read_form
from gsgrt.inputs.formats.pairs import FORM
from gsgrt.inputs.prolog_text import SIGN_OF_PROLOG, clauses, without_comments
from gsgrt.inputs.rows import DELIMITERS, MOST_TITLES, SAMPLE, Fit, Layout, Row, Table, read_each
from gsgrt.knowledge.lexicon import read_symbol

BELIEF = ("belief", "fact", "triple", *FORM)
SUBJECT = ("subject", "subj", "head", "entity", "source", "arg1")
RELATION = ("relation", "rel", "predicate", "pred", "property", "attribute")
OBJECT = ("object", "obj", "tail", "value", "target", "arg2")
TRIPLES = Layout((SUBJECT, RELATION, OBJECT), lambda text: Fit.PLAIN if text else Fit.WRONG)
MARKS_ALONE = regex(r"[-=_*.~`\s]{3,}")


def triples_delimiter(head: list[str], forms: Layout) -> str:
    """Empty unless a header names the three columns, or most rows are three names."""

    def is_name(cell: str) -> bool:
        is_whole = not open_brackets(cell) and cell.startswith("'") <= cell.endswith("'")
        return is_whole and forms.fit(cell) != Fit.TELLING

    counts = {}
    for delimiter in DELIMITERS:
        rows = [r.cells for r in records(head, "", delimiter) if not is_comment(r.place.source)]
        for cells in rows[:MOST_TITLES]:
            if columns := TRIPLES.columns_in(cells):
                rest = (cell for column, cell in enumerate(cells) if column not in columns)
                has_forms = Layout((BELIEF[:3],), forms.fit).columns_in(rest)
                return "" if has_forms else delimiter
            if forms.columns_in(cells):
                return ""
        filled = ([cell for cell in cells if cell] for cells in rows)
        count = sum(len(cells) == 3 and all(map(is_name, cells)) for cells in filled)
        counts[delimiter] = count * (2 * count > len(rows))
    return max(counts, key=counts.__getitem__) if any(counts.values()) else ""


def triple_rows(table: Table) -> Iterator[Row | GsgError]:
    is_unsure = not table.header
    for row in table:
        if isinstance(row, Row) and not all(row.cells):
            hint = "give a belief of one argument as a form, in a file of forms"
            row = error(f"the {TRIPLES.headings[row.cells.index('')][0]} is empty", row.place, hint)
        if is_unsure and isinstance(row, Row):
            message = "the columns are taken for subject, relation and object, as in {1}({0}, {2})"
            warn(message.format(*row.cells), row.place, "a header with those names can say so")
            is_unsure = False
        yield row


def fact_rows(rows: Iterable[Row | GsgError]) -> Iterator[Row | GsgError]:
    for row in rows:
        if isinstance(row, GsgError) or not ("." in row.cells[0] or ":-" in row.cells[0]):
            yield row
            continue
        for clause in clauses(row.cells[0]):
            if clause.startswith(":-"):
                warn("this directive is passed over", row.place, "only facts are read")
            elif ":-" in clause and re.match(r"""[^'"]*:-""", clause):
                yield error("this is a rule, and only facts can be beliefs", row.place)
            else:
                yield Row(row.place, (clause,))


def belief_rows(notation: Notation, path: PathLike) -> Iterable[Row | GsgError]:
    """Each row has one cell, which is a form, or else a subject, a relation and an object."""
    file, rest = os.fspath(path), read_lines(path)
    head = list(itertools.islice(rest, SAMPLE))
    lines: Iterable[str] = itertools.chain(head, rest)
    layout = Layout((BELIEF,), partial(form_fit, notation))
    if not isinstance(notation, JsonNotation) and (delimiter := triples_delimiter(head, layout)):
        return triple_rows(Table(lines, file, TRIPLES, delimiter).warned_if_empty())
    # A grammar may have given Prolog's marks a meaning of its own.
    if not isinstance(notation, TermNotation) or notation.infix.keys() & {".", ":-", "%"}:
        return Table(lines, file, layout).warned_if_empty()
    if any(map(SIGN_OF_PROLOG.match, head)) or all(is_comment(line) for line in head if line):
        lines = without_comments(lines, file)
    facts = Layout((BELIEF,), lambda text: layout.fit((clauses(text) or [""])[0]))
    return fact_rows(Table(lines, file, facts).warned_if_empty())


def read_relation(text: str, notation: Notation) -> Term:
    return name(read_symbol(text, notation).text)


def read_belief(notation: Notation, row: Row) -> Term:
    if len(row.cells) == 1:
        if MARKS_ALONE.fullmatch(row.cells[0]):
            raise error("this is not a belief", row.place, "a comment starts with #")
        return read_form(notation, row.cells[0], row.place)
    relation = read_relation(row.cells[1], notation)
    arguments = [read_symbol(cell, notation) for cell in row.cells[::2]]
    is_unordered = relation.text in notation.spec.unordered
    return bag(relation, arguments) if is_unordered else apply(relation, *arguments)


def read_beliefs(notation: Notation, path: PathLike | None) -> list[Term]:
    if path is None:
        return []
    return list(read_each(belief_rows(notation, path), partial(read_belief, notation)))
