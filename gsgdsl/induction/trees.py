"""A form as a tree whose nodes are aligned to words (Li, Liu and Sun 2013, definitions 1 to 9).

A set of words is a bit mask. So is a set of variables, each numbered by the depth of its binder.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from gsgrt.forms.terms import UNIT, Kind, Term
from gsgrt.inputs.conllu import Heads
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.words import Words

BORROWED = "@"  # before a category of the grammar that the rules are added to


@dataclass(eq=False, slots=True)
class Node:
    """A SPLICE is no part of the form: it groups some members of a bag."""

    kind: Kind
    symbol: Term = UNIT  # the atom, or the head
    kids: list[Node] = field(default_factory=list)
    level: int = 0  # of a variable or a binder
    variables: int = 0  # used inside it, and bound outside
    aligned: int = 0  # sigma: the words that it is aligned to
    covered: int = 0  # gamma: those of its subtree
    others: int = 0  # delta: those of all other nodes
    category: str = ""  # if a rule may begin here
    is_claim: bool = False  # its symbol is one that serves as a conjunct, and not as a function
    is_list: bool = False  # a group whose slot takes any number of members

    @property
    def span(self) -> int:
        return closure(self.covered)

    @property
    def is_frontier(self) -> bool:
        return bool(self.covered) and not self.span & self.others


@dataclass(eq=False)
class TreePair:
    example: Example
    text: Words
    root: Node
    heads: Heads = ()  # of its dependency tree, if it has one

    @property
    def words(self) -> tuple[str, ...]:
        return self.text.words

    def has_edge(self, some: int, others: int) -> bool:
        """Whether its tree joins these two sets of words."""
        ends = ((1 << word, 1 << head) for word, head in enumerate(self.heads) if head >= 0)
        return any((a & some and b & others) or (b & some and a & others) for a, b in ends)


def between(start: int, end: int) -> int:
    return (1 << end) - (1 << start)


def first_of(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def closure(mask: int) -> int:
    return (1 << mask.bit_length()) - (mask & -mask) if mask else 0


def positions(mask: int) -> list[int]:
    return [index for index in range(mask.bit_length()) if mask >> index & 1]


def walk(node: Node) -> Iterator[Node]:
    stack = [node]
    while stack:
        yield (node := stack.pop())
        stack += reversed(node.kids)


def tree_of(form: Term, depth: int = 0) -> Node:
    if form.kind == Kind.VARIABLE:
        return Node(form.kind, level=depth - 1 - form.value, variables=1 << depth - 1 - form.value)
    if form.kind == Kind.LAMBDA:
        body = tree_of(form.kids[0], depth + 1)
        return Node(form.kind, UNIT, [body], depth, body.variables & ~(1 << depth))
    head, *arguments = form.kids or [form]
    node = Node(form.kind, head, [tree_of(argument, depth) for argument in arguments])
    for kid in node.kids:
        node.variables |= kid.variables
    return node


def measure(root: Node, length: int) -> None:
    """Works out the other spans from each node's own. The root covers the whole sentence."""
    nodes = list(walk(root))
    for node in reversed(nodes):
        node.covered = node.aligned
        for kid in node.kids:
            node.covered |= kid.covered
    root.covered, root.others = between(0, length), 0
    for node in nodes:
        for kid in node.kids:
            kid.others = node.others | node.aligned
            for sibling in node.kids:
                kid.others |= sibling.covered if sibling is not kid else 0
