"""A file of JSON objects: pairs, tool calls, or Snips' documents."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from gsgrt.base import limits
from gsgrt.base.encodings import COLOUR
from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.formats.pairs import Item, Pair
from gsgrt.inputs.formats.snips import is_snips, read_snips
from gsgrt.inputs.formats.tool_calls import has_calls, read_calls
from gsgrt.inputs.rows import Fit, Layout

BETWEEN_OBJECTS = re.compile(r"(?:[\s,\[\]]|(?:[#%]|//)[^\n]*)*+")


def json_values(text: str, file: str) -> Iterator[tuple[object, Place] | GsgError]:
    """One object after another: on lines of their own, spread over lines, or in an array."""
    decoder, start, end, line = json.JSONDecoder(), 0, 0, 1
    while (gap := BETWEEN_OBJECTS.match(text, end)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        try:
            value, end = decoder.raw_decode(text, start)
            yield value, Place(file, line, source=text[start:end])
        except (ValueError, RecursionError) as problem:
            cause = getattr(problem, "msg", limits.DEPTH.refusal("it"))
            end = text.find("\n{", start) % (len(text) + 1)
            # An object that is cut short is only found to be so in the next one.
            before = text[start:end].rstrip()[: getattr(problem, "pos", start) - start]
            yield error(f"not JSON: {cause}", Place(file, line + before.count("\n")))


def plain_pair(value: object, place: Place, layout: Layout) -> Pair | GsgError:
    if not (isinstance(value, dict) and (columns := layout.columns_in(value))):
        hint = 'or one with "messages", or with "query" and "tool_calls", or a file of Snips'
        return error('expected an object with "sentence" and "logical_form"', place, hint)
    sentence, form = (list(value.values())[column] for column in columns)
    if not isinstance(sentence, str):
        return error("the sentence must be a string", place)
    sentence = COLOUR.sub("", sentence)  # which JSON escapes
    return Pair(place, sentence, form if isinstance(form, str) else json.dumps(form))


def read_objects(text: str, file: str, layout: Layout) -> Iterator[Item]:
    uncalled = []
    for found in json_values(text, file):
        if isinstance(found, GsgError):
            yield found
            continue
        value, place = found
        plain = plain_pair(value, place, layout)
        try:
            if not isinstance(value, dict):
                yield plain
            elif has_calls(
                value, isinstance(plain, Pair) and layout.fit(plain.form) == Fit.TELLING
            ):
                yield from (pairs := read_calls(value, place))
                uncalled += [place] * (not pairs)
            elif isinstance(plain, GsgError) and is_snips(value):
                yield from read_snips(place)
            else:
                yield plain
        except GsgError as problem:
            yield problem
    if uncalled:
        others = f", and {len(uncalled) - 1} more like it" if uncalled[1:] else ""
        hint = "sentences that should get no answer can be given to --off-topic"
        warn(f"passed over this request, which has no tool call{others}", uncalled[0], hint)
