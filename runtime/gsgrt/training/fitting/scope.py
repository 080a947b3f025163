"""Fits the model of `judging/scope.py` by ridge regression, whose leave-one-out scores have a
closed form (Rifkin and Lippert, 2007). Those scores then turn it into odds."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from gsgrt.base import limits
from gsgrt.engine.parameters import Scope
from gsgrt.inputs.follow_ups import is_later_turn
from gsgrt.judging.scope import BIAS, vector_features, word_features
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Searcher
from gsgrt.training.loglinear import fit

Array = NDArray[np.float64]

LEAST, MOST = 5, 1000  # sentences of each sort
RIDGE = 1.0
OFF_TOPIC_ODDS = 0.1  # of a request that the judge's other signs let through
PRECISION = 0.05  # of the prior on the slope, which a few sentences would make too steep


def ridge(rows: Array, targets: Array) -> tuple[Array, Array]:
    """The weights, and each row's score under the weights of the other rows."""
    inverse = np.linalg.inv(rows @ rows.T + RIDGE * np.eye(len(rows)))
    duals = inverse @ targets
    return duals @ rows, targets - duals / inverse.diagonal()


def sentences_of(searcher: Searcher, lines: list[str]) -> list[Sentence]:
    distinct = list(dict.fromkeys(lines))
    texts = map(searcher.tables.splitter.split, distinct[:: len(distinct) // (MOST + 1) + 1])
    return [searcher.read(t, {}) for t in texts if 0 < len(t.words) <= limits.WORDS.value]


def learn_scope(searcher: Searcher) -> Scope | None:
    learned = searcher.learned
    if len(outside := sentences_of(searcher, list(learned.knowledge.off_topic))) < LEAST:
        return None
    inside = sentences_of(searcher, [e.sentence for e in learned.examples if not is_later_turn(e)])
    if len(inside) < LEAST:
        return None
    sentences, are_off = inside + outside, [False] * len(inside) + [True] * len(outside)
    features = list(map(word_features, sentences))
    columns = {name: n for n, name in enumerate(sorted(set[str]().union(*features)))}
    blocks = [np.zeros((len(sentences), len(columns)))]
    for row, own in zip(blocks[0], features, strict=True):
        row[[columns[name] for name in own]] = list(own.values())
    blocks += (np.array(own, float) for own in zip(*map(vector_features, sentences), strict=True))
    # Each block counts alike, whatever its width and its encoder's scale.
    scales = [1 / (math.sqrt(block.var(0).sum()) or 1) for block in blocks]
    rows = np.hstack([block * scale for block, scale in zip(blocks, scales, strict=True)])
    weights, scores = ridge(rows - rows.mean(0), np.array(are_off) - np.mean(are_off))
    lists = [
        [({BIAS: 1, "score": score}, is_off), ({}, not is_off)]
        for score, is_off in zip(scores.tolist(), are_off, strict=True)
    ]
    line = fit(lists, {}, lambda name: PRECISION)
    weights *= max(line.get("score", 0), 0)
    bias = line.get(BIAS, 0) - weights @ rows.mean(0)
    bias += math.log(OFF_TOPIC_ODDS * len(inside) / len(outside))
    parts = np.split(weights, np.cumsum([block.shape[1] for block in blocks])[:-1])
    words, *vectors = ((p * s).round(3).tolist() for p, s in zip(parts, scales, strict=True))
    return Scope(dict(zip(columns, words, strict=True)) | {BIAS: round(float(bias), 3)}, vectors)
