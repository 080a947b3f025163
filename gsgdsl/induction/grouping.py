"""Marks the nodes at which rules begin, and names their categories.

A bag is flat and unordered, so a rule for all of it would seldom serve again. Its members are put
in the order of their words, and neighbours are joined into a list, one at a time.
"""

from __future__ import annotations

import functools
import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gsgdsl.induction.items import Item, item_at
from gsgdsl.induction.places import WHOLE, Place, Places, placed
from gsgdsl.induction.trees import Node, TreePair, measure, walk
from gsgrt.forms.terms import BRACES, UNIT, Kind, Term

SENTENCE, TERM, VALUE, FUNCTION = "Sentence", "Term", "Value", "Function"
# By the number of their variables: the categories of a few members of a bag, and of any number.
UNITS, LISTS = ("Part", "Property", "Relation"), ("Parts", "Properties")

TYPED = TERM, UNITS[0], LISTS[0]  # these have a category for each type
CLAIM_SHARE = 0.2


def unit_name(variables: int, is_claim: bool) -> str:
    if not is_claim:
        return f"{FUNCTION}{variables}"
    return UNITS[variables] if variables < len(UNITS) else f"{UNITS[-1]}{variables}"


def union(masks: Iterable[int]) -> int:
    return functools.reduce(operator.or_, masks, 0)


def group(kids: list[Node], is_list: bool = False) -> Node:
    node = Node(Kind.SPLICE, UNIT, kids, variables=union(kid.variables for kid in kids))
    node.covered, node.is_list = union(kid.covered for kid in kids), is_list
    count = node.variables.bit_count()
    node.is_claim = any(kid.is_claim for kid in kids)
    node.category = LISTS[count] if is_list else unit_name(count, node.is_claim)
    return node


def body_of(node: Node) -> Node:
    while node.kind == Kind.LAMBDA:
        node = node.kids[0]
    return node


def is_conjunction(node: Node) -> bool:
    return node.kind == Kind.BAG and node.symbol == BRACES


def rank(node: Node) -> int:
    """A rule with no words and one child must go down this order, so that there is no cycle."""
    return {SENTENCE: 0, TERM: 3, VALUE: 4}.get(node.category, 2 - node.is_list)


class Grouper:
    def __init__(self, pairs: Sequence[TreePair]) -> None:
        """Notes where the forms ever have more than an atom, and ever have several conjuncts."""
        self.compound: set[Place] = set()
        self.several: set[Place] = set()
        self.places, sizes = Places(pairs), defaultdict[Term, set[int]](set)
        for node in (node for pair in pairs for node in walk(pair.root)):
            if node.kind == Kind.BAG and not is_conjunction(node):
                sizes[node.symbol].add(len(node.kids))
            for position, body in enumerate(map(body_of, node.kids)):
                place = node.symbol, position * (node.kind == Kind.APPLY)
                if body.kind > Kind.VARIABLE:
                    self.compound.add(place)
                if is_conjunction(body) and len(body.kids) > 1:
                    self.several.add(place)
        self.elastic = {head for head in sizes if len(sizes[head]) > 1}
        self.several.add(WHOLE)
        self.compound.add(WHOLE)
        self.mark_claims(pairs)

    def mark_claims(self, pairs: Sequence[TreePair]) -> None:
        """Without this much typing, "fare" in `<(fare(x), 9)` would be tried as a conjunct too."""
        places = [(pair.root, WHOLE) for pair in pairs]
        uses: dict[Place, list[tuple[Node, bool]]] = defaultdict(list)
        for node, place in places:  # which grows
            is_list = is_conjunction(node) and place in self.several
            is_list |= node.kind == Kind.BAG and node.symbol in self.elastic
            for position, kid in enumerate(node.kids):
                inner = node.symbol, position * (node.kind == Kind.APPLY)
                places.append((kid, place if node.kind == Kind.LAMBDA else inner))
                uses[kid.symbol, len(kid.kids) * (kid.kind == Kind.APPLY)].append((kid, is_list))
        for occurrences in uses.values():
            is_claim = sum(is_list for _, is_list in occurrences) >= CLAIM_SHARE * len(occurrences)
            for node, is_list in occurrences:
                node.is_claim = is_claim or is_list

    def arrange(self, pair: TreePair) -> bool:
        """Gives whether every rule that adds meaning has a word."""
        root = Node(Kind.LIST, UNIT, [pair.root], category=SENTENCE)
        measure(root, len(pair.words))
        root.kids = [self.argument(pair.root, WHOLE)]
        measure(root, len(pair.words))
        where = dict(placed(root))
        for node in reversed(list(walk(root))[1:]):
            if not node.is_frontier or (node.category and self.is_idle(item_at(node), where)):
                node.category = ""
        pair.root, are_said = root, True
        for node, place in where.items():
            if node.category and (wrapper := self.mute_wrapper(item_at(node), place)):
                are_said &= self.give_word(wrapper, pair)
            if node.category in TYPED:
                node.category = self.places.typed(node.category, place)
        return are_said

    def mute_wrapper(self, item: Item, place: Place) -> Node | None:
        """A head with no word, around a part that could stand in its place, as `not` may be."""
        if item.words or len(item.slots) != 1 or item.slots[0].category != TERM:
            return None
        heads = (node for node in item.nodes if node.symbol not in (UNIT, BRACES))
        return next(heads, None) if (place, item.slots[0].symbol) in self.places.seen else None

    @staticmethod
    def give_word(node: Node, pair: TreePair) -> bool:
        """It takes a free word beside its own, if there is one."""
        free = pair.root.span & ~(node.others | node.span)
        node.aligned = node.span >> 1 & free or node.span << 1 & free
        measure(pair.root, len(pair.words))
        return bool(node.aligned)

    def is_idle(self, item: Item, where: dict[Node, Place]) -> bool:
        """Such an item could make a cycle, so it becomes a part of the one above it."""
        if item.words or len(item.slots) != 1 or rank(item.slots[0]) > rank(item.root):
            return False
        slot = item.slots[0]
        are_typed = slot.category in TYPED and item.root.category in TYPED
        are_typed &= where[item.root] != WHOLE  # a sentence's own rule can add the rest
        return not are_typed or self.places.may_hold(where[slot], where[item.root])

    def argument(self, node: Node, place: Place) -> Node:
        if node.kind == Kind.LAMBDA:
            node.kids = [self.argument(node.kids[0], place)]
        elif is_conjunction(node):
            self.conjunction(node, place in self.several)
        elif node.kind <= Kind.STRING:
            node.category = VALUE
            return Node(Kind.LIST, UNIT, [node], category=TERM) if place in self.compound else node
        elif node.kind != Kind.VARIABLE:
            self.arguments(node)
            if node.variables:
                return group([node])
            node.category = TERM
        return node

    def arguments(self, node: Node) -> None:
        is_ordered = node.kind == Kind.APPLY
        if not is_ordered and node.symbol in self.elastic:
            for kid in (kid for kid in node.kids if kid.kind <= Kind.STRING):
                kid.category = VALUE
            self.conjunction(node, takes_lists=True)
            return
        node.kids = [
            self.argument(kid, (node.symbol, position * is_ordered))
            for position, kid in enumerate(node.kids)
        ]

    def conjunction(self, bag: Node, takes_lists: bool) -> None:
        clusters: list[list[Node]] = []  # of members whose words overlap
        for member in sorted(
            (kid for kid in bag.kids if kid.covered), key=lambda n: n.span & -n.span
        ):
            if clusters and max(kid.covered for kid in clusters[-1]) >= member.span & -member.span:
                clusters[-1].append(member)
            else:
                clusters.append([member])
        members, bag.kids = bag.kids, [kid for kid in bag.kids if not kid.covered]
        for member in members:
            if member.kind in (Kind.APPLY, Kind.BAG):
                self.arguments(member)
        others = bag.others | bag.aligned
        for unit in map(group, clusters):
            if unit.span & others:
                bag.kids += unit.kids
            elif not takes_lists or unit.variables.bit_count() >= len(LISTS):
                bag.kids.append(unit)
            elif bag.kids and self.may_join(last := bag.kids[-1], unit, others):
                bag.kids[-1] = group([last, unit], is_list=True)
            else:
                bag.kids.append(group([unit], is_list=True))

    @staticmethod
    def may_join(last: Node, unit: Node, others: int) -> bool:
        is_alike = last.is_list and last.variables == unit.variables
        return is_alike and not group([last, unit]).span & others
