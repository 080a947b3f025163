"""Whether a sentence is more like the pairs, or like the sentences that should get no answer.

It is a linear model of the sentence's stems and its opening, and of their vectors if there are any.
The opening counts apart, since a near miss often differs from a request only in its verb.
"""

from __future__ import annotations

import math
from typing import Any

from gsgrt.engine.parameters import Features, Scope
from gsgrt.readings.sentence import Sentence
from gsgrt.search.looks import stem_of

OPENING = 3  # words
BIAS = ""


def word_features(sentence: Sentence) -> Features:
    stems = list(map(stem_of, sentence.text.words))
    names = {*stems, *(f"\t{' '.join(stems[:count])}" for count in range(1, OPENING))}
    return dict.fromkeys(sorted(names), len(names) ** -0.5)


def vector_features(sentence: Sentence) -> tuple[Any, ...]:
    vectors = sentence.vectors
    return (vectors.whole, vectors.words[:OPENING].mean(0, dtype="f4")) if vectors else ()


def in_scope(scope: Scope | None, sentence: Sentence) -> float:
    """The probability. A fragment of a turn is no request, and is not judged as one."""
    if not scope or sentence.within:
        return 1.0
    words = scope.words
    odds = words.get(BIAS, 0) + sum(words.get(k, 0) * v for k, v in word_features(sentence).items())
    for weights, vector in zip(scope.vectors, vector_features(sentence), strict=False):
        odds += float(vector @ weights) if len(weights) == len(vector) else 0
    return 1 / (1 + math.exp(min(odds, 50)))
