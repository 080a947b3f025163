"""Finds the JSON objects in what a language model wrote, whatever is around them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

# Only an object of ours starts so, and none of the forms inside one is taken for another.
START = re.compile(r'\{\s*"(?:sentence|logical_form|number|previous)"\s*:')
THOUGHTS = re.compile(r"<think>.*?(?:</think>|\Z)", re.DOTALL)


def refuse(constant: str) -> None:
    raise ValueError(constant)


def objects_in(reply: str) -> Iterator[dict[str, Any] | str]:
    """Each object, or the text of one that is malformed or cut off. Fences, prose, list markers
    and a wrapping array are passed over."""
    decoder, text, at = json.JSONDecoder(parse_constant=refuse), THOUGHTS.sub("", reply), 0
    while start := START.search(text, at):
        try:
            value, at = decoder.raw_decode(text, start.start())
            json.dumps(value, ensure_ascii=False, allow_nan=False).encode()  # no lone surrogate
            yield value
        except (ValueError, RecursionError):
            at = text.find("\n", start.end()) % (len(text) + 1)
            yield text[start.start() : at]
