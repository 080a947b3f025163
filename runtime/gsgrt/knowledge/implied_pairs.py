"""Makes pairs for the tools and arguments that a schema has and no pair shows.

Such a pair says a tool by its name or description, and an argument by the word that comes before it
in other tools' pairs, or else by its name. Values come from arguments of the same name or type.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from gsgrt.inputs.context import SOME_DAY
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.mentions import words_in
from gsgrt.knowledge.schema_wrappers import schemas_by_tool

EACH, LONGEST_TEXT = 3, 3  # pairs for an argument; words of a value that another argument lends
# By a schema's `format`, or by the pattern in its description.
TIMES = {
    ("date-time", "YYYY-MM-DDTHH:MM:SS"): "2031-0{0}-2{0}T1{0}:30:00",
    ("", "YYYY-MM-DDTHH:MM"): "2031-0{0}-2{0}T1{0}:30",
    ("date", "YYYY-MM-DD"): "2031-0{0}-2{0}",
    ("time", "HH:MM:SS"): "1{0}:30:00",
    ("", "HH:MM"): "1{0}:30",
}

Call = tuple[Example, str, dict[str, Any]]


def spoken(name: str) -> str:
    return " ".join(words_in(name))


def calls_in(examples: Sequence[Example]) -> Iterator[Call]:
    for example in examples:
        with suppress(ValueError, LookupError, TypeError):
            form = json.loads(example.logical_form)
            for call in form if isinstance(form, list) else [form]:
                yield example, str(call["name"]), dict(call["arguments"])


def plain(schema: Any) -> dict[str, Any]:
    """Without the alternative that it is null."""
    if not isinstance(schema, dict):
        return {}
    options = [own for own in schema.get("anyOf", ()) if own != {"type": "null"}]
    merged = schema | (plain(options[0]) if options else {})
    types = merged.get("type")
    return merged | {"type": types[0]} if isinstance(types, list) and types else merged


class Implier:
    def __init__(self, calls: Sequence[Call]) -> None:
        self.values, self.markers = (
            defaultdict[str, list[Any]](list),
            defaultdict[str, list[str]](list),
        )
        self.texts: list[str] = []
        for example, _, arguments in calls:
            for key, value in arguments.items():
                self.values[key] += value if isinstance(value, list) else [value]
                before, text, _ = example.sentence.partition(str(value))
                self.markers[key] += before.split()[-1:] if text else []
                if text and isinstance(value, str) and len(words_in(text)) <= LONGEST_TEXT:
                    self.texts += [text] * text.replace(" ", "").isalpha()

    def options(self, key: str, schema: dict[str, Any]) -> list[Any]:
        kind, description = schema.get("type"), str(schema.get("description"))
        if "enum" in schema:
            return [value for value in schema["enum"] if isinstance(value, str | int | float)]
        if kind in ("integer", "number"):
            least = int(schema.get("minimum", 0))
            return [n for n in (least + 2, least + 5, least + 3) if n <= schema.get("maximum", n)]
        if kind != "string":
            return [True] * (kind == "boolean")
        for (name, pattern), text in TIMES.items():
            if schema.get("format") == name or pattern in description:
                return [text.format(number) for number in range(3, 3 + EACH)]
        alike = [value for value in self.values[key] if isinstance(value, str) and value]
        return list(dict.fromkeys(alike or self.texts[:: len(self.texts) // EACH + 1]))

    def said(self, key: str, schema: dict[str, Any], turn: int) -> tuple[str, Any] | None:
        """The words for one value of an argument, and that value."""
        is_list = schema.get("type") == "array"
        if not (options := self.options(key, plain(schema.get("items")) if is_list else schema)):
            return None
        value, markers = options[turn % len(options)], [*self.markers[key][: EACH - 1], spoken(key)]
        text = spoken(value) if "enum" in schema and isinstance(value, str) else value
        words = spoken(key) if value is True else f"{markers[turn % len(markers)]} {text}"
        return words, [value] if is_list else value

    def extended(self, call: Call, keys: dict[str, Any], turn: int) -> Iterator[Call]:
        example, tool, arguments = call
        sentence = example.sentence.rstrip(" .?!")
        for number, (key, schema) in enumerate(keys.items()):
            if not (said := self.said(key, plain(schema), turn + number)):
                return
            sentence, arguments = f"{sentence} {said[0]}", arguments | {key: said[1]}
        form = json.dumps({"name": tool, "arguments": arguments})
        context = {"now": (example.context or {}).get("now", SOME_DAY.isoformat())}
        yield Example(sentence, form, context=context), tool, arguments  # type: ignore[arg-type]


def implied_pairs(examples: Sequence[Example], schema: str) -> list[Example]:
    """Only for tools, and if any pairs are calls of them."""
    tools, calls = schemas_by_tool(json.loads(schema or "0")), list(calls_in(examples))
    implier, implied = Implier(calls), list[Call]()
    are_calls = not examples or any(name in tools for _, name, _ in calls)
    for tool, demands in tools.items() if are_calls else ():
        parameters = demands["properties"]["arguments"]
        properties, own = parameters.get("properties", {}), [c for c in calls if c[1] == tool]
        shown = {key for _, _, arguments in own for key in arguments}
        if not own:
            required = {key: properties.get(key) for key in parameters.get("required", ())}
            described = str(parameters.get("description", "")).partition(". ")[0] or spoken(tool)
            for turn, sentence in enumerate([spoken(tool), described] * 2):
                own += implier.extended((Example(sentence, ""), tool, {}), required, turn)
            implied, shown = implied + own, set(required)
        alone = (
            c for c in own if c[0].logical_form[0] == "{" and "previous" not in (c[0].context or {})
        )
        shortest = sorted(alone, key=lambda call: len(call[0].sentence))[:EACH]
        for key in (key for key in properties if key not in shown):
            for turn, call in enumerate(shortest):
                implied += implier.extended(call, {key: properties[key]}, turn)
    return [example for example, _, _ in implied]
