"""Logs of chats with tools: OpenAI's messages and Responses items, Anthropic's blocks, and Gemini's
parts. A user's turn and the calls that answer it are a pair, with the earlier turns as its context.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from copy import copy
from enum import Enum, auto
from typing import Any, NamedTuple

from gsgrt.base.errors import GsgError, Place, error
from gsgrt.inputs.context import Context
from gsgrt.inputs.formats.frames import tidy
from gsgrt.inputs.formats.pairs import SENTENCE, Pair
from gsgrt.inputs.formats.tool_calls import (
    ANSWERS,
    CALLS,
    Fields,
    decoded,
    field,
    listed,
    plain_call,
)
from gsgrt.inputs.mentions import says, values_in
from gsgrt.inputs.rows import heading

REQUEST = (*SENTENCE, "prompt", "instruction", "user")
REQUEST_ALONE = tuple(
    name for name in REQUEST if name not in ("input", "instruction", "user", "text")
)
# The keys that hold messages, or more such keys, in the order of their turns.
ASKING = ("request", "body", "params", "messages", "contents", "input")
REPLYING = ("response", "completion", "output", "preferred_output", "choices", "candidates")
USERS, INSTRUCTORS, TOOLS = ("user", "human"), ("system", "developer"), ("tool", "function")
CALL_TYPES = ("tool_use", "mcp_tool_use", "function_call", "custom_tool_call", "mcp_call")
RESULT_ENDINGS = ("_result", "_output", "_call")  # the last, for the provider's built-in tools
RESULT_KEYS = ("functionresponse", "function response", "toolresult")
SILENT_TYPES = ("reasoning", "item_reference", "mcp_list_tools")


class Act(Enum):
    ASKS = auto()
    REPLIES = auto()
    CALLS = auto()
    RETURNS = auto()  # a tool gives its result


class Event(NamedTuple):
    act: Act
    place: Place
    content: Any = None  # a text, or a call as it was logged
    is_wrong: bool = False  # a weight of 0 says that it must not be learned


def is_message(value: Any) -> bool:
    """Or an item of the Responses API, which may have no role."""
    if not isinstance(value, dict):
        return False
    if "role" in value:
        return not value.keys().isdisjoint(("content", "parts", "tool_calls", "function_call"))
    kind = value.get("type")
    if kind in CALL_TYPES:
        return "name" in value
    is_result = isinstance(kind, str) and kind.endswith(("_call", "_call_output"))
    return is_result or (kind in SILENT_TYPES and not value.keys().isdisjoint(("id", "summary")))


def is_chat(value: Any) -> bool:
    if isinstance(value, list):
        return any(map(is_message, value))
    if not isinstance(value, dict):
        return False
    inner = (value.get(key) for key in (*ASKING, *REPLYING))
    return "messages" in value or any(is_message(part) or is_chat(part) for part in inner)


def has_response_items(fields: Fields) -> bool:
    """Whether "input" and "output" are a request and a response, though they look like a pair."""
    output = fields.get("output")
    items: list[Any] = list(filter(is_message, output if isinstance(output, list) else [output]))
    return any(item.get("role") == "assistant" or item.get("type") in CALL_TYPES for item in items)


def messages_in(value: Any, role: str, place: Place) -> Iterator[Fields]:
    """Those of a request, of a response, or of both. A bare text is said in this role."""
    if isinstance(value, str):
        yield {"role": role, "content": value}
    elif isinstance(value, list):
        if not all(isinstance(message, dict) for message in value):
            raise error("the messages must be an array of objects", place)
        yield from value
    elif is_message(value) or (isinstance(value, dict) and "role" in value):
        yield value
    elif isinstance(value, dict):
        for key in (*ASKING, *REPLYING, "message"):
            inner = value.get(key)
            if key == "messages":
                inner = listed(decoded(inner, "the messages", place), place)
            elif key in ("choices", "candidates") and isinstance(inner, list):
                first = inner[0] if inner and isinstance(inner[0], dict) else {}
                inner = first.get("message") or first.get("content")
            yield from messages_in(inner, "user" if key in ASKING else "assistant", place)


def block_event(block: Any, is_users: bool, place: Place) -> Event | None:
    """Images and the model's thoughts are no events."""
    block = {"text": block} if isinstance(block, str) else block
    if not isinstance(block, dict):
        raise error('a message\'s "content" must be a string, or an array of objects', place)
    kind = str(block.get("type"))
    if kind in CALL_TYPES or field(block, (*CALLS, "tooluse")):
        return Event(Act.CALLS, place, block)
    if kind.endswith(RESULT_ENDINGS) or field(block, RESULT_KEYS):
        return Event(Act.RETURNS, place)
    text = block.get("text")
    if isinstance(text, str) and tidy(text) and not block.get("thought"):
        return Event(Act.ASKS if is_users else Act.REPLIES, place, tidy(text))
    return None


def events_in(message: Fields, place: Place) -> list[Event]:
    role = str(message.get("role")).strip().lower()
    if role in INSTRUCTORS:
        return []
    if role in TOOLS:
        return [Event(Act.RETURNS, place)]
    is_item = "role" not in message and "type" in message
    content = message if is_item else field(message, ("content", "part"))
    blocks = content if isinstance(content, list) else [] if content is None else [content]
    events = list(filter(None, (block_event(block, role in USERS, place) for block in blocks)))
    if role in USERS and not events:
        events.append(Event(Act.ASKS, place, ""))
    events += (Event(Act.CALLS, place, call) for call in listed(field(message, CALLS), place))
    if message.get("type") == "mcp_call":  # which has its result with it
        events.append(Event(Act.RETURNS, place))
    if not isinstance(weight := message.get("weight"), int | float | None):
        raise error(f'"weight" must be the number 0 or 1, not {json.dumps(weight)[:40]}', place)
    return [event._replace(is_wrong=weight == 0) for event in events]


def logged_events(fields: Fields, place: Place) -> list[Event]:
    events = [
        e for message in messages_in(fields, "user", place) for e in events_in(message, place)
    ]
    if not any(event.act == Act.ASKS for event in events) and field(fields, REQUEST_ALONE):
        events[:0] = events_in({"role": "user", "content": field(fields, REQUEST_ALONE)}, place)
    return events + [Event(Act.CALLS, place, call) for call in listed(field(fields, CALLS), place)]


def flat_events(fields: Fields, place: Place) -> list[Event]:
    """Those of an object with one request, and its calls."""
    request = field(fields, REQUEST)
    calls = listed(field(fields, (*CALLS, heading(ANSWERS))), place)
    if calls and not isinstance(request, str | list):
        raise error('expected the request as a string, in "query"', place)
    asked = events_in({"role": "user", "content": request if calls else ""}, place)
    return [*asked, *(Event(Act.CALLS, place, call) for call in calls)]


def turns_in(events: list[Event]) -> Iterator[tuple[list[Event], list[Event]]]:
    """What a user said, which is nothing before the first turn, and all that came in reply."""
    asked, replies = list[Event](), list[Event]()
    for event in events:
        if event.act == Act.ASKS and replies:
            yield asked, replies
            asked, replies = [], []
        (asked if event.act == Act.ASKS else replies).append(event)
    yield asked, replies


def form_of_events(calls: list[Event]) -> str:
    plain = [plain_call(call.content, call.place) for call in calls]
    return json.dumps(plain if plain[1:] else plain[0], ensure_ascii=False)


class Dialogue:
    """What its turns so far leave to the next."""

    def __init__(self) -> None:
        self.previous, self.prompt = "", ""
        self.has_begun = False  # whether the user has spoken

    def context_of(self, form: str) -> Context | None:
        """An opening line that has nothing of the call is only a greeting."""
        context = Context()
        if self.previous:
            context["previous"] = self.previous
        if self.prompt and (self.has_begun or any(says(self.prompt, v) for v in values_in(form))):
            context["prompt"] = self.prompt
        return context or None

    def pair(self, asked: list[Event], replies: list[Event]) -> Pair | None:
        """Calls that come after a tool's result depend on it, and not on the user's words alone."""
        end = next((n for n, e in enumerate(replies) if e.act == Act.RETURNS), len(replies))
        calls = [e for e in replies[:end] if e.act == Act.CALLS and not e.is_wrong]
        sentence = " ".join(event.content for event in asked).strip()
        if not (calls and sentence):
            return None
        form = form_of_events(calls)
        return Pair(asked[0].place, sentence, form, context=self.context_of(form))

    def note(self, replies: list[Event]) -> None:
        """A call that is not to be learned was still made, and the user may go on from it."""
        self.prompt, latest, is_over = "", list[Event](), False
        for event in replies:
            if event.act == Act.REPLIES:
                self.prompt = f"{self.prompt} {event.content}".strip()
            elif event.act == Act.RETURNS:
                self.prompt, is_over = "", True
            else:
                latest, is_over = [event] if is_over else [*latest, event], False
        if latest:
            try:
                self.previous = form_of_events([e for e in latest if not e.is_wrong] or latest)
            except GsgError:  # it was cut short, or was marked as wrong for that
                self.previous = json.dumps([event.content for event in latest], ensure_ascii=False)

    def read(self, events: list[Event]) -> list[Pair]:
        pairs = []
        for asked, replies in turns_in(events):
            if pair := self.pair(asked, replies):
                pairs.append(pair)
            self.note(replies)
            self.has_begun |= bool(asked)
        return pairs


class ChatLog:
    """A request to the Responses API may name an earlier response, in place of repeating it."""

    def __init__(self) -> None:
        self.dialogues: dict[str, Dialogue] = {}

    def read(self, fields: Fields, place: Place) -> list[Pair]:
        request, response = (
            inner if isinstance(inner := fields.get(key), dict) else fields
            for key in ("request", "response")
        )
        earlier = request.get("previous_response_id") or response.get("previous_response_id")
        dialogue = copy(self.dialogues.get(str(earlier))) or Dialogue()
        pairs = dialogue.read(logged_events(fields, place))
        if isinstance(response.get("id"), str):
            self.dialogues[response["id"]] = dialogue
        return pairs
