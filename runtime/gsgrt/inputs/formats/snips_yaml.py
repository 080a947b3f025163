"""Snips' YAML: a document for each intent and each entity, in one file or in several."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.formats.frames import tidy
from gsgrt.inputs.formats.located import Located
from gsgrt.inputs.formats.pairs import Item, and_more
from gsgrt.inputs.formats.snips import Dataset
from gsgrt.inputs.formats.yaml_nodes import Node, YamlFile

TYPE = re.compile(r"""["']?type["']? *: +["']?(?:intent|entity)["']?\s*(?:#.*)?""")
MARK = re.compile(r"\[([^\[\]:]+)(?::([^\[\]]+))?\](?:\(([^)]*)\))?")
FALSE = ("false", "no", "off")


class Utterance(NamedTuple):
    place: Place
    intent: str
    parts: list[str]  # plain text, and then for each mark its slot, entity, text and what follows


def is_snips_yaml(lines: list[str]) -> bool:
    return any(map(TYPE.fullmatch, lines))


class Documents:
    """Gathers them into the shape of the JSON dataset."""

    def __init__(self) -> None:
        self.utterances: list[Utterance] = []
        self.entities = Located()
        self.entity_of: dict[tuple[str, str], str] = {}  # an intent's slot

    def read(self, yaml: YamlFile, document: Node) -> None:
        fields = dict(yaml.fields(document, "`type: intent` or `type: entity`"))

        def text(key: str, own: dict[str, Node] = fields, holder: Node = document) -> str:
            if key not in own or own[key].value == "":
                raise error(f"expected `{key}:`", yaml.place(holder))
            return tidy(yaml.content(own[key], "scalar", f"a text after `{key}:`"))

        def items(key: str) -> list[Node]:
            return list(yaml.content(fields[key], "sequence", "a list") if key in fields else ())

        if not fields:
            return
        kind, name = text("type"), text("name")
        if kind == "entity":
            data = []
            for item in items("values"):
                nodes = item.value if item.id == "sequence" else [item]
                phrases = [yaml.content(node, "scalar", "a value") for node in nodes]
                data += [Located(value=value, synonyms=phrases[1:]) for value in phrases[:1]]
            is_off = "use_synonyms" in fields and text("use_synonyms").lower() in FALSE
            self.entities[name] = Located(data=data, use_synonyms=not is_off)
            return
        if kind != "intent":
            raise error("expected `type: intent` or `type: entity`", yaml.place(fields["type"]))
        if not items("utterances"):
            raise error(f"the intent {name} has no `utterances:`", yaml.place(document))
        for item in items("slots"):
            slot = dict(yaml.fields(item, "`name:` and `entity:`"))
            self.entity_of[name, text("name", slot, item)] = text("entity", slot, item)
        for item in items("utterances"):
            wanted = "an utterance, in quotes if it starts with a bracket or has a colon"
            parts = [part or "" for part in MARK.split(yaml.content(item, "scalar", wanted))]
            self.utterances.append(Utterance(yaml.place(item), name, parts))
            for slot_name, entity in zip(parts[1::4], parts[2::4], strict=True):
                if entity:
                    self.entity_of.setdefault((name, slot_name), entity)

    def chunks(self, utterance: Utterance) -> Iterator[Located]:
        _, intent, parts = utterance
        yield Located(text=parts[0])
        for at in range(1, len(parts), 4):
            slot, entity, text, after = parts[at : at + 4]
            entity = entity or self.entity_of.get((intent, slot), slot)
            yield from (Located(text=text, entity=entity, slot_name=slot), Located(text=after))

    def items(self) -> Iterator[Item]:
        """As in Snips, the marks that have no text take their entity's phrases in turn."""
        dataset, unfilled = Dataset(self.entities), list[Place]()
        chunked = [(utterance, list(self.chunks(utterance))) for utterance in self.utterances]
        phrases = defaultdict[str, list[str]](list)
        for chunk in (c for _, chunks in chunked for c in chunks if "entity" in c and c["text"]):
            phrases[chunk["entity"]].append(chunk["text"])
        phrases |= {name: [p for p, _ in own] for name, own in dataset.phrases.items() if own}
        supplies = {entity: itertools.cycle(own) for entity, own in phrases.items()}
        for (place, intent, parts), chunks in chunked:
            if any("[" in text or text.startswith("(") for text in parts[4::4]) or "[" in parts[0]:
                yield error("a mark is never closed", place, "write it as [slot:entity](text)")
                continue
            empty = [chunk for chunk in chunks if "entity" in chunk and not chunk["text"]]
            if any(chunk["entity"] not in supplies for chunk in empty):
                unfilled.append(place)
                continue
            for chunk in empty:
                chunk["text"] = next(supplies[chunk["entity"]])
            located = Located(data=chunks)
            located.place = place
            yield from dataset.pairs(intent, [located])
        if unfilled:
            message = "passed over this utterance, whose slot has no text and no values"
            hint = "write [slot](text), or give the entity's file too"
            warn(message + and_more(unfilled), unfilled[0], hint)
        yield from dataset.synonyms()


def read_snips_yaml(files: Iterable[tuple[list[str], str]]) -> Iterator[Item]:
    documents = Documents()
    for lines, file in files:
        yaml = YamlFile(lines, file)
        try:
            for document in yaml.documents():
                documents.read(yaml, document)
        except GsgError as problem:
            yield problem
    yield from documents.items()
