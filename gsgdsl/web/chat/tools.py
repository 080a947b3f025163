"""Holds the model's forms against the tools that a request offers."""

from __future__ import annotations

import json
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from gsgdsl.web.chat.requests import definition_of
from gsgrt.inputs.formats.tool_calls import Fields
from gsgrt.inputs.mentions import leaves, says, words_in
from gsgrt.knowledge.json_schema import JsonSchema, plain_schema

KEPT_TOOLS = 256
OPEN_ENDED = ("additionalProperties", "patternProperties", "allOf", "anyOf", "oneOf", "$ref")


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Shape(NamedTuple):
    """How a model's JSON frames spell a call."""

    selector: str  # the key of the tool's name
    container: str  # the key of the arguments. With none, they stand beside the name.

    def calls_in(self, form: str) -> list[Fields]:
        """Empty if any part of it is no call."""
        calls = []
        for frame in listed(json.loads(form)):
            name = frame.pop(self.selector, None) if isinstance(frame, dict) else None
            arguments = frame.get(self.container, {}) if name and self.container else frame
            if not (isinstance(name, str) and isinstance(arguments, dict)):
                return []
            calls.append({"name": name, "arguments": arguments})
        return calls

    def form_of(self, calls: list[Fields]) -> Any:
        frames = [
            {self.selector: call["name"]}
            | ({self.container: call["arguments"]} if self.container else call["arguments"])
            for call in calls
        ]
        return frames if frames[1:] else frames[0]


PLAIN = Shape("name", "arguments")


@lru_cache(KEPT_TOOLS)
def schema_of_tool(tool: str) -> JsonSchema:
    return JsonSchema(json.dumps(plain_schema([json.loads(tool)], "")))


def fitted(call: Fields, tool: Fields) -> tuple[Fields, str, tuple[str, ...]]:
    """The call, with any fault and what it lacks. A strict tool wants null for what is not said."""
    if tool.get("type", "function") != "function":
        return call, "it is no function", ()
    definition, schema = definition_of(tool), schema_of_tool(json.dumps(tool))
    parameters = definition.get("parameters") or {}
    if "properties" in parameters and parameters.keys().isdisjoint(OPEN_ENDED):
        for name in (name for name in call["arguments"] if name not in parameters["properties"]):
            return call, f"it has no parameter {name}", ()
    fault, missing = schema.verdict(json.dumps(call), None)
    for name in missing if definition.get("strict") and not fault else ():
        filled = call | {"arguments": call["arguments"] | {name: None}}
        new_fault, still_missing = schema.verdict(json.dumps(filled), None)
        if not new_fault and name not in still_missing:
            call, missing = filled, still_missing
    return call, fault, missing


@lru_cache(KEPT_TOOLS)
def words_of(text: str) -> frozenset[str]:
    return frozenset(words_in(text))


def is_suggested(
    sentence: str, rival: Fields, chosen: Iterable[Fields], stopwords: Container[str]
) -> bool:
    """Whether the sentence says the rival's whole name, or a word of its name or description that
    the definitions of the chosen tools lack."""
    definition, said = definition_of(rival), words_in(sentence)
    name, shared = words_of(definition["name"]), words_of(" ".join(leaves(list(chosen))))
    described = name | words_of(str(definition.get("description") or ""))
    telling = " ".join(word for word in described - shared if word not in stopwords)
    content = [word for word in said if word not in stopwords and not word.isdigit()]
    return (
        name.issubset(said)
        or any(says(telling, word) for word in content if word not in shared)
        or any(says(sentence, word) for word in telling.split() if not word.isdigit())
    )
