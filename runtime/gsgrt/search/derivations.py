"""Reads a derivation out of the engine as a tree, for the terminal, JSON and Jupyter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from gsgrt.base.stacks import methods_with_room
from gsgrt.forms.notations.parts import write_part
from gsgrt.forms.terms import UNIT, Term
from gsgrt.inputs.words import Words
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import Row, unpacked
from gsgrt.search.searcher import MAX_STEPS, Candidate, Searcher

Node = tuple[Row, Term]  # with its form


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


def build_tree(searcher: Searcher, text: Words, nodes: list[Node]) -> Derivation:
    """Takes one subtree off the end of `nodes`, which are in reverse preorder."""
    row, form = nodes.pop()
    children = []
    while nodes and nodes[-1][0].depth > row.depth:
        children.append(build_tree(searcher, text, nodes))
    family = searcher.tables.families[row.symbol]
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


def best_nodes(
    searcher: Searcher, sentence: Sentence, form: Term, found: Candidate | None
) -> list[Node]:
    """In preorder. If the search has `found` the form, it may have kept them."""
    if found and found.parts and found.derived == form:
        return list(zip(found.rows, found.parts, strict=True))
    with searcher.scratch():
        searcher.call("set_effort", 10 * MAX_STEPS)
        trace = searcher.ffi.new("gsg_trace **")
        count = searcher.call("trace_pair", searcher.packed(sentence), searcher.intern(form), trace)
        rows = unpacked(searcher, trace[0], count) if count else []
        return [(row, searcher.term(row.form)) for row in rows]


def best_derivation(
    searcher: Searcher, sentence: Sentence, form: Term, found: Candidate | None = None
) -> Derivation | None:
    nodes = best_nodes(searcher, sentence, form, found)
    return build_tree(searcher, sentence.text, nodes[::-1]) if nodes else None


def best_spans(
    searcher: Searcher, sentence: Sentence, form: Term, found: Candidate | None = None
) -> list[tuple[Term, int, int]]:
    """The form and the words of each node of the best derivation, parents first."""
    return [(part, row.start, row.end) for row, part in best_nodes(searcher, sentence, form, found)]
