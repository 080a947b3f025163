"""Li, Liu and Sun's features: how often a rule's words have its form, and the rule count."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from gsgrt.engine.counts import Hdp
from gsgrt.engine.tables import Step, Tables
from gsgrt.search.nodes import Nodes

UNUSED = 0.1  # the count of a rule that training never used
NEW_SENSE = -5.0  # the log frequency of a phrase with a symbol that it never had


class Frequencies:
    def __init__(self, tables: Tables, hdps: dict[str, Hdp]) -> None:
        steps = map(Step._make, tables.arrays["steps"])
        sides = {(tables.symbols[s.parent].family, s.rule): (s.left, s.right) for s in steps}
        counts: dict[object, dict[object, float]] = defaultdict(lambda: defaultdict(float))
        for number, family in enumerate(tables.families):
            for rule in range(len(family.rules) * (tables.symbols[number].family == number)):
                counts[sides[number, rule]][number, rule] = UNUSED
            for path, dish, customers in hdps[family.name].counts:
                if family.rules and len(path) == len(family.features):
                    counts[sides[number, dish.value]][number, dish.value] += customers
                elif not family.rules and len(path) == min(len(family.features), 1):
                    words = tuple(word.text for word in dish.kids)
                    counts[words][number, words, path[0].text if path else ""] += customers
        totals = {side: sum(shares.values()) for side, shares in counts.items()}
        self.logs = {
            key: math.log(count / totals[side])
            for side, shares in counts.items()
            for key, count in shares.items()
        }

    def of(self, nodes: Nodes, words: Sequence[str]) -> dict[str, float]:
        keys = (
            (n.category, n.rule)
            if n.rule >= 0
            else (n.category, (*words[n.start : n.end],), n.label)
            for n in nodes
        )
        return {
            "frequency": sum(self.logs.get(key, NEW_SENSE) for key in keys),
            "rules": len(nodes),
        }
