"""Writes completions, their streams and errors in OpenAI's shapes."""

from __future__ import annotations

import json
import secrets
import time
from typing import Any

from gsgrt.base.strict_json import to_json
from gsgrt.inputs.formats.tool_calls import Fields

NAME = "gsgdsl"  # the `model` of an answer of ours
DECLINED = "I cannot answer that:"
EVENTS = "text/event-stream"
NO_TOKENS = {"prompt_tokens": 0, "completion_tokens": 0, "total_tokens": 0}
MODELS = {
    "object": "list",
    "data": [{"id": NAME, "object": "model", "created": 0, "owned_by": NAME}],
}


def error_body(status: int, message: str) -> str:
    kind = "invalid_request_error" if status < 500 else "server_error"
    return to_json({"error": {"message": message, "type": kind, "param": None, "code": None}})


def calling(calls: list[Fields]) -> Fields:
    wrapped = [
        {
            "id": f"call_{secrets.token_hex(12)}",
            "type": "function",
            "function": call | {"arguments": json.dumps(call["arguments"], ensure_ascii=False)},
        }
        for call in calls
    ]
    return {"role": "assistant", "content": None, "tool_calls": wrapped}


def declining(reason: str, missing: tuple[str, ...]) -> Fields:
    wanted = " and the ".join(name.replace("_", " ") for name in missing)
    text = f"Please give the {wanted}." if missing else f"{DECLINED} {reason}."
    return {"role": "assistant", "content": text}


def envelope(kind: str, confidence: float | None) -> Fields:
    identity = {"id": f"chatcmpl-{secrets.token_hex(12)}", "created": int(time.time())}
    return {**identity, "object": kind, "model": NAME, "confidence": confidence}


def choice(finish_reason: str | None, **content: Any) -> list[Fields]:
    return [{"index": 0, **content, "logprobs": None, "finish_reason": finish_reason}]


def ending_of(message: Fields) -> str:
    return "tool_calls" if "tool_calls" in message else "stop"


def completion(message: Fields, confidence: float | None) -> str:
    choices = choice(ending_of(message), message=message)
    return to_json(
        envelope("chat.completion", confidence) | {"choices": choices, "usage": NO_TOKENS}
    )


def stream(message: Fields, confidence: float | None, with_usage: bool) -> str:
    """All of its events, since the answer is there at once."""
    deltas = [{"role": "assistant", "content": message["content"]}]
    deltas += (
        {"tool_calls": [{"index": index, **call}]}
        for index, call in enumerate(message.get("tool_calls", ()))
    )
    chunks: list[Fields] = [{"choices": choice(None, delta=delta)} for delta in deltas]
    chunks.append({"choices": choice(ending_of(message), delta={})})
    if with_usage:
        chunks.append({"choices": [], "usage": NO_TOKENS})
    shared = envelope("chat.completion.chunk", confidence)
    events = [*(to_json(shared | chunk) for chunk in chunks), "[DONE]"]
    return "".join(f"data: {event}\n\n" for event in events)
