"""JSON whose objects know their lines, and check the kinds of their values."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any, TypeVar

from gsgrt.base import limits
from gsgrt.base.errors import Place, error
from gsgrt.inputs.formats.frames import tidy

T = TypeVar("T")
STRUCTURE = re.compile(r'"(?:[^"\\]|\\.)*+"|[{}\n]')
KINDS: dict[type, str] = {
    dict: "an object",
    list: "an array",
    str: "a string",
    int: "a whole number",
}


class Located(dict[str, Any]):
    """A JSON object that knows its line."""

    place = Place()

    def take(self, key: str, kind: type[T], default: T | None = None) -> T:
        if not isinstance(value := default if self.get(key) is None else self[key], kind):
            raise error(f'expected "{key}" with {KINDS[kind]}', self.place)
        return value

    def part(self, key: str) -> Located:
        return self[key] if self.take(key, dict, {}) else Located()

    def parts(self, key: str, default: list[Any] | None = None) -> list[Located]:
        if not all(isinstance(part, dict) for part in self.take(key, list, default)):
            raise error(f'"{key}" must be an array of objects', self.place)
        return self.get(key) or []

    def phrases(self, key: str) -> list[str]:
        texts = self.take(key, list, [])
        if not all(isinstance(text, str) for text in texts):
            raise error(f'"{key}" must be an array of strings', self.place)
        return list(filter(None, map(tidy, texts)))


def object_lines(text: str, line: int) -> Iterator[int]:
    """The first line of each object, in the order in which they end."""
    opened = []
    for token in STRUCTURE.findall(text):
        line += token == "\n"
        if token == "{":
            opened.append(line)
        elif token == "}":
            yield opened.pop()


def read_located(place: Place) -> Located:
    lines = object_lines(place.source, place.line)

    def locate(fields: dict[str, Any]) -> Located:
        found = Located(fields)
        found.place = Place(place.file, next(lines))
        return found

    try:
        document: Located = json.loads(place.source, object_hook=locate)
    except (ValueError, RecursionError) as problem:
        cause = getattr(problem, "msg", limits.DEPTH.refusal("it"))
        line = place.line + getattr(problem, "lineno", 1) - 1
        raise error(f"not JSON: {cause}", Place(place.file, line)) from None
    return document
