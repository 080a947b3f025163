"""Rasa's NLU YAML, and the Markdown that came before it. Both mark entities in the text."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Iterator

from gsgrt.base.errors import Place, error
from gsgrt.inputs.formats.frames import tidy
from gsgrt.inputs.formats.rasa import Label, Project, Utterance, long_label, warn_of_passed
from gsgrt.inputs.formats.yaml_nodes import Node, YamlFile

SECTION = re.compile(r"""["']?(?:nlu|stories|rules|responses)["']? *:(?:\s*(?:#.*)?| +\[.*)""")
HEADING = re.compile(r"## *(intent|synonym|lookup|regex):(.+)")
MARKED = re.compile(r"\[([^\[\]]*)\](?=[({]|\[\s*\{)")
SHORT_LABEL = re.compile(r"\(([^:()]*)(?::((?:[^()]|\([^()]*\))*))?\)")
KINDS = ("intent", "synonym", "lookup")


def is_rasa_yaml(lines: list[str]) -> bool:
    return any(map(SECTION.fullmatch, lines))


def is_rasa_markdown(lines: list[str]) -> bool:
    filled = (line for line in lines if line.strip())
    pairs = itertools.pairwise(filled)
    return any(HEADING.fullmatch(line) and re.match(r"\s*[-*+] ", below) for line, below in pairs)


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


def add_example(project: Project, kind: str, name: str, text: str, place: Place) -> None:
    if kind == "intent":
        with project.going_on():
            project.found.append(Utterance(place, name, list(pieces_of(text, place))))
    elif text:
        (project.synonyms if kind == "synonym" else project.lookups).append((tidy(text), name))


class RasaYaml(YamlFile):
    def examples(self, node: Node, project: Project) -> Iterator[tuple[str, Place]]:
        """Lines that start with a dash, in a block or in quotes, or else a list of texts."""
        is_run_together = node.id == "scalar" and node.style == ">" and " - " in node.value
        if node.id == "scalar" and node.style and not is_run_together:
            for below, line in enumerate(map(str.strip, node.value.split("\n")), 1):
                place = self.place(node, below if node.style == "|" else 0)
                if line.startswith("-"):
                    yield line[1:].strip(), place
                elif line and not line.startswith("#"):
                    project.found.append(error('expected "- " first', place))
            return
        for item in self.content(node, "sequence", "`examples: |`, with the examples below it"):
            text = dict(self.fields(item, "")).get("text", item) if item.id == "mapping" else item
            yield self.content(text, "scalar", "an example, or `text:`"), self.place(item)

    def read_item(self, item: Node, project: Project, passed: dict[str, Place]) -> None:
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
        for text, place in self.examples(dict(fields)["examples"], project):
            add_example(project, kind, name, text, place)


def read_rasa_yaml(project: Project, lines: list[str], file: str) -> None:
    yaml, passed = RasaYaml(lines, file), dict[str, Place]()
    for document in yaml.documents():
        for section, node in yaml.fields(document, "`nlu:`"):
            if section == "nlu":
                for item in yaml.content(node, "sequence", "a list of `- intent:` items"):
                    with project.going_on():
                        yaml.read_item(item, project, passed)
            elif section != "version":
                passed.setdefault(section, yaml.place(node))
    warn_of_passed(passed)


def read_rasa_markdown(project: Project, lines: list[str], file: str) -> None:
    text = re.sub(r"<!--.*?-->", lambda c: "\n" * c[0].count("\n"), "\n".join(lines), flags=re.S)
    kind, name, passed = "", "", dict[str, Place]()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place = Place(file, number)
        if heading := HEADING.fullmatch(line):
            kind, name = heading[1], tidy(heading[2])
        elif line.startswith("##"):
            kind = line.lstrip("# ")
        elif line.startswith(("-", "*", "+")) and kind in KINDS:
            add_example(project, kind, name, line[1:].strip(), place)
        elif line and kind in ("intent", "synonym"):
            project.found.append(error('expected "- " first', place))
        elif line and kind:
            passed.setdefault(f"the file {line}" if kind == "lookup" else kind, place)
    warn_of_passed(passed)
