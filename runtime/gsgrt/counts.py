"""What training learns: the customers of every HDP, in terms that outlive an engine."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gsgrt.native import Native
from gsgrt.tables import Role, Tables
from gsgrt.terms import Kind, Term

ROW = np.dtype([("restaurant", np.int32), ("dish", np.uint32), ("customers", np.float64)])
PRIOR, LITERALS = "prior", "literals"
# The customers of each slot of an engine, then the concentration of each level.
Sums = NDArray[np.float64]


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


class SlotReader:
    """Says what an engine's slots stand for."""

    def __init__(self, engine: Native) -> None:
        self.engine = engine
        self.rows = np.zeros(engine.call("slot_count"), ROW)
        engine.call("read_slots", engine.ffi.from_buffer("gsg_count_row[]", self.rows))
        self.term = cache(engine.term)
        self.locate = cache(self._locate)

    def _locate(self, restaurant: int) -> tuple[int, tuple[Term, ...]]:
        row = self.engine.lib.gsg_read_restaurant(self.engine.handle, restaurant)
        if row.parent < 0:
            return restaurant, ()
        family, path = self.locate(row.parent)
        return family, (*path, self.term(row.value))

    def count(self, slot: int) -> tuple[int, Count]:
        """The slot's family, and what it counts."""
        restaurant, dish, customers = self.rows[slot].item()
        family, path = self.locate(restaurant)
        is_rule = draws_rules(self.engine.tables, family)
        term = Term(Kind.INDEX, value=dish) if is_rule else self.term(dish)
        return family, Count(path, term, customers)


def read_sums(engine: Native) -> Sums:
    sums = np.zeros(engine.call("read_sums", engine.ffi.NULL))
    engine.call("read_sums", engine.ffi.from_buffer("double[]", sums))
    return sums


def name_counts(engine: Native, means: Sums) -> dict[str, Hdp]:
    reader = SlotReader(engine)
    reader.rows["customers"] = means[: len(reader.rows)]
    levels = iter(means[len(reader.rows) :].tolist())
    hdps = {
        text: Hdp([next(levels) for _ in range(depth + 1)], [])
        for text, depth in family_depths(engine.tables).items()
    }
    by_number = list(hdps.values())
    for slot in np.flatnonzero(reader.rows["customers"]):
        family, count = reader.count(int(slot))
        by_number[family].counts.append(count)
    return hdps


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


def fits(tables: Tables, hdps: dict[str, Hdp]) -> bool:
    """Whether C can safely be given these counts."""
    depths = family_depths(tables)
    return hdps.keys() == depths.keys() and all(
        len(hdps[text].concentrations) == depth + 1
        and all(0 < concentration < math.inf for concentration in hdps[text].concentrations)
        and all(len(path) <= depth and 0 < n < math.inf for path, _, n in hdps[text].counts)
        for text, depth in depths.items()
    )
