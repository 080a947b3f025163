"""A derivation as a tree, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Derivation:
    """One node. `form` is written as in patterns, and is empty where it makes no difference.

    `rule` is empty for a preterminal. `log_probability` is that of this node's own choice.
    """

    category: str
    words: str
    form: str
    rule: str
    log_probability: float
    children: tuple[Derivation, ...]

    def _lines(self, first: str, later: str) -> Iterator[str]:
        label = f'{self.category} "{self.words}"  {self.form}'.rstrip()
        yield f"{self.log_probability:7.2f}  {first}{label}"
        for child in self.children:
            branch, stem = ("`- ", "   ") if child is self.children[-1] else ("|- ", "|  ")
            yield from child._lines(later + branch, later + stem)

    def __str__(self) -> str:
        return "\n".join(self._lines("", ""))

    def _repr_html_(self) -> str:
        category, words, form, rule = map(
            html.escape, (self.category, self.words, self.form, self.rule)
        )
        label = f'<b title="{rule}">{category}</b> <q>{words}</q> <code>{form}</code>'
        below = "".join(child._repr_html_() for child in self.children)
        return f"<ul><li>{label} <small>{self.log_probability:.2f}</small>{below}</li></ul>"
