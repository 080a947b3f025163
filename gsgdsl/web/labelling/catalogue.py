"""The intents, slots and values that a project's pairs and its tools have."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from gsgdsl.web.labelling.calls import Argument, unplaced_call
from gsgdsl.web.views.slots import frames_in, symbol_of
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
    are_strings: Counter[bool] = field(default_factory=Counter)
    are_arrays: Counter[bool] = field(default_factory=Counter)  # in JSON
    is_enum: bool = False
    is_listed: bool = False  # the lexicon has most of its values
    is_repeated: bool = False

    @property
    def uses(self) -> int:
        return sum(map(len, self.sentences.values()))

    @property
    def is_array(self) -> bool:
        """Even when it has one value."""
        return self.are_arrays[True] > self.are_arrays.total() / 3

    @property
    def is_string(self) -> bool:
        return self.are_strings[True] >= self.are_strings[False]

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


def commonest_first(counts: dict[str, Counter[str]]) -> dict[str, list[str]]:
    return {label: [name for name, _ in own.most_common()] for label, own in counts.items() if own}


class Catalogue:
    def __init__(self, model: Model, examples: Iterable[Example]) -> None:
        self.frames, self.notation = model._learned.frames, model._tables.notation
        self.heads = set[str]()  # every key, label or predicate
        self.intents = set[str]()
        # How often each intent or part has each slot, and each part.
        self.members, self.parts = (defaultdict[str, Counter[str]](Counter) for _ in range(2))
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
            self.intents.add(tool)
            self.heads.update(("name", "arguments"))
            self.note_tool(tool, call["properties"]["arguments"].get("properties", {}))

    def note_pair(self, example: Example, form: Term) -> None:
        self.heads |= heads_in(form)
        if not self.frames:
            return
        for root in (unplaced_call(self.frames, frame) for frame in frames_in(form)):
            self.intents.add(root.intent)
            for call in root.with_parts():
                names = Counter(slot.name for slot in call.slots)
                self.members[call.intent].update(names.keys())
                self.parts[call.intent].update(part.intent for part in call.parts)
                for slot in call.slots:
                    usage, sentence = self.slots[slot.name], example.sentence.casefold()
                    usage.sentences.setdefault(slot.value or "", []).append(sentence)
                    usage.are_strings[bool(slot.is_string)] += slot.value not in ("null", "[]")
                    usage.is_repeated |= names[slot.name] > 1
        if self.notation.spec.name == "json":
            json.loads(example.logical_form, object_hook=self.note_arrays)

    def note_arrays(self, fields: dict[str, Any]) -> dict[str, Any]:
        for name, value in fields.items():
            self.slots[name].are_arrays[isinstance(value, list)] += value is not None
        return fields

    def note_tool(self, label: str, parameters: dict[str, Any]) -> None:
        self.heads.update(parameters)
        for name, schema in parameters.items():
            usage, schema = self.slots[name], schema if isinstance(schema, dict) else {}
            is_array = schema.get("type") == "array" and isinstance(schema.get("items"), dict)
            item = schema["items"] if is_array else schema
            if not usage.are_arrays.total():
                usage.are_arrays[is_array] += 1
                usage.are_strings[item.get("type") not in ("integer", "number", "boolean")] += 1
            usage.is_repeated |= is_array
            for value in item.get("enum", (True, False) if item.get("type") == "boolean" else ()):
                usage.sentences.setdefault(value if type(value) is str else json.dumps(value), [])
                usage.is_enum = True
            if is_part := isinstance(item.get("properties"), dict):
                self.note_tool(name, item["properties"])
            (self.parts if is_part else self.members)[label].update({name: 0})

    def usage(self, slot: str) -> Usage:
        """A new slot takes numbers as numbers if any other does."""
        if usage := self.slots.get(slot):
            return usage
        return Usage(are_strings=Counter(False for own in self.slots.values() if not own.is_string))

    def is_string(self, slot: Argument) -> bool:
        return self.usage(slot.name).is_string if slot.is_string is None else slot.is_string

    def choices(self) -> dict[str, list[str]]:
        return commonest_first(self.members)

    def inner_parts(self) -> dict[str, list[str]]:
        return commonest_first(self.parts)
