"""Finds words for the symbols that IBM Model 1 cannot place, by counting them.

That model sees which words come with a symbol. If a few symbols fill every form, as in
`boss(mother(boss(ann)))`, all words do. But a symbol's own word comes as many times as it does.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence

from gsgdsl.induction.formalism import Formalism
from gsgdsl.induction.trees import TreePair, walk
from gsgrt.forms.terms import Term

REPEATED = 0.25  # of the forms that have a symbol have it again, if it is to be counted
AGREEING = 0.8  # of the pairs that have the symbol or the phrase must have as many of each

Phrase = tuple[str, ...]
Counts = Counter[int]  # by the number of the pair


def agreement(symbol: Counts, phrase: Counts) -> float:
    return len(symbol.items() & phrase.items()) / len(symbol.keys() | phrase.keys())


def counts_of(phrase: Phrase, pairs: Sequence[TreePair]) -> Counts:
    return Counter(
        number
        for number, pair in enumerate(pairs)
        for start in range(len(pair.words))
        if pair.words[start : start + len(phrase)] == phrase
    )


def counted_phrases(
    pairs: Sequence[TreePair], formalism: Formalism, everywhere: Container[Term]
) -> Iterator[tuple[Term, Phrase]]:
    """A symbol's own name is tried first. Another word is, only if the symbol's count varies."""
    symbols, words = defaultdict[Term, Counts](Counter), defaultdict[Phrase, Counts](Counter)
    for number, pair in enumerate(pairs):
        for node in walk(pair.root):
            symbols[node.symbol][number] += 1
        for word in pair.words:
            words[word,][number] += 1
    for symbol, counts in symbols.items():
        is_repeated = sum(count > 1 for count in counts.values()) >= max(2, REPEATED * len(counts))
        if symbol not in everywhere and not is_repeated:
            continue
        spelling = formalism.splitter.split(formalism.spelling(symbol)).words
        candidates = {spelling: counts_of(spelling, pairs)} if spelling else {}
        if is_repeated and len(set(counts.values())) > 1:
            candidates |= words
        shares = {phrase: agreement(counts, uses) for phrase, uses in candidates.items()}
        if shares and shares[best := max(shares, key=shares.__getitem__)] >= AGREEING:
            yield symbol, best
