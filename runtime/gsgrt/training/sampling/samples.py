"""Reads what a chain has counted out of its engine."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from gsgrt.engine.counts import Count, Hdp, draws_rules, family_depths
from gsgrt.engine.native import Native
from gsgrt.forms.terms import Kind, Term

ROW = np.dtype([("restaurant", np.int32), ("dish", np.uint32), ("customers", np.float64)])
# The customers of each slot of an engine, then the concentration of each level.
Sums = NDArray[np.float64]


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
