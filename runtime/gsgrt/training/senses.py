"""Drops the meanings that a frequent word has had only by accident of sampling."""

from __future__ import annotations

from collections import Counter

from gsgrt.engine.counts import Count, Hdp
from gsgrt.engine.tables import Role, Tables
from gsgrt.forms.terms import Term
from gsgrt.knowledge.vocabulary import LEAST_CORPUS

# A sense must have this share of its word's uses, unless it has been seen this many times.
LEAST_SHARE, SURE_COUNT = 0.02, 20


def drop_stray_senses(
    tables: Tables,
    hdps: dict[str, Hdp],
    uses: Counter[str],
    lexicon: set[tuple[tuple[str, ...], Term]],
) -> None:
    """A lexicon entry stays, however rarely training used it."""

    def is_kept(count: Count) -> bool:
        words = tuple(word.text for word in count.dish.kids)
        if count.path and (words, count.path[0]) in lexicon:
            return True
        return count.customers >= min(LEAST_SHARE * min(uses[word] for word in words), SURE_COUNT)

    if uses.total() < LEAST_CORPUS:
        return
    for family, symbol in zip(tables.families, tables.symbols, strict=False):
        if symbol.role != Role.OPEN or symbol.loose:
            continue
        hdp = hdps[family.name]
        inner = {(count.path[:-1], count.dish) for count in hdp.counts if count.path}
        ends = [count for count in hdp.counts if count[:2] not in inner and is_kept(count)]
        kept = {(path[:depth], dish) for path, dish, _ in ends for depth in range(len(path) + 1)}
        hdp.counts = [count for count in hdp.counts if count[:2] in kept]
