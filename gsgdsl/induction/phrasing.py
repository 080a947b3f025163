"""Writes an item as a rule: with its own words, or factored into a template and lexemes."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from gsgdsl.induction.items import Item
from gsgdsl.induction.trees import BORROWED, Node, closure, first_of, positions
from gsgdsl.language.patterns import MAX_BINDERS, MAX_ITEMS
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import show, variable_name
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term
from gsgrt.inputs.words import Splitter

LEXEME = "Lexeme"


class Child(NamedTuple):
    """Fixed words have no category. A lexeme's `text` lists its constants."""

    category: str
    text: str = ""

    @property
    def is_lexeme(self) -> bool:
        return self.category.startswith(LEXEME)

    @property
    def is_borrowed(self) -> bool:
        return self.category.startswith(BORROWED)


class Rule(NamedTuple):
    category: str
    children: tuple[Child, ...]
    pattern: str

    @property
    def is_template(self) -> bool:
        return any(child.is_lexeme for child in self.children)

    @property
    def can_be_written(self) -> bool:
        """It errs on the safe side of the limits on a pattern."""
        is_small = self.pattern.count("\\") <= MAX_BINDERS and self.pattern.count(",") < MAX_ITEMS
        return is_small and self.pattern.count("(") < MAX_ITEMS // 2


class Lexeme(NamedTuple):
    category: str
    words: tuple[str, ...]
    constants: tuple[Term, ...]


def atom_text(atom: Term) -> str:
    looks_bound = atom.kind == Kind.NAME and re.fullmatch(r"[u-z][0-9]*", atom.text)
    return quote(atom.text, "'") if looks_bound else show(atom)


def binders(count: int) -> str:
    return "".join(f"\\{variable_name(index)}. " for index in range(count))


def part_name(letters: str, number: int) -> str:
    return f"${letters[number % len(letters)]}{number // len(letters) or ''}"


def size_of(group: Node) -> int:
    return sum(size_of(kid) if kid.kind == Kind.SPLICE else 1 for kid in group.kids)


class PatternWriter:
    """`constants` names the nodes whose symbols a lexeme gives."""

    def __init__(self, item: Item, constants: dict[Node, str]) -> None:
        self.constants = constants
        self.slots = {slot: part_name("abcdefgh", n) for n, slot in enumerate(item.slots)}
        scope = positions(item.root.variables)
        inner = self.text(item.root, scope)
        is_group = item.root.kind == Kind.SPLICE
        self.pattern = binders(len(scope)) + (f"{{{inner}}}" if is_group else inner)
        if item.root.kind == Kind.LIST and self.pattern == "$a" and not item.slots[0].kids:
            self.pattern += " if $a is atom"

    def slot(self, node: Node, scope: list[int]) -> str:
        names = ", ".join(variable_name(scope.index(v)) for v in positions(node.variables))
        name, uses = self.slots[node], f"[{names}]" * bool(names)
        if node.is_list:
            return f"...{name}{uses}"
        count = size_of(node) if node.kind == Kind.SPLICE else 1
        return ", ".join(name + "_" * number + uses for number in range(count))

    def child(self, node: Node) -> Child:
        if node.is_list or node.kind != Kind.SPLICE:
            return Child(node.category, self.slots[node])
        scope = positions(node.variables)
        return Child(node.category, f"({binders(len(scope))}{{{self.slot(node, scope)}}})")

    def members(self, node: Node, scope: list[int]) -> Iterator[str]:
        for kid in node.kids:
            if kid.kind == Kind.SPLICE and kid not in self.slots:
                yield from self.members(kid, scope)
            else:
                yield self.text(kid, scope)

    def text(self, node: Node, scope: list[int]) -> str:
        if node in self.slots:
            return self.slot(node, scope)
        if node.kind == Kind.VARIABLE:
            return variable_name(scope.index(node.level))
        if node.kind == Kind.LAMBDA:
            return f"\\{variable_name(len(scope))}. {self.text(node.kids[0], [*scope, node.level])}"
        kids = list(self.members(node, scope))
        if node.kind in (Kind.BAG, Kind.SPLICE):
            kids.sort(key=lambda text: (text.startswith("..."), text))
        inner = ", ".join(kids)
        if node.symbol == UNIT:
            return inner
        head = self.constants.get(node) or atom_text(node.symbol)
        if node.kind == Kind.BAG:
            return f"{head * (node.symbol != BRACES)}{{{inner}}}"
        if node.kind == Kind.APPLY:
            return f"[{inner}]" if node.symbol == BRACKETS else f"{head}({inner})"
        return head


def runs_of(item: Item, attached: int) -> list[int]:
    """The stretches of words between its slots. No slot can take a word between two of its own."""
    runs, words = [], item.words | attached
    for slot in item.slots:
        runs.append(closure(before := words & (slot.span & -slot.span) - 1))
        words &= ~before
    return [run for run in (*runs, closure(words)) if run]


def in_order(item: Item, writer: PatternWriter, own: dict[int, Child]) -> Rule:
    children = own | {slot.span: writer.child(slot) for slot in item.slots}
    return Rule(item.root.category, tuple(children[m] for m in sorted(children)), writer.pattern)


def words_in(words: tuple[str, ...], run: int) -> tuple[str, ...]:
    return words[first_of(run) : run.bit_length()]


def lexicalised(item: Item, words: tuple[str, ...], splitter: Splitter, attached: int) -> Rule:
    own = {run: Child("", splitter.join(words_in(words, run))) for run in runs_of(item, attached)}
    return in_order(item, PatternWriter(item, {}), own)


def word_by_word(item: Item) -> list[int]:
    """A run for each node, except that nodes which share a word share a run."""
    runs: list[int] = []
    for mask in sorted((closure(node.own) for node in item.nodes if node.own), key=first_of):
        if runs and runs[-1] & mask:
            runs[-1] |= mask
        else:
            runs.append(mask)
    return runs


def signature(node: Node) -> str:
    """A rough type. A conjunct has `p`, and any other symbol `f`. Then comes its number of
    arguments, and `b` if it binds a variable."""
    arity = "n" if node.kind == Kind.BAG else len(node.kids)
    binds = any(kid.kind == Kind.LAMBDA for kid in node.kids)
    return f"{'p' if node.is_claim else 'f'}{arity}{'b' * binds}"


def factored(
    item: Item, words: tuple[str, ...], runs: list[int], unsaid: Container[Term] = ()
) -> tuple[Rule, tuple[Lexeme, ...]]:
    """A lexeme for each run. The first also takes the unaligned symbols that are in `unsaid`."""
    constants: dict[Node, str] = {}
    own, lexemes = {}, []
    for run in runs:
        nodes = [
            node
            for node in item.nodes
            if (node.own & run if node.own else run == runs[0] and node.symbol in unsaid)
        ]
        nodes.sort(key=lambda node: (not node.own, node.own))
        for node in nodes:
            constants[node] = part_name("pqrst", len(constants))
        category = "_".join([LEXEME, *map(signature, nodes)])
        own[run] = Child(category, ", ".join(constants[node] for node in nodes))
        lexemes.append(Lexeme(category, words_in(words, run), tuple(n.symbol for n in nodes)))
    return in_order(item, PatternWriter(item, constants), own), tuple(lexemes)
