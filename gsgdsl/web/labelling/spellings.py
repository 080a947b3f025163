"""Turns the text of a form into calls that the page can edit, and calls into text."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

from gsgdsl.web.labelling.catalogue import Catalogue
from gsgrt.forms.notations.top import INTENT, SLOT, escaped
from gsgrt.forms.terms import Term
from gsgrt.inputs.words import Words
from gsgrt.model import Model


@dataclass
class Argument:
    """`start` and `end` count words. Unless `is_string` is known, the slot's other uses decide."""

    name: str
    value: str | None = None  # None until it is worked out from the words
    start: int = 0
    end: int = 0
    is_string: bool | None = None


@dataclass
class Call:
    intent: str
    slots: list[Argument]


class Spelling(Protocol):
    has_intents: bool
    has_lists: bool  # of calls

    def read(self, written: str, form: Term) -> list[Call] | None:
        """Nothing if calls cannot say the form."""

    def write(self, calls: list[Call], text: Words) -> str: ...


class JsonSpelling:
    has_lists = True

    def __init__(self, catalogue: Catalogue, are_lists: bool) -> None:
        assert catalogue.frames
        self.catalogue, self.are_lists = catalogue, are_lists
        self.selector, self.container = catalogue.frames.selector, catalogue.frames.container
        self.has_intents = bool(self.selector)

    def arguments(self, fields: dict[str, Any]) -> Iterator[Argument]:
        for name, value in fields.items():
            for item in value if isinstance(value, list) and value else [value]:
                is_string = isinstance(item, str)
                text = item if is_string else json.dumps(item, ensure_ascii=False)
                yield Argument(name, text, is_string=is_string)

    def read(self, written: str, form: Term) -> list[Call] | None:
        calls, whole = [], json.loads(written)
        for frame in whole if isinstance(whole, list) else [whole]:
            if not isinstance(frame, dict):
                return None
            intent = frame.pop(self.selector, "")
            fields = frame.pop(self.container, {}) if self.container else frame
            if not (isinstance(intent, str) and isinstance(fields, dict)):
                return None
            if self.container and frame:
                return None
            calls.append(Call(intent, list(self.arguments(fields))))
        return calls or None

    def value_of(self, slot: Argument) -> Any:
        is_string = slot.is_string
        if not (self.catalogue.usage(slot.name).is_string if is_string is None else is_string):
            with suppress(ValueError):
                return json.loads(slot.value or "")
        return slot.value

    def frame(self, call: Call) -> dict[str, Any]:
        values, fields = defaultdict[str, list[Any]](list), dict[str, Any]()
        for slot in call.slots:
            values[slot.name].append(self.value_of(slot))
        for name, own in values.items():
            said = [value for value in own if value not in (None, [])]
            is_array = said[1:] or (said and self.catalogue.usage(name).is_array)
            fields[name] = said if is_array else (said or own)[0]
        naming = {self.selector: call.intent} if self.selector else {}
        return naming | ({self.container: fields} if self.container else fields)

    def write(self, calls: list[Call], text: Words) -> str:
        frames = list(map(self.frame, calls))
        return json.dumps(frames if frames[1:] or self.are_lists else frames[0], ensure_ascii=False)


class TopSpelling:
    """Only for one intent whose slots hold words."""

    has_intents, has_lists = True, False

    def __init__(self, has_outside_words: bool) -> None:
        self.has_outside_words = has_outside_words

    def read(self, written: str, form: Term) -> list[Call] | None:
        slots = form.kids[1:]
        if not form.kids or not all(len(s.kids) == 2 and s.kids[1].is_atom for s in slots):
            return None
        return [Call(form.kids[0].text, [Argument(s.kids[0].text, s.kids[1].text) for s in slots])]

    def write(self, calls: list[Call], text: Words) -> str:
        call, position = calls[0], 0
        tokens = ["[" + INTENT + call.intent.removeprefix(INTENT)]
        for slot in call.slots:
            if slot.start < slot.end:
                tokens += escaped(
                    text.text[position : text.spans[slot.start][0]] * self.has_outside_words
                )
                position = text.spans[slot.end - 1][1]
            tokens += ["[" + SLOT + slot.name.removeprefix(SLOT), *escaped(slot.value or ""), "]"]
        return " ".join([*tokens, *escaped(text.text[position:] * self.has_outside_words), "]"])


def spelling_of(model: Model, catalogue: Catalogue) -> Spelling | None:
    """Nothing if the forms have to be typed."""
    notation = model._tables.notation.spec.name if catalogue.frames else ""
    if notation == "json":
        are_lists = all(e.logical_form.startswith("[") for e in model._learned.examples)
        return JsonSpelling(catalogue, are_lists)
    return TopSpelling(model._parser.writer.with_outside_words) if notation == "top" else None
