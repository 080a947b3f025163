"""A frame as the page edits it: an intent with slots, and with parts that have slots in turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from gsgdsl.web.views.slots import intent_of, label_and_values, unplaced, words_at
from gsgrt.base.errors import error
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term
from gsgrt.inputs.words import Words
from gsgrt.knowledge.frames import Frames
from gsgrt.parsing.writer import Placed

FIELDS = {"name": str, "value": str | None, "start": int, "end": int, "is_string": bool | None}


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
    """The `intent` of a part is its label: the key of an object, or the head of a bracket."""

    intent: str
    slots: list[Argument] = field(default_factory=list)
    parts: list[Call] = field(default_factory=list)

    def with_parts(self) -> Iterator[Call]:
        yield self
        for part in self.parts:
            yield from part.with_parts()

    @property
    def filled_parts(self) -> list[Call]:
        """The others wait for their first slot, and are no part of the form."""
        return [part for part in self.parts if any(own.slots for own in part.with_parts())]


def items_in(values: list[Placed]) -> list[Placed]:
    lists = (value.inside if value.term.kids[:1] == (BRACKETS,) else None for value in values)
    return [item for value, own in zip(values, lists, strict=True) for item in own or [value]]


def call_of(intent: str, members: list[Placed], text: Words | None = None) -> Call:
    """It leaves out what it cannot say, such as a value with no label."""
    call = Call(intent)
    for label, values in (label_and_values(own) for own in members if own.term.kids):
        if any(own.term.kids[:1] not in ((), (BRACES,), (BRACKETS,)) for own in values):
            call.parts.append(call_of(label.text, values, text))
            continue
        for span, term, inside in items_in(values):
            if term.kids[:1] == (BRACES,):
                call.parts.append(call_of(label.text, inside, text))
            elif not inside:
                value, said = term.kids[0].text if term.kids else term.text, words_at(text, span)
                call.slots.append(Argument(label.text, value, *said, term.kind == Kind.STRING))
    return call


def unplaced_call(frames: Frames, frame: Term) -> Call:
    return call_of(intent_of(frames, frame), list(map(unplaced, frames.members(frame))))


def read_calls(given: Any, words: int) -> list[Call]:
    def read(call: Any) -> Call:
        slots = [Argument(**{k: own[k] for k in FIELDS if k in own}) for own in call["slots"]]
        return Call(call["intent"], slots, list(map(read, call.get("parts", ()))))

    try:
        calls = list(map(read, given))
        every = [own for call in calls for own in call.with_parts()]
        slots = [slot for call in every for slot in call.slots]
        are_sound = all(
            isinstance(vars(s)[key], kind) for s in slots for key, kind in FIELDS.items()
        )
        are_sound &= all(isinstance(call.intent, str) for call in every)
        if calls and are_sound and all(0 <= slot.start <= slot.end <= words for slot in slots):
            return calls
    except (TypeError, LookupError, RecursionError):
        pass
    raise error('"calls" must be a list of intents, each with slots that fit the sentence')
