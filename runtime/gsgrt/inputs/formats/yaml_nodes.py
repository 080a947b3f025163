"""YAML as nodes, which know their lines and keep every scalar as it was written."""

from __future__ import annotations

from typing import Any

from gsgrt.base import limits
from gsgrt.base.errors import Place, error

Node = Any  # of ruamel.yaml, which is slow to import


class YamlFile:
    def __init__(self, lines: list[str], file: str) -> None:
        self.lines, self.file = lines, file

    def documents(self) -> list[Node]:
        from ruamel.yaml import YAML
        from ruamel.yaml.error import YAMLError

        text = "\n".join(self.lines) + "\n"
        try:
            return list(YAML(typ="base", pure=True).compose_all(text))
        except YAMLError as problem:
            mark = getattr(problem, "problem_mark", None)
            line = mark.line if mark else text.count("\n", 0, getattr(problem, "position", 0))
            cause = getattr(problem, "problem", None) or str(problem).partition("\n")[0]
            place = Place(self.file, min(line + 1, len(self.lines)))
            raise error(f"not YAML: {cause}", place) from None
        except RecursionError:
            raise error(limits.DEPTH.refusal("the file"), Place(self.file)) from None

    def place(self, node: Node, below: int = 0) -> Place:
        return Place(self.file, node.start_mark.line + 1 + below)

    def content(self, node: Node, kind: str, wanted: str) -> Any:
        if node.id != kind and node.value != "":
            raise error(f"expected {wanted}", self.place(node))
        return node.value

    def fields(self, node: Node, wanted: str) -> list[tuple[str, Node]]:
        pairs = self.content(node, "mapping", wanted)
        return [(self.content(key, "scalar", "a name"), value) for key, value in pairs]
