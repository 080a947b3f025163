"""Reads sentence/form pairs from a table, JSON or Prolog facts."""

from __future__ import annotations

import itertools
import json
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from gsgrt.base import limits
from gsgrt.base.encodings import COLOUR
from gsgrt.base.errors import NOWHERE, GsgError, Place, error
from gsgrt.base.files import PathLike, read_lines
from gsgrt.base.garbage import in_bulk
from gsgrt.forms.notations import NOTATIONS, FormError, Notation, NotationSpec
from gsgrt.forms.notations.operators import QUOTED, unquote
from gsgrt.forms.terms import Term
from gsgrt.inputs.cells import is_comment, records
from gsgrt.inputs.prolog_text import without_comments
from gsgrt.inputs.rows import MOST_TITLES, Fit, Layout, Row, Table, read_each

SENTENCE = ("sentence", "utterance", "question", "text", "input", "nl", "source", "query")
FORM: tuple[str, ...] = (
    "form",
    "logical form",
    "logicalform",
    "lf",
    "mr",
    "meaning",
    "semantic",
    "parse",
)
FORM += ("output", "target", "label", "answer")
FACT = re.compile(rf"\s*parse\(\s*\[((?:{QUOTED}|[^\]'])*+)\]\s*,(.*)\)\s*\.\s*", re.DOTALL)
LEAST_ALIKE, MOST_ALIKE = 3, 20  # rows, from which the notation of a file is judged
BETWEEN_OBJECTS = re.compile(r"(?:[\s,\[\]]|(?:[#%]|//)[^\n]*)*+")


@dataclass(frozen=True)
class Example:
    """A sentence, and its form in the grammar's notation.

    `derivation` may be the sentence with phrases marked, as in `[N Chopin] [VP swims]`. Training
    then uses only derivations that have those phrases.
    """

    sentence: str
    logical_form: str
    derivation: str = ""
    place: Place = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


def read_form(notation: Notation, text: str, place: Place = NOWHERE) -> Term:
    try:
        return notation.read(unicodedata.normalize("NFC", text))
    except FormError as problem:
        start = place.source.rfind(text)
        if start < 0:
            message = f"{problem}, at character {problem.offset + 1} of {text[:200]}"
            raise error(message, place) from None
        before = place.source[: start + problem.offset].split("\n")
        source = place.source.split("\n")[len(before) - 1]
        exact = Place(place.file, place.line + len(before) - 1, len(before[-1]) + 1, 1, source)
        raise error(str(problem), exact) from None


def form_of(example: Example, notation: Notation) -> Term:
    """Reading is slow, and each fold needs every form, so the example remembers it."""
    form: Term | None
    spec, form = vars(example).get("_read", (None, None))
    if form is None or spec != notation.spec:
        form = read_form(notation, example.logical_form, example.place)
        vars(example)["_read"] = notation.spec, form
    return form


def form_fit(notation: Notation, text: str) -> Fit:
    try:
        return Fit.PLAIN if notation.read(text).is_atom else Fit.TELLING
    except FormError:
        return Fit.WRONG


def json_row(value: object, place: Place, layout: Layout) -> Row | GsgError:
    if not (isinstance(value, dict) and (columns := layout.columns_in(value))):
        return error('expected an object with "sentence" and "logical_form"', place)
    sentence, form = (list(value.values())[column] for column in columns)
    if not isinstance(sentence, str):
        return error("the sentence must be a string", place)
    sentence = COLOUR.sub("", sentence)  # which JSON escapes
    return Row(place, (sentence, form if isinstance(form, str) else json.dumps(form)))


def json_rows(text: str, file: str, layout: Layout) -> Iterator[Row | GsgError]:
    """One object after another: on lines of their own, spread over lines, or in an array."""
    decoder, start, end, line = json.JSONDecoder(), 0, 0, 1
    while (gap := BETWEEN_OBJECTS.match(text, end)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        try:
            value, end = decoder.raw_decode(text, start)
            yield json_row(value, Place(file, line, source=text[start:end]), layout)
        except (ValueError, RecursionError) as problem:
            cause = getattr(problem, "msg", limits.DEPTH.refusal("it"))
            yield error(f"not JSON: {cause}", Place(file, line))
            end = text.find("\n{", start) % (len(text) + 1)


def fact_words(items: str) -> str:
    words = re.findall(rf"{QUOTED}|[^,\s]+", items)
    return " ".join(unquote(word) if word[0] == "'" else word for word in words)


def prolog_rows(lines: list[str], file: str) -> Iterator[Row | GsgError]:
    for record in records(without_comments(lines, file), file, ""):
        if fact := FACT.fullmatch(record.place.source):
            yield Row(record.place, (fact_words(fact[1]), fact[2].strip()))
        elif not is_comment(record.place.source):
            yield error("expected parse([word, ...], Form).", record.place)


def pair_rows(lines: list[str], file: str, layout: Layout) -> Iterable[Row | GsgError]:
    stripped = (line.strip() for line in lines if not is_comment(line))
    content = (line for line in stripped if line and not line.startswith("//"))
    start = "\n".join(itertools.islice(content, 20))
    if re.search(r"^parse\(\s*\[", start, re.MULTILINE):
        return prolog_rows(lines, file)
    if re.match(r'\[?\s*\{\s*"', start):
        return json_rows("\n".join(lines), file, layout)
    return Table(lines, file, layout)


def read_example(notation: Notation, row: Row) -> Example:
    sentence, form = row.cells
    if not (sentence.strip() and form):
        hint = "a title needs a header below it" * (not form and row.place.line < MOST_TITLES)
        raise error(f"the {'sentence' if form else 'form'} is empty", row.place, hint)
    example = Example(re.sub(r"\s*\n\s*", " ", sentence), form, place=row.place)
    form_of(example, notation)
    return example


def refuse_other_notation(notation: Notation, first: list[Row | GsgError]) -> None:
    """One error in place of one for each row."""
    rows = [row for row in first if isinstance(row, Row)]
    if len(rows) < LEAST_ALIKE or any(form_fit(notation, row.cells[1]) for row in rows):
        return
    others = [
        f"`notation {name}`"
        for name, kind in NOTATIONS.items()
        if all(form_fit(kind(NotationSpec(name)), row.cells[1]) == Fit.TELLING for row in rows)
    ]
    try:
        read_form(notation, rows[0].cells[1], rows[0].place)
    except GsgError as problem:
        if others:
            ours, theirs = f"`notation {notation.spec.name}`", " or ".join(others)
            hint = f"the grammar has {ours}, but the file's first {len(rows)} forms fit {theirs}"
            raise GsgError(replace(problem.diagnostics[0], hint=hint)) from None


def refuse_path(examples: object) -> None:
    if isinstance(examples, str | os.PathLike):
        raise error("this takes examples, not a file", hint="read them with read_examples")


@in_bulk()
def read_examples(path: PathLike, notation: Notation) -> list[Example]:
    """Every pair in the file, or an error that lists the lines that are wrong."""
    file, layout = os.fspath(path), Layout((SENTENCE, FORM), partial(form_fit, notation))
    rest = iter(pair_rows(list(read_lines(path)), file, layout))
    refuse_other_notation(notation, first := list(itertools.islice(rest, MOST_ALIKE)))
    rows = itertools.chain(first, rest)
    if not (examples := list(read_each(rows, partial(read_example, notation)))):
        raise error("the file has no sentence/form pairs", Place(file))
    return examples
