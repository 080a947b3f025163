"""Finds the phrase that needs a query of its own, as "the cheapest product" does in "how many
orders are for the cheapest product"."""

from __future__ import annotations

from gsgrt.questions.resolving.choices import Chooser
from gsgrt.questions.resolving.items import (
    AGGREGATED,
    ALSO,
    GROUPINGS,
    HAS,
    OUTPUTS,
    RANKS,
    THAT,
    Item,
)
from gsgrt.questions.resolving.pairing import noun_after


def counts_rows(item: Item) -> bool:
    return item.kind == "compare" and item.piece[1][0] in ("thing", *AGGREGATED)


def owner_of(items: list[Item], at: int) -> tuple[int, int] | None:
    """The thing that a ranking is of, and where its phrase starts."""
    item = items[at]
    start = at - (at > 0 and items[at - 1].kind in ("limit", "place"))
    if (
        item.kind in RANKS
        and (after := noun_after(items, at)) is not None
        and (
            item.kind != "rank"
            or item.piece[2][0] != "amount"
            or (item.word and item.word.is_vague)
        )
    ):
        return after, start
    things = [n for n in range(at) if items[n].kind == "thing"]
    relative = items[things[-1] + 1 : start + 1] if things else []
    is_main = HAS in items[start].marks and THAT not in items[start].marks
    if not is_main and any(THAT in other.marks for other in relative):
        start = things[-1]
        while start and items[start].is_adjoined and items[start - 1].kind == "test":
            start -= 1
        return things[-1], start
    return None


def inner_scope(items: list[Item], chooser: Chooser) -> tuple[int, int, int] | None:
    """Its start, its end and its thing. It is the leftmost, and may hold others."""
    lead = next((at for at, item in enumerate(items) if item.kind in OUTPUTS), None)
    if lead is None:
        return None
    is_total = items[lead].kind in AGGREGATED
    things = (
        at for at, item in enumerate(items) if item.kind == "thing" and ALSO not in item.marks
    )
    subject = None if is_total else next(things, None)
    ranked = [at for at, item in enumerate(items) if item.kind in RANKS or counts_rows(item)]
    owners = [(at, owner_of(items, at)) for at in ranked]
    scopes = [(own[1], own[0], at) for at, own in owners if own and own[0] != subject]
    if not scopes:
        return None
    start, thing, at = min(scopes)
    # A thing between the subject and the phrase belongs outside, with the subject.
    is_needed = is_total or any(other < start for other in ranked)
    if start <= (lead if subject is None else subject):
        return None
    if not (is_needed or chooser.whether("inner query", 1.0, items[at].kind, str(thing > at))):
        return None
    end = len(items)
    for later in range(max(at, thing) + 1, len(items)):
        item = items[later]
        is_main = item.kind in RANKS and THAT not in item.marks and HAS in item.marks
        is_key = is_total and item.kind in GROUPINGS and item.piece[1][0] not in AGGREGATED
        if is_main or is_key or ALSO in item.marks:
            end = later
            break
    return start, end, thing
