"""Encodes the training sentences, and the phrases that have learned a meaning."""

from __future__ import annotations

from collections import Counter

import numpy as np

from gsgrt.base.progress import Progress
from gsgrt.engine.counts import phrase_counts
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.ranking.expectations import MOST_PAIRS
from gsgrt.vectors.encoder import encoder_of
from gsgrt.vectors.knowledge import Phrase, Remembered, stretch_of
from gsgrt.vectors.source import Source

MOST_PHRASES = 4000
LEAST_USES, LEAST_SHARE = 0.5, 0.3  # with a meaning, and of a word's uses


def meaningful(tables: Tables, learned: Learned) -> tuple[list[Phrase], list[Phrase]]:
    """The phrases for heads, and those for values."""
    heads, uses = {head for head, _ in learned.vocabulary.heads}, Counter[tuple[bool, Phrase]]()
    for _, (path, dish, customers) in phrase_counts(tables, learned.hdps):
        if len(path) == 1:
            uses[path[0] in heads, tuple(word.text for word in dish.kids)] += round(100 * customers)
    counts = learned.vocabulary.words
    kept = [
        (is_head, phrase)
        for (is_head, phrase), count in sorted(uses.items(), key=lambda item: (-item[1], item[0]))
        if count >= 100 * max(LEAST_USES, LEAST_SHARE * min(counts[word] for word in phrase))
        if not tables.negations.intersection(phrase)
        and not any(map(tables.splitter.number, phrase))
    ][:MOST_PHRASES]
    return [p for is_head, p in kept if is_head], [p for is_head, p in kept if not is_head]


def remember(tables: Tables, learned: Learned, source: Source, progress: Progress) -> Remembered:
    """Vectors are rounded as a model file keeps them."""
    encoder, (heads, values) = encoder_of(source, tables.library), meaningful(tables, learned)
    texts = [tables.splitter.split(example.sentence).text for example in learned.examples]
    encoded = encoder.keep(texts, progress)
    numbers = list({text: number for number, text in enumerate(texts)}.values())
    numbers = numbers[:: len(numbers) // (MOST_PAIRS + 1) + 1]
    sentences = np.array([encoded[number].whole for number in numbers], "f2").astype("f4")
    phrases = encoder.keep([tables.splitter.join(phrase) for phrase in heads + values], progress)
    meanings = np.array([phrase.whole for phrase in phrases], "f2").astype("f4")
    meanings = meanings.reshape(-1, sentences.shape[1])
    return Remembered(
        heads + values,
        len(heads),
        meanings,
        numbers,
        sentences,
        phrase_stretch=stretch_of(meanings, encoder.arbitrary),
        sentence_stretch=stretch_of(sentences, encoder.arbitrary),
    )
