"""The probability that a parse is right: that it is on topic, and that this is its form.

The second is a logistic model of the signs below. Training fits it on held-out pairs, starting from
weights that serve most grammars, which a small corpus therefore keeps.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from gsgrt.engine.parameters import Learned
from gsgrt.knowledge.habits import shape_of
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading

Signs = dict[str, float]
USUAL_WEIGHTS: Signs = {
    "always": 0.6,
    "odds": 0.8,
    "ignored": -0.6,
    "strange": -0.3,
    "lost": -4.5,
    "guessed": -2.2,
    "named": -2.0,
    "skipped": -1.8,
    "corrected": -0.2,
    "assumed": -0.2,
    "faults": 0.0,
    "odd pair": -0.5,
    "new shape": -1.3,
    "sense": 0.2,
    "rule": 0.15,
    "fit": 0.3,
    "spans": 0.0,
    "no content": -1.0,
    "inexact": -0.7,
    "others": 0.2,
}
# In log odds. New sentences are less like the training pairs than those are like each other.
CAUTION = 0.4
MOST_ODDS, MOST_COUNTED = 4.0, 3


def logistic(odds: float) -> float:
    return 1 / (1 + math.exp(-max(odds, -50)))


def logit(share: float) -> float:
    return math.log(max(share, 1e-9) / max(1 - share, 1e-9))


def signs_of(
    learned: Learned,
    content: Mapping[str, float],
    sentence: Sentence,
    reading: Reading,
    share: float,
    exact: bool,
) -> Signs:
    """`share` is the form's among those found. `content` has how often words had a meaning."""
    found, skipped = reading
    evidence, kept, counts = found.evidence, sentence.without(skipped), learned.vocabulary.words
    total = counts.total() + len(counts)
    background = sum(math.log((counts[word] + 1) / total) for word in kept.words)
    generative, scores = found.total, learned.spans
    if scores:
        generative = found.total * scores.temperature - scores.strength * found.spans
    unused = [kept.words[at] for at in evidence.strange] + [sentence.words[at] for at in skipped]
    counted = {
        "ignored": len(evidence.ignored),
        "strange": len(evidence.strange),
        "lost": sum(min(content.get(word, 0) / (counts[word] + 0.5), 1) for word in unused),
        "guessed": len(evidence.guessed),
        "named": bool(evidence.named),
        "skipped": len(set(skipped).difference(sentence.courtesies)),
        "assumed": len(evidence.assumed),
        "faults": found.faults,
    }
    return {
        "always": 1,
        "odds": max(min(logit(share), MOST_ODDS), -MOST_ODDS),
        **{name: min(count, MOST_COUNTED) for name, count in counted.items()},
        "corrected": sum(alias.cost for alias in evidence.corrected),
        "odd pair": found.oddity,
        "new shape": shape_of(found.form) not in learned.habits.shapes,
        "sense": max(evidence.least_sense, -5),
        "rule": max(evidence.least_rule + 4, -6) * (evidence.least_rule < -4),
        "fit": max(min((generative - background) / len(kept.words), 3), -3),
        "spans": max(found.spans / math.sqrt(len(kept.words)), -4),
        "no content": not evidence.content,
        "inexact": not exact,
        "others": min(found.total - found.best, 3),
    }


def probability(weights: Signs, signs: Signs) -> float:
    return logistic(sum(weights.get(name, 0) * value for name, value in signs.items()) - CAUTION)
