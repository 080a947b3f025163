"""Reads sentence/form pairs from TSV, CSV, JSON Lines or Prolog facts."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from gsgrt.errors import NOWHERE, Diagnostic, GsgError, Place, error
from gsgrt.files import PathLike, content_lines, read_text
from gsgrt.notations import FormError, Notation
from gsgrt.notations.operators import QUOTED, unquote
from gsgrt.terms import Term

MAX_REPORTED = 20
FACT = re.compile(rf"\s*parse\(\s*\[((?:{QUOTED}|[^\]'])*)\]\s*,\s*(.*)\)\s*\.\s*", re.DOTALL)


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
        return notation.read(text)
    except FormError as problem:
        start = place.source.rfind(text)
        if start < 0:
            raise error(f"{problem}, at character {problem.offset + 1} of {text}", place) from None
        raise error(str(problem), replace(place, column=start + problem.offset + 1)) from None


def form_of(example: Example, notation: Notation) -> Term:
    """Reading is slow, and each fold needs every form, so the example remembers it."""
    form: Term | None
    spec, form = vars(example).get("_read", (None, None))
    if form is None or spec != notation.spec:
        form = read_form(notation, example.logical_form, example.place)
        vars(example)["_read"] = notation.spec, form
    return form


def tsv_example(place: Place) -> Example:
    sentence, tab, rest = place.source.partition("\t")
    if not tab:
        raise error("expected a sentence, a tab and a form, but the line has no tab", place)
    return Example(sentence.strip(), rest.lstrip("\t").partition("\t")[0].strip(), place=place)


def json_example(place: Place) -> Example:
    try:
        row = json.loads(place.source)
    except (ValueError, RecursionError) as problem:
        raise error(f"not JSON: {getattr(problem, 'msg', 'it is too large')}", place) from None
    if not (
        isinstance(row, dict) and isinstance(row.get("sentence"), str) and "logical_form" in row
    ):
        raise error('expected an object with "sentence" and "logical_form"', place)
    form = row["logical_form"]
    return Example(
        row["sentence"], form if isinstance(form, str) else json.dumps(form), place=place
    )


def fact_words(items: str) -> str:
    words = re.findall(rf"{QUOTED}|[^,\s]+", items)
    return " ".join(unquote(word) if word[0] == "'" else word for word in words)


def prolog_example(place: Place) -> Example:
    if not (fact := FACT.fullmatch(place.source)):
        raise error("expected parse([word, ...], Form).", place)
    return Example(fact_words(fact[1]), fact[2], place=place)


def csv_examples(text: str, file: str) -> Iterator[Example | GsgError]:
    rows, lines = csv.reader(io.StringIO(text), strict=True), text.split("\n")
    try:
        for row in rows:
            place = Place(file, rows.line_num, source=lines[rows.line_num - 1])
            if len(row) >= 2:
                yield Example(row[0].strip(), row[1].strip(), place=place)
            elif "".join(row).strip():
                yield error("expected a sentence, a comma and a form", place)
    except csv.Error as problem:
        yield error(f"not CSV: {problem}", Place(file, rows.line_num))


def examples_in(text: str, file: str) -> Iterator[Example | GsgError]:
    if file.lower().endswith(".csv"):
        yield from csv_examples(text, file)
        return
    lines = list(content_lines(text, file))
    first = lines[0].source.lstrip() if lines else ""
    reader = tsv_example
    if first.startswith("parse("):
        reader = prolog_example
    elif re.match(r'\{\s*"', first):
        reader = json_example
    for place in lines:
        try:
            yield reader(place)
        except GsgError as problem:
            yield problem


def is_header(example: Example) -> bool:
    names = example.sentence.lower(), example.logical_form.lower()
    return names[0] == "sentence" and bool(re.fullmatch(r"(logical[ _])?form", names[1]))


def raise_all(problems: list[Diagnostic]) -> None:
    if len(problems) > MAX_REPORTED:
        more = f"and {len(problems) - MAX_REPORTED} more"
        problems[MAX_REPORTED:] = [Diagnostic(Place(problems[0].place.file), more)]
    if problems:
        raise GsgError(*problems)


def read_examples(path: PathLike, notation: Notation) -> list[Example]:
    """Every pair in the file, or an error that lists the lines that are wrong."""
    file = os.fspath(path)
    examples: list[Example] = []
    problems: list[Diagnostic] = []
    for found in examples_in(read_text(path), file):
        try:
            if isinstance(found, GsgError):
                raise found
            if not examples and is_header(found):
                continue
            if not found.sentence:
                raise error("the sentence is empty", found.place)
            form_of(found, notation)
            examples.append(found)
        except GsgError as problem:
            problems += problem.diagnostics
    raise_all(problems)
    if not examples:
        raise error("the file has no sentence/form pairs", Place(file))
    return examples
