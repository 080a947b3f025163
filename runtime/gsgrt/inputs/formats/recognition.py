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
from gsgrt.inputs.formats.folders import File, files_in
from gsgrt.inputs.formats.json_objects import read_objects
from gsgrt.inputs.formats.pairs import FORM, SENTENCE, TOP_FORM, Item, Pair, any_form_fit
from gsgrt.inputs.formats.prolog_facts import read_facts
from gsgrt.inputs.formats.rasa import Project
from gsgrt.inputs.formats.rasa_json import is_rasa_json, read_rasa_json
from gsgrt.inputs.formats.rasa_yaml import (
    is_rasa_markdown,
    is_rasa_yaml,
    read_rasa_markdown,
    read_rasa_yaml,
)
from gsgrt.inputs.formats.slot_table import slot_table
from gsgrt.inputs.formats.snips_yaml import is_snips_yaml, read_snips_yaml
from gsgrt.inputs.formats.top import read_top, top_delimiter, with_tokens
from gsgrt.inputs.rows import SAMPLE, Fit, Layout, Row, Table, heading

FormFit = Callable[[str], Fit]
JointReader = Callable[[Iterable[File]], Iterator[Item]]
RASA = (
    (is_rasa_yaml, read_rasa_yaml),
    (is_rasa_json, read_rasa_json),
    (is_rasa_markdown, read_rasa_markdown),
)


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
    if re.match(r'(?:\[\s*){0,2}\{\s*"', start):
        return with_tokens(read_objects("\n".join(lines), file, layout))
    if is_bio(lines):
        return read_bio(lines, file)
    if delimiter := top_delimiter(lines, layout):
        return read_top(lines, file, delimiter)
    if (slots := slot_table(lines, file)) and not (fit and is_pair_table(lines, layout)):
        return slots
    rows = Table(lines, file, layout)
    pairs = (Pair(r.place, r.cells[0], r.cells[1]) if isinstance(r, Row) else r for r in rows)
    return with_tokens(pairs, any(heading(cell) in TOP_FORM for cell in rows.header))


def read_rasa(files: Iterable[File]) -> Iterator[Item]:
    project = Project()
    for lines, file in files:
        with project.going_on():
            next(read for fits, read in RASA if fits(lines))(project, lines, file)
    return project.items()


def joint_reader(lines: list[str]) -> JointReader | None:
    """For the formats whose files share their entities."""
    if any(fits(lines) for fits, _ in RASA):
        return read_rasa
    return read_snips_yaml if is_snips_yaml(lines) else None


def read_files(
    paths: Iterable[PathLike], fit: FormFit | None
) -> Iterator[tuple[str, Iterable[Item]]]:
    """Each file with its content. Those that are read as one come in the place of the first.

    `fit` judges a text as a form, if the notation is known.
    """
    files: list[File] = []
    for path in paths:
        if os.path.isdir(path):
            files += files_in(path, joint_reader)
        else:
            files.append((list(read_lines(path)), os.fspath(path)))
    readers = [joint_reader(lines) for lines, _ in files]
    for index, ((lines, file), reader) in enumerate(zip(files, readers, strict=True)):
        if not reader:
            yield file, read_file(lines, file, fit)
        elif index == readers.index(reader):
            yield file, reader([f for f, r in zip(files, readers, strict=True) if r is reader])
