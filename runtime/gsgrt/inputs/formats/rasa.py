"""Rasa's NLU YAML. The synonyms and lookup tables of one file serve all that are read with it."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from gsgrt.base import limits
from gsgrt.base.errors import GsgError, Place, error, warn
from gsgrt.inputs.formats.frames import Piece, marked_pair, tidy
from gsgrt.inputs.formats.pairs import Item, Synonym

SECTION = re.compile(r"""["']?(?:nlu|stories|rules|responses)["']? *:(?:\s*(?:#.*)?| +\[.*)""")
MARKED = re.compile(r"\[([^\[\]]*)\](?=[({]|\[\s*\{)")
SHORT_LABEL = re.compile(r"\(([^:()]*)(?::((?:[^()]|\([^()]*\))*))?\)")
KINDS = ("intent", "synonym", "lookup")

Node = Any  # of ruamel.yaml, which is slow to import. Every scalar is kept as it was written.


class Label(NamedTuple):
    entity: str
    slot: str
    value: str
    has_group: bool = False


class Utterance(NamedTuple):
    place: Place
    intent: str
    pieces: list[tuple[str, list[Label]]]


def is_rasa(lines: list[str]) -> bool:
    return any(map(SECTION.fullmatch, lines))


def documents(lines: list[str], file: str) -> list[Node]:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    text = "\n".join(lines) + "\n"
    try:
        return list(YAML(typ="base", pure=True).compose_all(text))
    except YAMLError as problem:
        mark = getattr(problem, "problem_mark", None)
        line = mark.line if mark else text.count("\n", 0, getattr(problem, "position", 0))
        cause = getattr(problem, "problem", None) or str(problem).partition("\n")[0]
        raise error(f"not YAML: {cause}", Place(file, min(line + 1, len(lines)))) from None
    except RecursionError:
        raise error(limits.DEPTH.refusal("the file"), Place(file)) from None


def long_label(fields: object, place: Place) -> Label:
    if not (isinstance(fields, dict) and isinstance(entity := fields.get("entity"), str)):
        raise error('the mark has no "entity"', place)
    role, value = fields.get("role"), fields.get("value")
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value)
    return Label(entity, f"{entity}.{role}" if role else entity, tidy(text), "group" in fields)


def labels_at(text: str, start: int, place: Place) -> tuple[list[Label], int]:
    """Those that follow a `[text]`, and where they end."""
    if short := SHORT_LABEL.match(text, start):
        return [Label(short[1].strip(), short[1].strip(), tidy(short[2] or ""))], short.end()
    if text[start] == "(":
        raise error(f"the mark is never closed: {text[start : start + 40]}", place)
    try:
        value, end = json.JSONDecoder().raw_decode(text, start)
    except (ValueError, RecursionError):
        hint = 'write it as [text]{"entity": "name"}'
        raise error(f"the mark is not JSON: {text[start : start + 80]}", place, hint) from None
    return [long_label(one, place) for one in (value if text[start] == "[" else [value])], end


def pieces_of(text: str, place: Place) -> Iterator[tuple[str, list[Label]]]:
    end = 0
    while marked := MARKED.search(text, end):
        yield text[end : marked.start()], []
        labels, end = labels_at(text, marked.end(), place)
        if not all(label.entity for label in labels):
            raise error(f"the mark on {marked[0]} names no entity", place)
        yield marked[1], labels
    yield text[end:], []


class Project:
    def __init__(self) -> None:
        self.file = ""
        self.found: list[Utterance | GsgError] = []
        self.synonyms: list[tuple[str, str]] = []  # a phrase and its value
        self.lookups: list[tuple[str, str]] = []  # a phrase and its entity

    @contextmanager
    def going_on(self) -> Iterator[None]:
        try:
            yield
        except GsgError as problem:
            self.found.append(problem)

    def place(self, node: Node, below: int = 0) -> Place:
        return Place(self.file, node.start_mark.line + 1 + below)

    def content(self, node: Node, kind: str, wanted: str) -> Any:
        if node.id != kind and node.value != "":
            raise error(f"expected {wanted}", self.place(node))
        return node.value

    def fields(self, node: Node, wanted: str) -> list[tuple[str, Node]]:
        pairs = self.content(node, "mapping", wanted)
        return [(self.content(key, "scalar", "a name"), value) for key, value in pairs]

    def examples(self, node: Node) -> Iterator[tuple[str, Place]]:
        """A block of lines that start with a dash, or a list of texts."""
        if node.id == "scalar" and node.style == "|":
            for below, line in enumerate(map(str.strip, node.value.split("\n")), 1):
                if line.startswith("-"):
                    yield line[1:].strip(), self.place(node, below)
                elif line and not line.startswith("#"):
                    self.found.append(error('expected "- " first', self.place(node, below)))
            return
        for item in self.content(node, "sequence", "`examples: |`, with the examples below it"):
            text = dict(self.fields(item, "")).get("text", item) if item.id == "mapping" else item
            yield self.content(text, "scalar", "an example, or `text:`"), self.place(item)

    def read_item(self, item: Node, passed: dict[str, Place]) -> None:
        fields = self.fields(item, "`intent:`, `synonym:` or `lookup:`")
        names = [key for key, _ in fields]
        if twice := [value for index, (key, value) in enumerate(fields) if key in names[:index]]:
            raise error("the item has this key twice", self.place(twice[0]), "is a dash missing?")
        if not (kind := next((key for key in names if key in KINDS), None)):
            if not (other := [key for key in names if key not in ("examples", "metadata")]):
                raise error("expected `intent:`, `synonym:` or `lookup:`", self.place(item))
            passed.setdefault(other[0], self.place(item))
            return
        if not (name := tidy(self.content(dict(fields)[kind], "scalar", "a name"))):
            raise error(f"the {kind} has no name", self.place(item))
        if "examples" not in names:
            raise error(f"the {kind} {name} has no `examples:`", self.place(item))
        for text, place in self.examples(dict(fields)["examples"]):
            if kind == "intent":
                with self.going_on():
                    self.found.append(Utterance(place, name, list(pieces_of(text, place))))
            elif text:
                (self.synonyms if kind == "synonym" else self.lookups).append((tidy(text), name))

    def read(self, lines: list[str], file: str) -> None:
        self.file, passed = file, dict[str, Place]()
        for document in documents(lines, file):
            for section, node in self.fields(document, "`nlu:`"):
                if section == "nlu":
                    for item in self.content(node, "sequence", "a list of `- intent:` items"):
                        with self.going_on():
                            self.read_item(item, passed)
                elif section != "version":
                    passed.setdefault(section, self.place(node))
        if passed:
            hint = "only intents, synonyms and lookup tables are read"
            warn(f"passed over: {', '.join(passed)}", min(passed.values()), hint)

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


def read_rasa(files: Iterable[tuple[list[str], str]]) -> Iterator[Item]:
    project = Project()
    for lines, file in files:
        with project.going_on():
            project.read(lines, file)
    return project.items()
