"""Keeps a language model's answers as pairs, in JSON Lines that `train` reads."""

from __future__ import annotations

import json
import os
import re
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path

from gsgdsl.web.chat.deciding import Decision
from gsgdsl.web.chat.requests import Chat
from gsgrt.base.errors import NOWHERE, GsgError, Place, error
from gsgrt.base.files import unwritable
from gsgrt.inputs.formats.tool_calls import Fields, plain_call

FINISHED = ("stop", "tool_calls")  # and not cut off or filtered
DATA = re.compile(rb"^data: ?(\{.*)", re.MULTILINE)


def streamed_choice(body: bytes) -> Fields:
    """The choice that the events add up to."""
    calls = defaultdict[int, dict[str, str]](lambda: {"name": "", "arguments": ""})
    ending, text = None, ""
    for event in map(json.loads, DATA.findall(body)):
        for choice in event["choices"]:  # which an error lacks
            ending, delta = choice.get("finish_reason") or ending, choice.get("delta") or {}
            text += delta.get("content") or ""
            for position, part in enumerate(delta.get("tool_calls") or ()):
                call = calls[part.get("index", position)]
                for key in call:
                    call[key] += part.get("function", {}).get(key) or ""
    return {"finish_reason": ending, "message": {"content": text, "tool_calls": [*calls.values()]}}


def calls_in(body: bytes) -> list[Fields] | None:
    """Empty for an answer in words, and None for one that is unfinished or cannot be read."""
    try:
        is_whole = body.lstrip().startswith(b"{")
        choice = json.loads(body)["choices"][0] if is_whole else streamed_choice(body)
        calls = [plain_call(call, NOWHERE) for call in choice["message"].get("tool_calls") or ()]
        json.dumps(calls, allow_nan=False, ensure_ascii=False).encode()
        has_answer = calls or choice["message"].get("content")
        return calls if has_answer and choice["finish_reason"] in FINISHED else None
    except (GsgError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def pair_of(chat: Chat, decision: Decision, body: bytes) -> Fields | None:
    """Words in reply to what we read as a call are likely a question, and teach nothing."""
    calls = calls_in(body)
    if calls is None or not decision.shape or any(c["name"] not in chat.tools for c in calls):
        return None
    if not calls and (chat.must_call or not decision.may_be_off_topic):
        return None
    return {
        "sentence": chat.turns[-1].sentence,
        "logical_form": decision.shape.form_of(calls) if calls else None,
        "context": decision.context,
        "labelled_by": "model",
    }


class PairLog:
    """The file is opened for each pair, so it may be moved away at any time."""

    def __init__(self, path: Path) -> None:
        self.path, self.is_failing = path, False
        try:
            if path.is_file():
                with path.open("rb") as file:
                    if file.read(1) not in b"{#\n\r\xef":
                        hint = "name a new file, or an earlier log"
                        raise error("this is not a file of JSON Lines", Place(str(path)), hint)
            self.append(b"")
        except OSError as problem:
            raise unwritable(path, problem) from None

    def append(self, line: bytes) -> None:
        with open(self.path, "a+b", 0, opener=partial(os.open, mode=0o600)) as file:
            size = os.fstat(file.fileno()).st_size
            is_unended = size and os.pread(file.fileno(), 1, size - 1) != b"\n"
            file.write(b"\n" + line if is_unended else line)

    def note(self, chat: Chat, decision: Decision, keys: list[bytes], body: bytes) -> None:
        """A log that cannot be written costs the client nothing."""
        if not (pair := pair_of(chat, decision, body)):
            return
        line = json.dumps(pair, ensure_ascii=False).encode(errors="replace") + b"\n"
        if any(key in line for key in keys):
            return
        try:
            self.append(line)
            self.is_failing = False
        except OSError as problem:
            if not self.is_failing:
                print(unwritable(self.path, problem), file=sys.stderr)
            self.is_failing = True
