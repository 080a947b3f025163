"""Says a pair in the format of a file's other pairs. The caller checks that it reads back."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gsgrt.base.errors import GsgError
from gsgrt.base.files import read_lines
from gsgrt.inputs.cells import split_cells
from gsgrt.inputs.context import read_context
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.formats.frames import INTENT
from gsgrt.inputs.formats.pairs import BY_MODEL, FORM, SENTENCE, any_form_fit
from gsgrt.inputs.formats.slot_table import NUMBERING, SlotTable, slot_table
from gsgrt.inputs.rows import Layout, Table, heading

LAYOUT = Layout((SENTENCE, FORM), any_form_fit)
TABLES, JSON_LINES = (".tsv", ".tab", ".txt", ".csv"), (".jsonl", ".ndjson")


def json_line(pair: Example, like: str = "", keeps_rest: bool = False) -> str:
    """With the keys and the spacing of the line that it is `like`, and its form as JSON if that
    line's is."""
    model: dict[str, Any] = json.loads(like or '{"sentence": "", "logical_form": {}}')
    sentence, form = (list(model)[column] for column in LAYOUT.columns_in(model) or [])
    value = pair.logical_form
    if not isinstance(model[form], str) or pair._is_null:
        with suppress(ValueError):
            value = value if value.startswith('"') else json.loads(value)
    rest = {key: own for key, own in model.items() if keeps_rest and key not in BY_MODEL}
    fields = rest | {sentence: pair.sentence, form: value}
    if read_context(rest.get("context"), is_strict=False) != pair.context:
        fields["context"] = pair.context
    is_compact = like and f'"{sentence}": ' not in like
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":") if is_compact else None)


def joined(cells: list[str], delimiter: str) -> Iterator[str]:
    if delimiter == "\t":
        yield "\t".join(cells)
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
        csv.writer(line := io.StringIO(), delimiter=delimiter, quoting=quoting).writerow(cells)
        yield line.getvalue().rstrip("\r\n")


def other_cells(header: list[str], like: str, delimiter: str, keeps_rest: bool) -> list[str]:
    """A new row has only the next number, where the rows are numbered."""
    cells = split_cells(like, delimiter)[0]
    cells += [""] * (max(len(header), 2) - len(cells))
    numbered = {at for at, name in enumerate(header) if heading(name) in NUMBERING}
    following = (
        str(int(cell) + 1) if at in numbered and cell.isdecimal() else ""
        for at, cell in enumerate(cells)
    )
    return cells if keeps_rest else list(following)


def slot_cells(table: SlotTable, pair: Example, cells: list[str]) -> list[str]:
    frame = json.loads(pair.logical_form)
    for at, name in enumerate(table.header.cells):
        if heading(name) not in NUMBERING:
            value = frame.get(INTENT if heading(name) in (INTENT, "label") else name, "")
            cells[at] = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    cells[table.text] = pair.sentence
    return cells


def rows_for(file: Path, pair: Example, like: str, keeps_rest: bool) -> Iterator[str]:
    lines = list(read_lines(file)) if file.exists() else []
    if slots := slot_table(lines, str(file)):
        with suppress(ValueError, AttributeError):  # the form is no object
            cells = other_cells(slots.header.cells, like, slots.delimiter, keeps_rest)
            yield from joined(slot_cells(slots, pair, cells), slots.delimiter)
    table = Table(lines, str(file), LAYOUT)
    cells = other_cells(table.header, like, table.delimiter, keeps_rest)
    for column, cell in zip(table.columns, (pair.sentence, pair.logical_form), strict=True):
        cells[column] = cell
    yield from joined(cells, table.delimiter)


def records_for(file: Path, pair: Example, like: str, keeps_rest: bool) -> Iterator[str]:
    """The plainest first. `like` is a record of the file, whose other fields this one may keep."""
    with suppress(ValueError, TypeError, GsgError):  # the file is not what its name suggests
        if file.suffix.lower() in JSON_LINES:
            yield json_line(pair, like, keeps_rest)
        elif file.suffix.lower() in TABLES:
            yield from rows_for(file, pair, like, keeps_rest)
