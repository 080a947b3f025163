"""Tells the format of a file by its content."""

from __future__ import annotations

import itertools
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator

from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.base.files import PathLike, read_lines
from gsgrt.inputs.cells import is_comment
from gsgrt.inputs.formats.bio import is_bio, read_bio
from gsgrt.inputs.formats.json_objects import read_objects
from gsgrt.inputs.formats.pairs import FORM, SENTENCE, Item, Pair, any_form_fit
from gsgrt.inputs.formats.prolog_facts import read_facts
from gsgrt.inputs.formats.rasa import is_rasa, read_rasa
from gsgrt.inputs.formats.slot_table import slot_table
from gsgrt.inputs.formats.top import read_top, top_delimiter
from gsgrt.inputs.rows import SAMPLE, Fit, Layout, Row, Table

FormFit = Callable[[str], Fit]


def is_pair_table(lines: list[str], layout: Layout) -> bool:
    """Whether the first rows all have a form, be it only a name."""
    try:
        with warnings.catch_warnings(action="ignore", category=GsgWarning):
            rows = list(Table(lines[:SAMPLE], "", layout))
    except GsgError:
        return False
    return all(isinstance(row, Row) and layout.fit(row.cells[1]) for row in rows[: SAMPLE // 2])


def read_file(lines: list[str], file: str, fit: FormFit | None) -> Iterable[Item]:
    layout = Layout((SENTENCE, FORM), fit or any_form_fit)
    stripped = (line.strip() for line in lines if not is_comment(line))
    content = (line for line in stripped if line and not line.startswith("//"))
    start = "\n".join(itertools.islice(content, 20))
    if re.search(r"^parse\(\s*\[", start, re.MULTILINE):
        return read_facts(lines, file)
    if re.match(r'\[?\s*\{\s*"', start):
        return read_objects("\n".join(lines), file, layout)
    if is_bio(lines):
        return read_bio(lines, file)
    if delimiter := top_delimiter(lines, layout):
        return read_top(lines, file, delimiter)
    if (slots := slot_table(lines, file)) and not (fit and is_pair_table(lines, layout)):
        return slots
    rows = Table(lines, file, layout)
    return (Pair(r.place, r.cells[0], r.cells[1]) if isinstance(r, Row) else r for r in rows)


def read_files(
    paths: Iterable[PathLike], fit: FormFit | None
) -> Iterator[tuple[str, Iterable[Item]]]:
    """Each file with its content. Rasa's files are read as one, in the place of the first.

    `fit` judges a text as a form, if the notation is known.
    """
    files = [(list(read_lines(path)), os.fspath(path)) for path in paths]
    project = [one for one in files if is_rasa(one[0])]
    for one in files:
        if one not in project:
            yield one[1], read_file(*one, fit)
        elif one is project[0]:
            yield one[1], read_rasa(project)
