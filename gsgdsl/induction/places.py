"""Types, read off the forms: two places have one type if some head has stood in both."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.induction.trees import Node, TreePair, walk
from gsgrt.forms.terms import UNIT, Kind, Term

Place = tuple[Term, int]  # a head, and the position of an argument
WHOLE = UNIT, -1
HEAD = -2  # in place of a position: the head itself
MARK = "_in"  # between a category and its type


def placed(node: Node, place: Place = WHOLE) -> Iterator[tuple[Node, Place]]:
    """Parents first. Binders and groups pass their place on."""
    rows = [(node, place)]
    for node, place in rows:  # which grows
        yield node, place
        for position, kid in enumerate(node.kids):
            inner = node.symbol, position * (node.kind == Kind.APPLY)
            rows.append((kid, place if node.symbol == UNIT else inner))


def untyped(category: str) -> str:
    return category.partition(MARK)[0]


class Places:
    def __init__(self, pairs: Sequence[TreePair]) -> None:
        self.leaders: dict[Place, Place] = {}
        self.seen: set[tuple[Place, Term]] = set()
        uses = Counter[Place]()
        for node, place in (row for pair in pairs for row in placed(pair.root)):
            if node.kind in (Kind.APPLY, Kind.BAG):
                self.leaders[self.leader((node.symbol, HEAD))] = self.leader(place)
                self.seen.add((place, node.symbol))
                uses[place] += 1
        self.inside: dict[Place, set[Place]] = defaultdict(set)  # the types just below each
        for head, position in uses:
            self.inside[self.leader((head, HEAD))].add(self.leader((head, position)))
        self.names: dict[Place, str] = {}  # for each leader, after its commonest place
        for place, _ in uses.most_common():
            words = re.findall("[A-Za-z0-9]+", place[0].text) or ["form"]
            name = "".join(word.capitalize() for word in words)
            number = f"_{len(self.names)}" if name in self.names.values() else ""
            self.names.setdefault(self.leader(place), name + number)

    def leader(self, place: Place) -> Place:
        while (above := self.leaders.get(place, place)) != place:
            place = above
        return place

    def may_hold(self, outer: Place, inner: Place) -> bool:
        """Whether a part of the first one's type can be, or contain, one of the second's."""
        reached = [self.leader(outer)]
        for place in reached:  # which grows
            reached += self.inside[place].difference(reached)
        return self.leader(inner) in reached

    def typed(self, category: str, place: Place) -> str:
        name = self.names.get(self.leader(place))
        return f"{category}{MARK}{name}" if name else category


def drop_lone_types(pairs: Sequence[TreePair]) -> None:
    """A category that has only one type keeps its plain name."""
    nodes = [node for pair in pairs for node in walk(pair.root)]
    types = Counter(map(untyped, {node.category for node in nodes}))
    for node in (node for node in nodes if types[untyped(node.category)] == 1):
        node.category = untyped(node.category)
