"""Items: the pieces into which a tree is cut. Each becomes a rule."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple

from gsgdsl.induction.trees import BORROWED, Node, closure, walk
from gsgrt.forms.terms import Kind


class Item(NamedTuple):
    root: Node
    nodes: tuple[Node, ...]  # from the root down to the slots, without them
    slots: tuple[Node, ...]  # in the order of their words
    words: int  # that its nodes are aligned to

    @property
    def is_name(self) -> bool:
        """Or anything else whose words are not for induction to learn."""
        return self.root.kind <= Kind.STRING or self.root.category.startswith(BORROWED)

    @property
    def taken(self) -> int:
        """Its own words, and all under its slots."""
        return self.words | sum(slot.span for slot in self.slots)


def item_at(root: Node, merged: Container[Node] = ()) -> Item:
    """It ends where other rules begin, but for those that are `merged` into it."""
    nodes, slots, words = [root], list[Node](), 0
    for node in nodes:  # which grows
        words |= node.aligned
        for kid in node.kids:
            (slots if kid.category and kid not in merged else nodes).append(kid)
    return Item(root, tuple(nodes), tuple(sorted(slots, key=lambda slot: slot.covered)), words)


def minimal_items(root: Node) -> list[Item]:
    """Parents first."""
    return [item_at(node) for node in walk(root) if node.category]


def attachments(item: Item, length: int, reach: int) -> Iterator[int]:
    """Sets of unaligned words that the item may say too: none; those around its own words, or
    around all of it, as far as `reach`; and all that lie inside it."""
    free = (1 << length) - 1 & ~(item.taken | item.root.others)
    yield 0
    yield free & item.root.span
    for start in (item.words, closure(item.taken)):
        left = start
        for _ in range(reach + 1):
            right = left
            for _ in range(reach + 1):
                yield right & ~start
                right |= (right & ~left | start) << 1 & free
            left |= left >> 1 & free
