"""Writes an intent and its slots as JSON: `{"intent": "Play", "artist": ["Abba", "Yes"]}`."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence

from gsgrt.base.encodings import COLOUR
from gsgrt.base.errors import Place, error
from gsgrt.inputs.formats.pairs import Mark, Pair

INTENT = "intent"

# A stretch of a sentence, with the slot and the value of each mark on it. No value means its text.
Piece = tuple[str, Sequence[tuple[str, str]]]


def evened(text: str) -> str:
    """JSON's escapes hide colour codes and loose accents from the reader of lines.

    YAML's escapes can spell an emoji as its two halves.
    """
    if not text.isascii():
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
    return re.sub(r"\s+", " ", unicodedata.normalize("NFC", COLOUR.sub("", text)))


def tidy(text: str) -> str:
    return evened(text).strip()


def frame(intent: str, slots: Iterable[tuple[str, str]], place: Place) -> str:
    values = {INTENT: [intent]} if intent else {}
    for slot, value in slots:
        if slot == INTENT:
            raise error(f'a slot cannot be named "{INTENT}"', place, "rename it")
        values.setdefault(slot, []).append(value)
    fields = {key: own if own[1:] else own[0] for key, own in values.items()}
    return json.dumps(fields, ensure_ascii=False)


def marked_pair(intent: str, pieces: Iterable[Piece], place: Place) -> Pair:
    """A run of white space becomes one space, and no mark has any at its ends."""
    sentence, marks = "", []
    for typed, labels in pieces:
        text = evened(typed)
        sentence += text.lstrip() if sentence[-1:] in ("", " ") else text
        said, end = text.strip(), len(sentence.rstrip())
        for slot, value in labels:
            if not said:
                raise error(f"the mark of {slot} has no text", place)
            marks.append(Mark(end - len(said), end, tidy(slot), tidy(value) or said))
    form = frame(intent, ((mark.slot, mark.value) for mark in marks), place)
    return Pair(place, sentence.rstrip(), form, tuple(marks))
