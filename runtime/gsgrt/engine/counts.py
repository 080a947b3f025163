"""What training learns: the customers of every HDP, in terms that outlive an engine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from gsgrt.engine.native import Native
from gsgrt.engine.tables import Role, Symbol, Tables
from gsgrt.forms.terms import Term

PRIOR, LITERALS = "prior", "literals"


class Count(NamedTuple):
    path: tuple[Term, ...]  # feature values, from the root down
    dish: Term  # a rule's number as an index, a phrase as a list, or a label of the prior
    customers: float


@dataclass
class Hdp:
    concentrations: list[float]  # by level
    counts: list[Count]


def family_depths(tables: Tables) -> dict[str, int]:
    """The number of features of each family, in the order in which C numbers them."""
    depths = {family.name: len(family.features) for family in tables.families}
    return {**depths, PRIOR: len(tables.arrays["contexts"]), LITERALS: 2}


def draws_rules(tables: Tables, family: int) -> bool:
    return family < len(tables.families) and tables.symbols[family].role == Role.INTERIOR


def phrase_counts(tables: Tables, hdps: dict[str, Hdp]) -> Iterator[tuple[Symbol, Count]]:
    """Those of the preterminals that learn their words, each with its preterminal."""
    for family, symbol in zip(tables.families, tables.symbols, strict=False):
        if symbol.role == Role.OPEN:
            yield from ((symbol, count) for count in hdps[family.name].counts)


def install(engine: Native, hdps: dict[str, Hdp]) -> None:
    @cache
    def restaurant(family: int, path: tuple[Term, ...]) -> int:
        if not path:
            return family
        above = restaurant(family, path[:-1])
        return engine.call("restaurant_below", above, engine.intern(path[-1]), True)

    for family, text in enumerate(family_depths(engine.tables)):
        for level, concentration in enumerate(hdps[text].concentrations):
            engine.call("set_concentration", family, level, concentration)
        is_rule = draws_rules(engine.tables, family)
        rows = [
            (restaurant(family, path), dish.value if is_rule else engine.intern(dish), customers)
            for path, dish, customers in hdps[text].counts
        ]
        engine.call("add_counts", rows, len(rows))
