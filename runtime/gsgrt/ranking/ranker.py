"""Weighs the forms that a search has found, and says how sure the best is.

A second, logistic model gives that, since the right form may not be in the list at all.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from gsgrt.parsing import Found, Parser
from gsgrt.ranking.features import Features
from gsgrt.text import Words

SURE = "sure\t"  # begins the names of the second model's features
# Training starts from these weights, and from 0 for all others.
START = {"prior": 0.3, "derivation": 0.3, "others": 0.3, "frequency": 0.3, f"{SURE}odds": 0.5}
MOST_ODDS = 6.0

Reading = tuple[Found, tuple[int, ...]]  # with the positions of the words that were skipped
Parse = tuple[Features, list[Features]]  # of a form, and of each of its derivations


def log_sum(values: Iterable[float]) -> float:
    most = max(values := list(values))
    return most + math.log(sum(math.exp(value - most) for value in values))


def dot(weights: Features, features: Features) -> float:
    return math.fsum([weights.get(name, 0) * value for name, value in features.items()])


def features_of(parser: Parser, text: Words, reading: Reading) -> Parse:
    assert parser.featurer
    found, dropped = reading
    heads = None if dropped else parser.learned.knowledge.trees.get(text.words)
    words = parser.read_as(text.without(dropped))
    own, derivations = parser.featurer.of(found.form, found.derivations, words, heads)
    own |= {f"skipped\t{text.words[index]}": 1 for index in dropped}
    if not parser.featurer.frequencies:
        own["others"] = found.total - found.best  # what all its other derivations add
    return own | {"prior": found.prior, "skipped": len(dropped)}, derivations


def log_weight(weights: Features, parse: Parse) -> float:
    return dot(weights, parse[0]) + log_sum(dot(weights, features) for features in parse[1])


def signs_of(features: Features, share: float, length: int) -> Features:
    """The second model's features, from those of the best parse and its share of the list."""
    odds = math.log(share / max(1 - share, 1e-9))
    signs = {"odds": min(odds, MOST_ODDS), "always": 1, "words": length / 10}
    for name, value in features.items():
        if name in START:
            signs |= {name: value / 10, f"{name} a word": value / length}
        elif not name.startswith(("with", "later")):
            signs[name] = 0.3 * value
    return {SURE + name: value for name, value in signs.items()}


def rank(
    parser: Parser, text: Words, groups: Sequence[Sequence[Reading]]
) -> list[tuple[float, float]]:
    """For each form's readings, the log of its share of the list, and its confidence."""
    weights = parser.learned.feature_weights
    parses = [[features_of(parser, text, reading) for reading in group] for group in groups]
    scores = [log_sum(log_weight(weights, parse) for parse in own) for own in parses]
    whole, best = log_sum(scores), scores.index(max(scores))
    form, derivations = parses[best][0]
    share = math.exp(scores[best] - whole)
    odds = dot(weights, signs_of(form | derivations[0], share, len(text.words)))
    sure = min(math.exp(odds - log_sum([0, odds])), share)
    return [(score - whole, sure * math.exp(score - scores[best])) for score in scores]
