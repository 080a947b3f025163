"""Reads a derivation out of the engine as a tree, for the terminal, JSON and Jupyter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gsgrt.base.stacks import methods_with_room
from gsgrt.forms.notations.parts import write_part
from gsgrt.forms.terms import UNIT, Term
from gsgrt.inputs.words import Words
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import MAX_STEPS, Searcher


@methods_with_room
@dataclass(frozen=True)
class Derivation:
    """A node of a parse tree. `str` draws the tree below it.

    Attributes:
        category: Its name in the grammar.
        words: Those that it covers.
        form: Its part of the form, in the corpus's notation. Empty where it makes no difference.
        rule: The rule that it used. Empty for a preterminal.
        log_probability: Of this node's own choice.
        children: In the order of the words.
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
        import html

        category, words, form, rule = map(
            html.escape, (self.category, self.words, self.form, self.rule)
        )
        label = f'<b title="{rule}">{category}</b> <q>{words}</q> <code>{form}</code>'
        below = "".join(child._repr_html_() for child in self.children)
        return f"<ul><li>{label} <small>{self.log_probability:.2f}</small>{below}</li></ul>"


def nodes_of(tree: Derivation) -> Iterator[Derivation]:
    """Parents first."""
    yield tree
    for child in tree.children:
        yield from nodes_of(child)


def build_tree(searcher: Searcher, text: Words, rows: list[Any]) -> Derivation:
    """Takes one subtree off the end of `rows`, which are in reverse preorder."""
    row = rows.pop()
    children = []
    while rows and rows[-1].depth > row.depth:
        children.append(build_tree(searcher, text, rows))
    family, form = searcher.tables.families[row.symbol], searcher.term(row.form)
    return Derivation(
        family.name,
        searcher.tables.splitter.join(
            text.as_typed(index, index + 1) for index in range(row.start, row.end)
        ),
        "" if form == UNIT else write_part(searcher.tables.notation, form),
        family.rules[row.dish] if family.rules else "",
        row.log_probability,
        tuple(children),
    )


def best_rows(searcher: Searcher, sentence: Sentence, form: Term) -> list[Any]:
    """In preorder. Their terms last as long as the caller's scratch."""
    searcher.call("set_effort", 10 * MAX_STEPS)
    rows = searcher.ffi.new("gsg_trace **")
    count = searcher.call("trace_pair", searcher.packed(sentence), searcher.intern(form), rows)
    return list(rows[0][0:count]) if count else []


def best_derivation(searcher: Searcher, sentence: Sentence, form: Term) -> Derivation | None:
    with searcher.scratch():
        rows = best_rows(searcher, sentence, form)
        return build_tree(searcher, sentence.text, rows[::-1]) if rows else None


def best_spans(searcher: Searcher, sentence: Sentence, form: Term) -> list[tuple[Term, int, int]]:
    """The form and the words of each node of the best derivation, parents first."""
    with searcher.scratch():
        rows = best_rows(searcher, sentence, form)
        return [(searcher.term(row.form), row.start, row.end) for row in rows]
