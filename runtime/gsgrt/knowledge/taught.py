"""Joins the pairs that a language model wrote to the real ones."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gsgrt.base.files import PathLike, read_lines
from gsgrt.inputs.corpus import Example, as_tool_calls, read_pairs, refuse_path
from gsgrt.knowledge.json_schema import read_any_schema
from gsgrt.knowledge.python_tools import Tools
from gsgrt.knowledge.schema_wrappers import has_tools

Taught = PathLike | Iterable[PathLike | Example]
Lines = PathLike | Iterable[str]


def sentence_key(sentence: str) -> str:
    return "".join(filter(str.isalnum, sentence.casefold()))


def lines_of(given: Lines | None) -> list[str]:
    lines = read_lines(given) if isinstance(given, str | os.PathLike) else given or ()
    return list(filter(None, map(str.strip, lines)))


def is_empty(file: PathLike) -> bool:
    """As a log is at first, or a teacher's file."""
    return os.path.isfile(file) and not os.path.getsize(file)


def with_taught(
    examples: Sequence[Example],
    taught: Taught | None,
    off_topic: Lines | None,
    schema: Tools | None,
) -> tuple[list[Example], list[str]]:
    """The pairs, the real ones first, and the sentences that should get no answer.

    A teacher's null form marks such a sentence, and so does any other beside a schema.
    A real pair overrules a teacher's with the same sentence, which could otherwise give away its
    form when it is held out.
    """
    refuse_path(examples)
    items = [taught] if isinstance(taught, str | os.PathLike) else list(taught or ())
    more = [item for item in items if isinstance(item, Example)]
    files = [item for item in items if not isinstance(item, Example)]
    begun = [file for file in files if not is_empty(file)]
    more += read_pairs(begun if begun or examples else files)
    has_instances = any(example._as_calls for example in (*examples, *more))
    if has_instances and schema is not None and has_tools(read_any_schema(schema)):
        examples, more = as_tool_calls(examples), as_tool_calls(more)
    real = [example for example in examples if not example._is_taught]
    more = [*(e for e in examples if e._is_taught), *(replace(e, _is_taught=True) for e in more)]
    said = {sentence_key(example.sentence) for example in real} if more else ()
    pairs, lines = list[Example](), lines_of(off_topic)
    for example in (*real, *(e for e in more if sentence_key(e.sentence) not in said)):
        if example._is_null and (example._is_taught or schema is not None):
            lines.append(example.sentence)
        else:
            pairs.append(example)
    return pairs, lines
