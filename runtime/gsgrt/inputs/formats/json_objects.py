"""A file of JSON objects: pairs, chats, tool calls, MASSIVE's lines, or Snips' documents."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gsgrt.base import limits
from gsgrt.base.encodings import COLOUR
from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.context import read_context
from gsgrt.inputs.formats.chats import (
    REQUEST,
    ChatLog,
    Dialogue,
    Event,
    events_in,
    flat_events,
    has_response_items,
    is_chat,
    is_message,
)
from gsgrt.inputs.formats.frames import INTENT
from gsgrt.inputs.formats.massive import is_massive, read_massive, warn_of_partitions
from gsgrt.inputs.formats.pairs import BY_MODEL, SENTENCE, Item, Pair, and_more
from gsgrt.inputs.formats.slot_table import NUMBERING
from gsgrt.inputs.formats.snips import is_snips, read_snips
from gsgrt.inputs.formats.tool_calls import field, has_calls
from gsgrt.inputs.rows import Fit, Layout

BETWEEN_OBJECTS = re.compile(r"(?:[\s,\[\]]|(?:[#%]|//)[^\n]*)*+")


class Value(NamedTuple):
    value: object
    place: Place
    opens_array: bool


def json_values(text: str, file: str) -> Iterator[Value | GsgError]:
    """One object after another: on lines of their own, spread over lines, or in an array."""
    decoder, start, end, line = json.JSONDecoder(), 0, 0, 1
    while (gap := BETWEEN_OBJECTS.match(text, end)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        try:
            value, end = decoder.raw_decode(text, start)
            yield Value(value, Place(file, line, source=text[start:end]), "[" in gap[0])
        except (ValueError, RecursionError) as problem:
            cause = getattr(problem, "msg", limits.DEPTH.refusal("it"))
            end = text.find("\n{", start) % (len(text) + 1)
            # An object that is cut short is only found to be so in the next one.
            before = text[start:end].rstrip()[: getattr(problem, "pos", start) - start]
            yield error(f"not JSON: {cause}", Place(file, line + before.count("\n")))


def with_form(fields: dict[str, object]) -> dict[str, object]:
    """A line such as `{"text": "wait 5", "intent": "wait", "minutes": 5}` is its own form."""
    text = next((key for key in SENTENCE if key in fields), None)
    form = {key: own for key, own in fields.items() if key not in (text, "context", *BY_MODEL)}
    items = (item for own in form.values() for item in (own if isinstance(own, list) else [own]))
    is_flat = not any(isinstance(item, dict | list) for item in items)
    if not (text and is_flat and isinstance(form.get(INTENT), str)):
        return fields
    slots = {key: own for key, own in form.items() if key not in NUMBERING}
    return {text: fields[text], "logical_form": slots}


def plain_pair(value: object, place: Place, layout: Layout) -> Pair | GsgError:
    if isinstance(value, dict) and not layout.columns_in(value):
        value = with_form(value)
    if not (isinstance(value, dict) and (columns := layout.columns_in(value))):
        hint = 'or with "messages", or "query" and "tool_calls"; or Rasa, Snips or MASSIVE data'
        return error('expected an object with "sentence" and "logical_form"', place, hint)
    sentence, form = (list(value.values())[column] for column in columns)
    if not isinstance(sentence, str):
        return error("the sentence must be a string", place)
    sentence = COLOUR.sub("", sentence)  # which JSON escapes
    return Pair(place, sentence, form if isinstance(form, str) else json.dumps(form))


class ObjectReader:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.log = layout, ChatLog()
        self.uncalled: list[Place] = []
        self.partitions = Counter[str]()
        self.loose: list[Event] = []  # of a chat whose messages are the file's own objects

    def called(self, pairs: list[Pair], place: Place) -> list[Pair]:
        if not pairs:
            self.uncalled.append(place)
        return pairs

    def end_chat(self) -> list[Item]:
        events, self.loose = self.loose, []
        try:
            return [*self.called(Dialogue().read(events), events[0].place)] if events else []
        except GsgError as problem:
            return [problem]

    def read(self, value: object, place: Place) -> Iterable[Item]:
        plain = plain_pair(value, place, self.layout)
        if not isinstance(value, dict):
            return [plain]
        has_form = isinstance(plain, Pair) and self.layout.fit(plain.form) == Fit.TELLING
        if is_massive(value) and not has_form:
            self.partitions[str(value.get("partition"))] += 1
            return [read_massive(value, place)]
        if is_chat(value) and (not has_form or has_response_items(value)):
            return self.called(self.log.read(value, place), place)
        is_reply = is_message(value) and not field(value, REQUEST)
        if has_calls(value, has_form) and not is_reply:
            return self.called(Dialogue().read(flat_events(value, place)), place)
        if isinstance(plain, Pair):
            context = read_context(value.get("context"), place, False)
            return [plain._replace(context=context, is_taught=BY_MODEL.items() <= value.items())]
        message = value.get("message", value)  # a transcript may add its own keys around one
        if is_message(message):
            ended = self.end_chat() if message.get("role") == "system" else []
            self.loose += events_in(message, place)
            return ended
        return read_snips(place) if is_snips(value) else [plain]


def read_objects(text: str, file: str, layout: Layout) -> Iterator[Item]:
    reader = ObjectReader(layout)
    for found in json_values(text, file):
        try:
            if isinstance(found, GsgError):
                raise found
            if found.opens_array:
                yield from reader.end_chat()
            yield from reader.read(found.value, found.place)
        except GsgError as problem:
            yield problem
    yield from reader.end_chat()
    warn_of_partitions(reader.partitions, file)
    if uncalled := reader.uncalled:
        hint = "sentences that should get no answer can be given to --off-topic"
        message = "passed over this request, which has no tool call to learn"
        warn(message + and_more(uncalled), uncalled[0], hint)
