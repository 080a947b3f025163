"""Checks a request for a chat completion, and reads its messages as a log of chats is read."""

from __future__ import annotations

from typing import Any, NamedTuple

from gsgdsl.web.chat.replies import DECLINED
from gsgrt.base.errors import NOWHERE, error
from gsgrt.inputs.context import Context, read_context
from gsgrt.inputs.formats.chats import Act, Dialogue, events_in, turns_in
from gsgrt.inputs.formats.tool_calls import Fields

RECENT = 24  # messages. Earlier ones give no context.
MOST_UNCALLED = 3  # turns that got only words in reply, over which a call may be built up
MODES = ("auto", "required", "none")


class Turn(NamedTuple):
    sentence: str
    prompt: str  # what the assistant had last said


class Chat(NamedTuple):
    turns: list[Turn]  # the user's, since the latest calls. The last is to be answered.
    called: str  # those calls, as a form
    context: Context  # the request's own
    tools: dict[str, Fields]  # those that may be called, by name. With none, any may.
    must_call: bool
    may_call_several: bool
    obstacle: str  # why only a language model could answer, whatever the sentence says


def optional(request: Fields, name: str, kind: type, default: Any) -> Any:
    if (value := request.get(name)) is None:
        return default
    if type(value) is not kind:
        kinds = {int: "a whole number", bool: "true or false", list: "an array", dict: "an object"}
        raise error(f'"{name}" must be {kinds[kind]}')
    return value


def definition_of(tool: Any) -> Fields:
    """A tool that is built into a provider has only its type for a name."""
    if not (isinstance(tool, dict) and isinstance(kind := tool.get("type", "function"), str)):
        raise error('each tool must be an object with a "type"')
    inner = tool.get(kind)
    if isinstance(inner, dict) and isinstance(inner.get("name"), str):
        return inner
    if kind == "function":
        raise error('a tool of the type "function" must have a "function", with a "name"')
    return {"name": kind}


def allowed_tools(request: Fields) -> tuple[dict[str, Fields], str]:
    """With one of the `MODES`, or "named" for exactly one call."""
    tools = {definition_of(tool)["name"]: tool for tool in optional(request, "tools", list, [])}
    if (choice := request.get("tool_choice") or "auto") in MODES:
        return {} if choice == "none" else tools, choice
    if not isinstance(choice, dict):
        raise error('"tool_choice" must be "auto", "required", "none" or an object')
    chosen, mode = [choice], "named"
    if choice.get("type") == "allowed_tools":
        allowed = optional(choice, "allowed_tools", dict, {})
        chosen = optional(allowed, "tools", list, [])
        mode = "required" if allowed.get("mode") == "required" else "auto"
    names = [definition_of(tool)["name"] for tool in chosen]
    for name in (name for name in names if name not in tools):
        raise error(f'"tool_choice" names {name}, which is not among the "tools"')
    return {name: tools[name] for name in names}, mode


def since_latest_calls(messages: list[Fields]) -> list[Fields]:
    first = max(len(messages) - RECENT, 0)
    calling = (n for n in reversed(range(first, len(messages))) if messages[n].get("tool_calls"))
    start = next(calling, first)
    while start > first and messages[start - 1]["role"] == "assistant":
        start -= 1
    return messages[start:]


def latest_turns(messages: list[Fields]) -> tuple[list[Turn], str]:
    """No turns, if the user was not the last to speak. What we declined leaves no trace."""
    events = [event for message in messages for event in events_in(message, NOWHERE)]
    dialogue, turns = Dialogue(), list[Turn]()
    for asked, replies in turns_in(events):
        turn = Turn(" ".join(event.content for event in asked).strip(), dialogue.prompt)
        if not replies:
            return [*turns, turn] if asked else [], dialogue.previous
        kept = [e for e in replies if not (e.act == Act.REPLIES and e.content.startswith(DECLINED))]
        if not kept:
            continue
        dialogue.note(kept)
        if any(event.act == Act.CALLS for event in kept):
            turns = []
        elif asked:
            turns.append(turn)
    return [], dialogue.previous


def has_only_text(messages: list[Fields]) -> bool:
    """In the user's last turn."""
    for message in reversed(messages):
        if message["role"] == "assistant":
            break
        parts = content if isinstance(content := message.get("content"), list) else []
        if any(isinstance(part, dict) and part.get("type", "text") != "text" for part in parts):
            return False
    return True


def read_chat(request: Fields, has_fallback: bool) -> Chat:
    """A request that says nothing of tools is for the fallback, or else for any of the model's."""
    if not (messages := optional(request, "messages", list, [])):
        raise error('"messages" must have at least one message')
    for number, message in enumerate(messages):
        if not (isinstance(message, dict) and isinstance(message.get("role"), str)):
            raise error(f'messages[{number}] must be an object with a "role"')
    tools, mode = allowed_tools(request)
    turns, called = latest_turns(since_latest_calls(messages))
    if len(turns) > MOST_UNCALLED + 1:
        turns, called = turns[-MOST_UNCALLED - 1 :], ""
    is_open = not has_fallback and request.get("tools") is None and mode != "none"
    obstacles = {
        "the last message is not the user's, and I only turn requests into tool calls": not turns,
        "the request allows no tool to be called": not (tools or is_open),
        "the message has more than text": not has_only_text(messages),
        "the request asks for several choices": optional(request, "n", int, 1) != 1,
        "the request asks for log probabilities": request.get("logprobs"),
        "the request asks for audio": request.get("audio"),
    }
    return Chat(
        turns,
        called,
        read_context(request.get("context")) or {},
        tools,
        must_call=mode != "auto",
        may_call_several=optional(request, "parallel_tool_calls", bool, True) and mode != "named",
        obstacle=next((obstacle for obstacle, holds in obstacles.items() if holds), ""),
    )
