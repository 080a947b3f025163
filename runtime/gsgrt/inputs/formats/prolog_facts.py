"""Pairs as Prolog facts: `parse([word, ...], Form).`"""

from __future__ import annotations

import re
from collections.abc import Iterator

from gsgrt.base.errors import error
from gsgrt.forms.notations.operators import QUOTED, unquote
from gsgrt.inputs.cells import is_comment, records
from gsgrt.inputs.formats.pairs import Item, Pair
from gsgrt.inputs.prolog_text import without_comments

FACT = re.compile(rf"\s*parse\(\s*\[((?:{QUOTED}|[^\]'])*+)\]\s*,(.*)\)\s*\.\s*", re.DOTALL)


def fact_words(items: str) -> str:
    words = re.findall(rf"{QUOTED}|[^,\s]+", items)
    return " ".join(unquote(word) if word[0] == "'" else word for word in words)


def read_facts(lines: list[str], file: str) -> Iterator[Item]:
    for record in records(without_comments(lines, file), file, ""):
        if fact := FACT.fullmatch(record.place.source):
            yield Pair(record.place, fact_words(fact[1]), fact[2].strip())
        elif not is_comment(record.place.source):
            yield error("expected parse([word, ...], Form).", record.place)
