"""Snips' JSON: the layout of nlu-benchmark, and the dataset of snips-nlu with its entities."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from gsgrt.base.errors import GsgError, Place
from gsgrt.inputs.formats.frames import Piece, marked_pair, tidy
from gsgrt.inputs.formats.located import Located, read_located
from gsgrt.inputs.formats.pairs import Item, Synonym


def is_snips(fields: dict[str, Any]) -> bool:
    firsts = (own[0] for own in fields.values() if isinstance(own, list) and own)
    is_benchmark = any(isinstance(first, dict) and "data" in first for first in firsts)
    return is_benchmark or isinstance(fields.get("intents"), dict)


def phrases_of(entity: Located) -> Iterator[tuple[str, str]]:
    """Each phrase with its value. Without `use_synonyms`, a synonym is a value of its own."""
    for entry in entity.parts("data", []):
        value = tidy(entry.take("value", str))
        for phrase in filter(None, (value, *entry.phrases("synonyms"))):
            yield phrase, value if value and entity.get("use_synonyms", True) else phrase


class Dataset:
    def __init__(self, entities: Located) -> None:
        self.phrases = {name: list(phrases_of(entities.part(name))) for name in entities}
        self.values = {
            name: {phrase.casefold(): value for phrase, value in own}
            for name, own in self.phrases.items()
            if entities.part(name).get("use_synonyms", True)
        }
        self.slots: dict[str, dict[str, None]] = {}  # of each entity

    def piece(self, chunk: Located) -> Piece:
        text, entity = chunk.take("text", str), chunk.take("entity", str, "")
        if not (slot := chunk.take("slot_name", str, entity)):
            return text, ()
        self.slots.setdefault(entity, {})[slot] = None
        return text, [(slot, self.values.get(entity, {}).get(tidy(text).casefold(), ""))]

    def pairs(self, intent: str, utterances: list[Located]) -> Iterator[Item]:
        for utterance in utterances:
            try:
                pieces = map(self.piece, utterance.parts("data"))
                yield marked_pair(tidy(intent), pieces, utterance.place)
            except GsgError as problem:
                yield problem

    def synonyms(self) -> Iterator[Synonym]:
        for entity, own in self.phrases.items():
            yield from (Synonym(*one, slot) for slot in self.slots.get(entity, [""]) for one in own)


def read_snips(place: Place) -> Iterator[Item]:
    """The place's source is the document."""
    document = read_located(place)
    if not isinstance(document.get("intents"), dict):
        for intent in document:
            yield from Dataset(Located()).pairs(intent, document.parts(intent))
        return
    dataset, intents = Dataset(document.part("entities")), document.part("intents")
    for intent in intents:
        intents.take(intent, dict)
        yield from dataset.pairs(intent, intents[intent].parts("utterances"))
    yield from dataset.synonyms()
