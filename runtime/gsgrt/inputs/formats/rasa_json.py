"""Rasa's JSON, under the key `rasa_nlu_data`. It marks an entity by where it starts and ends."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator

from gsgrt.base.errors import Place, error
from gsgrt.inputs.formats.frames import tidy
from gsgrt.inputs.formats.located import Located, read_located
from gsgrt.inputs.formats.rasa import Label, Project, Utterance, long_label, warn_of_passed
from gsgrt.inputs.rows import SAMPLE

KEY = "rasa_nlu_data"
EXAMPLES = ("common_examples", "intent_examples", "entity_examples")
READ = (*EXAMPLES, "entity_synonyms", "lookup_tables")

Span = tuple[int, int]


def is_rasa_json(lines: list[str]) -> bool:
    start = "".join(itertools.islice(filter(str.strip, lines), SAMPLE))
    return start.lstrip().startswith("{") and bool(re.search(rf'(?<!\\)"{KEY}"\s*:', start))


def units_of(text: str, labels: dict[Span, list[Label]]) -> list[str]:
    """What the offsets count. JavaScript counts an emoji twice, and we have composed accents."""
    halves = [unit for letter in text for unit in ([letter, ""] if letter > "\uffff" else [letter])]

    def fit(units: list[str]) -> tuple[bool, int]:
        values = (("".join(units[a:b]), own[0].value) for (a, b), own in labels.items())
        matches = sum(unicodedata.normalize("NFC", said) == value for said, value in values)
        return all(end <= len(units) for _, end in labels), matches

    return max([list(text), halves, list(unicodedata.normalize("NFD", text))], key=fit)


def pieces_of(example: Located) -> Iterator[tuple[str, list[Label]]]:
    labels: dict[Span, list[Label]] = {}
    for entity in example.parts("entities", []):
        span = entity.take("start", int), entity.take("end", int)
        labels.setdefault(span, []).append(long_label(entity, entity.place))
    units, position = units_of(example.take("text", str), labels), 0
    for (start, end), own in sorted(labels.items()):
        if not 0 <= start < end <= len(units):
            message = f"{own[0].entity} is marked from {start} to {end}"
            raise error(f"{message}, in a text of {len(units)} characters", example.place)
        if start < position:
            raise error(f"the mark of {own[0].entity} overlaps another", example.place)
        said = "".join(units[start:end])
        yield "".join(units[position:start]), []
        # A value that only repeats the text leaves it open to a synonym.
        yield (
            said,
            [label._replace(value="") if label.value == tidy(said) else label for label in own],
        )
        position = end
    yield "".join(units[position:]), []


def read_rasa_json(project: Project, lines: list[str], file: str) -> None:
    data = read_located(Place(file, 1, source="\n".join(lines))).part(KEY)
    passed = {key: data.place for key in data if key not in READ and data[key]}
    for example in (example for key in EXAMPLES for example in data.parts(key, [])):
        with project.going_on():
            intent = tidy(example.take("intent", str, ""))
            project.found.append(Utterance(example.place, intent, list(pieces_of(example))))
    for entry in data.parts("entity_synonyms", []):
        value = tidy(entry.take("value", str))
        project.synonyms += ((phrase, value) for phrase in entry.phrases("synonyms"))
    for table in data.parts("lookup_tables", []):
        if isinstance(table.get("elements"), str):
            passed[f"the file {table['elements']}"] = table.place
        else:
            name = tidy(table.take("name", str))
            project.lookups += ((phrase, name) for phrase in table.phrases("elements"))
    warn_of_passed(passed)
