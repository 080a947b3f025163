"""Adds a pair to a project's data, and changes nothing else there."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import tempfile
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gsgdsl.web.project import ADDED, Project, name_in
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import GsgError, GsgWarning, error
from gsgrt.base.files import read_bytes, write_atomically
from gsgrt.forms.notations import Notation
from gsgrt.inputs.corpus import Example, form_of, read_pairs
from gsgrt.inputs.formats.pairs import FORM, SENTENCE, any_form_fit
from gsgrt.inputs.rows import Layout

DELIMITERS = {".tsv": "\t", ".txt": "\t", ".csv": ",;\t"}


def json_line(first: bytes, pair: Example) -> str:
    """With the keys of the file's first line, and a form that is JSON as it is there."""
    model = json.loads(first)
    columns = Layout((SENTENCE, FORM), any_form_fit).columns_in(model) or []
    sentence, form = (list(model)[column] for column in columns)
    value = pair.logical_form if isinstance(model[form], str) else json.loads(pair.logical_form)
    return json.dumps({sentence: pair.sentence, form: value}, ensure_ascii=False)


def lines_for(file: Path, content: bytes, pair: Example) -> Iterator[str]:
    """The lines that may say the pair in this file, the plainest first."""
    cells = pair.sentence, pair.logical_form
    for delimiter in DELIMITERS.get(file.suffix.lower(), ""):
        if delimiter == "\t":
            yield "\t".join(cells)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
            csv.writer(line := io.StringIO(), delimiter=delimiter, quoting=quoting).writerow(cells)
            yield line.getvalue().rstrip("\r\n")
    if file.suffix.lower() == ".jsonl":
        with suppress(ValueError, TypeError):
            yield json_line(content.partition(b"\n")[0], pair)


def append(folder: Path, file: Path, pair: Example, notation: Notation) -> int | None:
    """Gives the pair's line, if the file then reads as its old pairs and this one."""
    exists = file.exists()
    is_ours = Path(os.path.realpath(file)).is_relative_to(folder.resolve())
    if not is_ours or (exists and not os.access(file, os.W_OK)):
        return None
    old = read_bytes(file) if exists else b""
    ending = b"\r\n" if b"\r\n" in old else b"\n"
    start = old + ending * (old[-1:] not in (b"", b"\n"))
    with tempfile.TemporaryDirectory(dir=folder, prefix=".gsg-") as scratch:

        def pairs_in(content: bytes) -> list[Example]:
            (draft := Path(scratch, file.name)).write_bytes(content)
            try:
                return read_pairs([draft], notation)
            except GsgError:
                return []

        wanted = [*pairs_in(old), pair]
        for line in lines_for(file, old, pair):
            if (found := pairs_in(new := start + line.encode() + ending)) == wanted:
                if exists and read_bytes(file) != old:
                    raise error(f"{name_in(folder, file)} has just been changed: try again")
                write_atomically(file, new)
                return found[-1].place.line
    return None


def refuse_known(desk: Desk, project: Project, pair: Example) -> None:
    split, notation = desk.model._tables.splitter.split, desk.model._tables.notation
    if not (words := split(pair.sentence).words):
        raise error("the sentence has no words")
    form = form_of(pair, notation)
    try:
        examples = read_pairs(project.data, notation)
    except GsgError as problem:
        first = problem.diagnostics[0]
        where = f"{name_in(project.folder, first.place.file)}:{first.place.line}"
        raise error(f"mend {where.removesuffix(':0')} first: {first.message}") from None
    for other in examples:
        if split(other.sentence).words == words:
            where = f"{name_in(project.folder, other.place.file)}:{other.place.line}"
            if form_of(other, notation) == form:
                raise error(f"{where} already has this pair")
            raise error(f"{where} has this sentence with another form: correct that line")


def one_line(text: str) -> str:
    text = unicodedata.normalize("NFC", re.sub(r"\s*[^\S ]\s*", " ", text).strip())
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise error("the pair has a control character, or half of a character")
    return text


def add_pair(desk: Desk, project: Project, sentence: str, logical_form: str) -> str:
    """Gives the place where it went."""
    pair, folder = Example(one_line(sentence), one_line(logical_form)), project.folder
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        refuse_known(desk, project, pair)
        try:
            for file in (project.data[0], folder / ADDED):
                if line := append(folder, file, pair, desk.model._tables.notation):
                    return f"{name_in(folder, file)}:{line}"
        except OSError as problem:
            raise error(f"cannot write in the folder: {problem.strerror}") from None
    raise error(f"neither {project.data[0].name} nor {ADDED} is a file of the folder that takes it")
