"""Finds the names of a gazetteer that a sentence spells in another way, or with one slip."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from gsgrt.engine.listed_names import ListedNames
from gsgrt.knowledge.gazetteer import folded
from gsgrt.readings.sentence import Alias
from gsgrt.readings.spelling import RESPELLING, Phrase, key_of, may_be_slip, typos

LETTERS = "abcdefghijklmnopqrstuvwxyz"


def slips_for(listed: ListedNames, word: str) -> dict[str, float]:
    """The gazetteers' words that this may be a slip for, each with its least cost."""
    key = key_of(word)
    near = typos(key, "".join(sorted({*LETTERS, *key}))) if may_be_slip(key) else ()
    found = [(cost, other) for other, cost in near for g in listed.gazetteers if g.has_word(other)]
    return {other: cost for cost, other in sorted(found, reverse=True) if other != key}


def misspelled_names(
    listed: ListedNames, words: Phrase, unknown: Collection[int]
) -> Iterator[Alias]:
    """Only spans with a word that training lacks are read in another way."""
    new = {at for at, word in enumerate(words) if word not in listed.vocabulary.words}
    if not new:
        return
    trials: list[tuple[Phrase, int | None, float]] = [(words, None, RESPELLING)]
    for at in sorted(unknown):
        slips = slips_for(listed, words[at]).items()
        trials += (((*words[:at], meant, *words[at + 1 :]), at, cost) for meant, cost in slips)
    for meant, around, cost in trials:
        for start, end, key in listed.spans(list(map(folded, meant)), around):
            if new.isdisjoint(range(start, end)):
                continue
            wanted = "".join(map(key_of, meant[start:end]))
            for phrase in dict.fromkeys(phrase for phrase, _ in listed.spelled(key)):
                if phrase != words[start:end] and "".join(map(key_of, phrase)) == wanted:
                    yield Alias(start, end, phrase, cost)
