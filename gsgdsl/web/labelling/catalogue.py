"""The intents, slots and values that a project's pairs and its tools have."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from gsgdsl.web.views.slots import frames_in, intent_of, slots_of, symbol_of
from gsgrt.base.errors import GsgError
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.knowledge.schema_wrappers import schemas_by_tool
from gsgrt.model import Model

MOSTLY = 0.8


@dataclass
class Usage:
    """How one slot has been used."""

    sentences: dict[str, list[str]] = field(default_factory=dict)  # for each value, case folded
    types: Counter[type] = field(default_factory=Counter)  # of its values in JSON
    is_enum: bool = False
    is_listed: bool = False  # the lexicon has most of its values
    is_repeated: bool = False

    @property
    def uses(self) -> int:
        return sum(map(len, self.sentences.values()))

    @property
    def is_array(self) -> bool:
        """Even when it has one value."""
        return self.types[list] > sum(self.types.values()) / 3

    @property
    def is_string(self) -> bool:
        return self.types[str] >= self.types[int] + self.types[float] + self.types[bool]

    @property
    def is_copied(self) -> bool:
        """Whether its values are the sentence's own words."""
        said = sum(value.casefold() in s for value, own in self.sentences.items() for s in own)
        return (
            self.is_string and not (self.is_enum or self.is_listed) and said >= MOSTLY * self.uses
        )

    @property
    def values(self) -> list[str]:
        """The commonest first."""
        return sorted(self.sentences, key=lambda value: -len(self.sentences[value]))


def heads_in(form: Term) -> set[str]:
    return {part.kids[0].text for part in parts(form) if part.kind in (Kind.APPLY, Kind.BAG)}


class Catalogue:
    def __init__(self, model: Model, examples: Iterable[Example]) -> None:
        self.frames, self.notation = model._learned.frames, model._tables.notation
        self.heads = set[str]()  # every key, label or predicate
        self.intents = defaultdict[str, Counter[str]](Counter)  # how often each has each slot
        self.slots = defaultdict[str, Usage](Usage)
        for example in (example for example in examples if not example._is_null):
            with suppress(GsgError):  # SQL that training leaves out
                self.note_pair(example, form_of(example, self.notation))
        self.listed = {symbol_of(entry).text for entry in model._learned.knowledge.lexicon}
        for usage in self.slots.values():
            usage.is_listed = len(self.listed & usage.sentences.keys()) >= MOSTLY * len(
                usage.sentences
            )
        schema = json.loads(model._learned.knowledge.schema or "0")
        for tool, call in schemas_by_tool(schema).items():
            self.note_tool(tool, call["properties"]["arguments"].get("properties", {}))

    def note_pair(self, example: Example, form: Term) -> None:
        self.heads |= heads_in(form)
        if not self.frames:
            return
        for frame in frames_in(form):
            slots = slots_of(self.frames, frame)
            names = Counter(slot.name for slot in slots)
            self.intents[intent_of(self.frames, frame)].update(names.keys())
            for slot in slots:
                usage = self.slots[slot.name]
                usage.sentences.setdefault(slot.value, []).append(example.sentence.casefold())
                usage.is_repeated |= names[slot.name] > 1
        if self.notation.spec.name == "json":
            json.loads(example.logical_form, object_hook=self.note_types)

    def note_types(self, fields: dict[str, Any]) -> dict[str, Any]:
        for name in fields.keys() & self.slots.keys():
            items = fields[name][:1] if isinstance(fields[name], list) else ()
            self.slots[name].types.update(map(type, [fields[name], *items]))
        return fields

    def note_tool(self, tool: str, parameters: dict[str, Any]) -> None:
        examples = {"integer": 0, "number": 0, "boolean": False}
        self.intents[tool].update(dict.fromkeys(parameters, 0))
        self.heads.update(parameters)
        for name, schema in parameters.items():
            usage, schema = self.slots[name], schema if isinstance(schema, dict) else {}
            is_array = schema.get("type") == "array" and isinstance(schema.get("items"), dict)
            item = schema["items"] if is_array else schema
            example = examples.get(str(item.get("type")), "")
            if not usage.types:
                self.note_types({name: [example] if is_array else example})
            usage.is_repeated |= is_array
            for value in item.get("enum", ()):
                usage.sentences.setdefault(value if type(value) is str else json.dumps(value), [])
                usage.is_enum = True

    def usage(self, slot: str) -> Usage:
        """A new slot takes numbers as numbers if any other does."""
        if usage := self.slots.get(slot):
            return usage
        return Usage(types=Counter(int for own in self.slots.values() if not own.is_string))

    def choices(self) -> dict[str, list[str]]:
        """Each intent's slots, the commonest first."""
        return {
            intent: [slot for slot, _ in self.intents[intent].most_common()]
            for intent in sorted(self.intents)
        }
