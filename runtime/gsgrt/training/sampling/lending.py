"""Lends a head's phrases to the other preterminals that say it, and to its namesakes.

Each preterminal learns its words alone, and a familiar word keeps to the meanings that it has had.
So "orbit" as a verb would say nothing of "orbit" as a noun, nor `orbit_1` anything of `orbit_2`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from gsgrt.engine.counts import Count, Hdp
from gsgrt.engine.tables import Role, Tables
from gsgrt.forms.terms import Term
from gsgrt.training.sampling.spelled_names import unnumbered
from gsgrt.training.sampling.word_classes import WordClasses

# In customers: the least of a phrase that is lent and of a head that borrows, and what a loan adds.
LEAST_COUNT, LOAN = 0.5, 0.02


def stems_of(heads: Collection[Term]) -> dict[Term, str]:
    """Namesakes have one stem: `orbit_1` and `orbit_2`, or `old` and `old_one`."""
    names, stems = {head.text for head in heads}, {}
    for head in heads:
        shorter = head.text.rpartition("_")[0]
        stems[head] = shorter if shorter in names else unnumbered(head.text)
    return stems


def lend_phrases(tables: Tables, hdps: dict[str, Hdp], heads: Collection[Term]) -> None:
    """A preterminal borrows only phrases of its own word class."""
    classes, stems = WordClasses(tables), stems_of(heads)
    learners = {
        number: hdps[family.name]
        for number, (family, row) in enumerate(zip(tables.families, tables.symbols, strict=False))
        if row.role == Role.OPEN and row.features and row.family == number and not row.loose
    }
    phrases = defaultdict[str, dict[Term, float]](lambda: defaultdict(float))
    uses = defaultdict[tuple[int, tuple[Term, ...]], float](float)
    for number, hdp in learners.items():
        for path, phrase, customers in hdp.counts:
            if len(path) == tables.symbols[number].features and path[0] in stems:
                phrases[stems[path[0]]][phrase] += customers
                uses[number, path] += customers
    known = {(number, *count[:2]) for number, hdp in learners.items() for count in hdp.counts}
    for number, path in (place for place, used in uses.items() if used >= LEAST_COUNT):
        for phrase, customers in phrases[stems[path[0]]].items():
            words = [word.text for word in phrase.kids]
            is_new = customers >= LEAST_COUNT and (number, path, phrase) not in known
            is_short = len(words) <= tables.symbols[number].max_words
            if is_new and is_short and classes.has(number, words):
                learners[number].counts.append(Count(path, phrase, LOAN))
