"""Turns the calls that the page edits into the text of a form."""

from __future__ import annotations

import json
from collections import defaultdict
from contextlib import suppress
from typing import Any, Protocol

from gsgdsl.web.labelling.calls import Argument, Call
from gsgdsl.web.labelling.catalogue import Catalogue
from gsgrt.forms.notations.json_values import NUMBER
from gsgrt.forms.notations.top import INTENT, SLOT, escaped
from gsgrt.forms.terms import Kind, Term, apply, name
from gsgrt.inputs.words import Words
from gsgrt.knowledge.frames import EQUALS
from gsgrt.model import Model


class Spelling(Protocol):
    has_intents: bool
    has_lists: bool  # of calls
    has_parts: bool

    def write(self, calls: list[Call], text: Words) -> str: ...


class JsonSpelling:
    has_lists = has_parts = True

    def __init__(self, catalogue: Catalogue, are_lists: bool) -> None:
        assert catalogue.frames
        self.catalogue, self.are_lists = catalogue, are_lists
        self.selector, self.container = catalogue.frames.selector, catalogue.frames.container
        self.has_intents = bool(self.selector)

    def value_of(self, slot: Argument) -> Any:
        if not self.catalogue.is_string(slot):
            with suppress(ValueError):
                return json.loads(slot.value or "")
        return slot.value

    def fields(self, call: Call) -> dict[str, Any]:
        values, fields = defaultdict[str, list[Any]](list), dict[str, Any]()
        for slot in call.slots:
            values[slot.name].append(self.value_of(slot))
        for part in call.filled_parts:
            values[part.intent].append(self.fields(part))
        for key, own in values.items():
            said = [value for value in own if value not in (None, [])]
            is_array = said[1:] or (said and self.catalogue.usage(key).is_array)
            fields[key] = said if is_array else (said or own)[0]
        return fields

    def frame(self, call: Call) -> dict[str, Any]:
        naming, fields = {self.selector: call.intent} if self.selector else {}, self.fields(call)
        return naming | ({self.container: fields} if self.container else fields)

    def write(self, calls: list[Call], text: Words) -> str:
        frames = list(map(self.frame, calls))
        return json.dumps(frames if frames[1:] or self.are_lists else frames[0], ensure_ascii=False)


class TermSpelling:
    """For `(ORDER (DRINK (SIZE large)))`, `order(drink(size(large)))` and `play(artist="Ada")`."""

    has_intents, has_lists, has_parts = True, False, True

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.has_equals = catalogue, EQUALS.text in catalogue.heads

    def member(self, slot: Argument) -> Term:
        text = slot.value or ""
        atom = Term(Kind.NUMBER, text) if NUMBER.fullmatch(text) else name("_".join(text.split()))
        atom = Term(Kind.STRING, text) if self.catalogue.is_string(slot) else atom
        label = name(slot.name)
        return apply(EQUALS, label, atom) if self.has_equals else apply(label, atom)

    def term(self, call: Call) -> Term:
        members = (*map(self.member, call.slots), *map(self.term, call.filled_parts))
        return apply(name(call.intent), *members)

    def write(self, calls: list[Call], text: Words) -> str:
        return self.catalogue.notation.write(self.term(calls[0]))


class TopSpelling:
    """Only for one intent whose slots hold words."""

    has_intents, has_lists, has_parts = True, False, False

    def __init__(self, has_outside_words: bool) -> None:
        self.has_outside_words = has_outside_words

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
    if notation == "top":
        return TopSpelling(model._parser.writer.with_outside_words)
    return TermSpelling(catalogue) if notation else None
