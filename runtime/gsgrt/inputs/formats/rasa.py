"""What Rasa's files hold. The synonyms and lookup tables of one serve all that are read with it."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.formats.frames import Piece, marked_pair, tidy
from gsgrt.inputs.formats.pairs import Item, Synonym


class Label(NamedTuple):
    entity: str
    slot: str
    value: str
    has_group: bool = False


class Utterance(NamedTuple):
    place: Place
    intent: str
    pieces: list[tuple[str, list[Label]]]


def long_label(fields: object, place: Place) -> Label:
    if not (isinstance(fields, dict) and isinstance(entity := fields.get("entity"), str)):
        raise error('the mark has no "entity"', place)
    role, value = fields.get("role"), fields.get("value")
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value)
    return Label(
        entity, f"{entity}.{role}" if role else entity, tidy(text), fields.get("group") is not None
    )


def warn_of_passed(passed: dict[str, Place]) -> None:
    if passed:
        hint = "only intents, synonyms and lookup tables are read"
        warn(f"passed over: {', '.join(passed)}", min(passed.values()), hint)


class Project:
    def __init__(self) -> None:
        self.found: list[Utterance | GsgError] = []
        self.synonyms: list[tuple[str, str]] = []  # a phrase and its value
        self.lookups: list[tuple[str, str]] = []  # a phrase and its entity

    @contextmanager
    def going_on(self) -> Iterator[None]:
        try:
            yield
        except GsgError as problem:
            self.found.append(problem)

    def items(self) -> Iterator[Item]:
        """As in Rasa, a marked synonym has its value even where the mark does not give it."""
        utterances = [one for one in self.found if isinstance(one, Utterance)]
        marks = [
            (tidy(text).casefold(), label, one.place)
            for one in utterances
            for text, labels in one.pieces
            for label in labels
        ]
        if grouped := [place for _, label, place in marks if label.has_group]:
            warn("passed over: the groups of entities", grouped[0], "a frame has flat slots")
        stated = {phrase.casefold(): value for phrase, value in self.synonyms}
        shown = {(label.entity, text): label.value for text, label, _ in marks if label.value}

        def value_of(text: str, entity: str) -> str:
            folded = tidy(text).casefold()
            return stated.get(folded) or shown.get((entity, folded), "")

        def piece(text: str, labels: list[Label]) -> Piece:
            return text, [(one.slot, one.value or value_of(text, one.entity)) for one in labels]

        for one in self.found:
            try:
                if isinstance(one, GsgError):
                    raise one
                yield marked_pair(one.intent, (piece(*own) for own in one.pieces), one.place)
            except GsgError as problem:
                yield problem
        slots, entities = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        for text, label, _ in marks:
            slots[label.entity].add(label.slot)
            entities[(label.value or stated.get(text, text)).casefold()].add(label.entity)
        for phrase, entity in self.lookups:
            value = stated.get(phrase.casefold(), phrase)
            entities[value.casefold()].add(entity)
            yield from (Synonym(phrase, value, slot) for slot in sorted(slots[entity] or [entity]))
        for phrase, value in self.synonyms:
            own = {slot for name in entities[value.casefold()] for slot in slots[name] or [name]}
            for slot in sorted(own or [""]):
                yield from (Synonym(phrase, value, slot), Synonym(value, value, slot))
