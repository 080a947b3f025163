"""Makes a rule of an item: with its own words, or factored into a template and lexemes."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from gsgdsl.induction.items import Item
from gsgdsl.induction.trees import Node, closure, first_of, positions
from gsgdsl.induction.writing.patterns import (
    braces,
    is_within_limits,
    nth_label,
    part,
    rest,
    under_binders,
)
from gsgdsl.induction.writing.statements import Constituent, Guard, Terminal
from gsgdsl.language.patterns import MAX_ITEMS
from gsgrt.forms.terms import (
    BRACES,
    BRACKETS,
    UNIT,
    Kind,
    Term,
    apply,
    bag,
    lambda_,
    parts,
    variable,
)
from gsgrt.inputs.words import Splitter

LEXEME = "Lexeme"
SLOT_LETTERS, CONSTANT_LETTERS = "abcdefgh", "pqrst"
MOST_COMMAS, MOST_HEADS = MAX_ITEMS - 1, MAX_ITEMS // 2 - 1  # a larger rule would serve one pair


class InducedRule(NamedTuple):
    """A lexeme among its children gets the constants, under the head UNIT."""

    category: str
    children: tuple[Constituent | Terminal, ...]
    pattern: Term
    guard: Guard | None = None

    @property
    def categories(self) -> list[str]:
        return [child.category for child in self.children if isinstance(child, Constituent)]

    @property
    def has_words(self) -> bool:
        return any(isinstance(child, Terminal) for child in self.children)

    @property
    def is_too_large(self) -> bool:
        terms = parts(self.pattern)
        heads = sum(term.kind == Kind.APPLY and term.kids[0] != BRACKETS for term in terms)
        commas = sum(len(term.kids[1 if term.kind >= Kind.META else 2 :]) for term in terms)
        return heads > MOST_HEADS or commas > MOST_COMMAS or not is_within_limits(self.pattern)


class Lexeme(NamedTuple):
    category: str
    words: tuple[str, ...]
    constants: tuple[Term, ...]


def size_of(group: Node) -> int:
    return sum(size_of(kid) if kid.kind == Kind.SPLICE else 1 for kid in group.kids)


def variable_at(level: int, scope: list[int]) -> Term:
    return variable(len(scope) - 1 - scope.index(level))


class PatternBuilder:
    """Each of the `slots` becomes a $part. So does the symbol of each node in `constants`."""

    def __init__(self, slots: Sequence[Node], constants: Mapping[Node, Term]) -> None:
        self.labels = {slot: nth_label(SLOT_LETTERS, n) for n, slot in enumerate(slots)}
        self.constants = constants

    def slot(self, node: Node, scope: list[int]) -> list[Term]:
        label, used = self.labels[node], [variable_at(v, scope) for v in positions(node.variables)]
        if node.is_list:
            return [rest(label, *used)]
        count = size_of(node) if node.kind == Kind.SPLICE else 1
        return [part(label + "_" * number, *used) for number in range(count)]

    def child(self, node: Node) -> Constituent:
        if node.is_list or node.kind != Kind.SPLICE:
            return Constituent(node.category, part(self.labels[node]))
        scope = positions(node.variables)
        return Constituent(
            node.category, under_binders(len(scope), braces(*self.slot(node, scope)))
        )

    def terms(self, node: Node, scope: list[int]) -> list[Term]:
        """A group gives each of its members."""
        if node in self.labels:
            return self.slot(node, scope)
        if node.kind == Kind.VARIABLE:
            return [variable_at(node.level, scope)]
        inner = [*scope, node.level] if node.kind == Kind.LAMBDA else scope
        kids = [term for kid in node.kids for term in self.terms(kid, inner)]
        if node.kind in (Kind.SPLICE, Kind.LIST):
            return kids
        if node.kind == Kind.LAMBDA:
            return [lambda_(*kids)]
        head = self.constants.get(node, node.symbol)
        if node.kind == Kind.BAG:
            return [bag(head, kids)]
        return [apply(head, *kids) if node.kind == Kind.APPLY else head]

    def pattern(self, root: Node) -> Term:
        """The node's part of the form, as a function of its variables."""
        terms = self.terms(root, scope := positions(root.variables))
        return under_binders(
            len(scope), bag(BRACES, terms) if root.kind == Kind.SPLICE else terms[0]
        )


def form_at(node: Node) -> Term:
    return PatternBuilder((), {}).pattern(node)


def runs_of(item: Item, attached: int) -> list[int]:
    """The stretches of words between its slots. No slot can take a word between two of its own."""
    runs, words = [], item.words | attached
    for slot in item.slots:
        runs.append(closure(before := words & (slot.span & -slot.span) - 1))
        words &= ~before
    return [run for run in (*runs, closure(words)) if run]


def rule_of(
    item: Item, by_run: Mapping[int, Constituent | Terminal], constants: Mapping[Node, Term]
) -> InducedRule:
    builder = PatternBuilder(item.slots, constants)
    by_span = {**by_run, **{slot.span: builder.child(slot) for slot in item.slots}}
    children, pattern = tuple(by_span[span] for span in sorted(by_span)), builder.pattern(item.root)
    is_atom = item.root.kind == Kind.LIST and pattern == part("a") and not item.slots[0].kids
    guard = Guard(pattern, "atom") if is_atom else None
    return InducedRule(item.root.category, children, pattern, guard)


def words_in(words: tuple[str, ...], run: int) -> tuple[str, ...]:
    return words[first_of(run) : run.bit_length()]


def lexicalised(
    item: Item, words: tuple[str, ...], splitter: Splitter, attached: int
) -> InducedRule:
    runs = runs_of(item, attached)
    return rule_of(item, {run: Terminal(splitter.join(words_in(words, run))) for run in runs}, {})


def word_by_word(item: Item) -> list[int]:
    """A run for each node, except that nodes which share a word share a run."""
    runs: list[int] = []
    for mask in sorted((closure(n.aligned) for n in item.nodes if n.aligned), key=first_of):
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
    return f"{'p' if node.is_claim else 'f'}{arity}{'b' if binds else ''}"


def factored(
    item: Item, words: tuple[str, ...], runs: list[int], unsaid: Container[Term] = ()
) -> tuple[InducedRule, tuple[Lexeme, ...]]:
    """A lexeme for each run. The first also takes the unaligned symbols that are in `unsaid`."""
    constants: dict[Node, Term] = {}
    children, lexemes = {}, []
    for run in runs:
        nodes = [
            node
            for node in item.nodes
            if (node.aligned & run if node.aligned else run == runs[0] and node.symbol in unsaid)
        ]
        nodes.sort(key=lambda node: (not node.aligned, node.aligned))
        for node in nodes:
            constants[node] = part(nth_label(CONSTANT_LETTERS, len(constants)))
        category = "_".join([LEXEME, *map(signature, nodes)])
        children[run] = Constituent(category, apply(UNIT, *(constants[node] for node in nodes)))
        lexemes.append(Lexeme(category, words_in(words, run), tuple(n.symbol for n in nodes)))
    return rule_of(item, children, constants), tuple(lexemes)
