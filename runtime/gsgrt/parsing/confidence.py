"""The probability that a parse is right: that it is on topic, and that this is its form.

The second is a logistic model of the signs below. Training fits it on held-out pairs, starting from
weights that serve most grammars, which a small corpus therefore keeps.
"""

from __future__ import annotations

import math

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.knowledge.habits import shape_of
from gsgrt.parsing.topic import Topic
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading
from gsgrt.search.value_places import value_chance

Signs = dict[str, float]
USUAL_WEIGHTS: Signs = {
    "always": 0.9,
    "odds": 0.8,
    "ignored": -0.35,
    "strange": -0.2,
    "lost": -4.0,
    "guessed": -1.8,
    "borrowed": -1.0,
    "named": -2.0,
    "skipped": -1.6,
    "corrected": -0.1,
    "assumed": -0.2,
    "faults": -0.2,
    "odd pair": -0.5,
    "new shape": -1.3,
    "sense": 0.2,
    "rule": 0.15,
    "fit": 0.3,
    "swallowed": -1.5,
    "spans": 0.1,
    "topic": 0.0,
    "no content": -1.0,
    "inexact": -0.7,
    "others": 0.3,
}
# Where much of a sentence is free text, these take their place.
FOR_TEXT: Signs = {
    "odds": 0.16,
    "strange": -0.5,
    "new shape": -1.0,
    "rule": 0.3,
    "fit": 0.15,
    "spans": 0.38,
    "topic": 0.4,
}
# In log odds. New sentences are less like the training pairs than those are like each other.
CAUTION = 0.3
STEEPNESS = 3.0  # of the log odds of being on topic, by the topic's score
MOST_ODDS, MOST_COUNTED = 4.0, 3


def logistic(odds: float) -> float:
    return 1 / (1 + math.exp(-max(odds, -50)))


def logit(share: float) -> float:
    return math.log(max(share, 1e-9) / max(1 - share, 1e-9))


def clipped(value: float, most: float) -> float:
    return max(min(value, most), -most)


def usual_weights(learned: Learned) -> Signs:
    """The more of the words are free text, the more the span scores say."""
    share = learned.spans.text_share if learned.spans else 0
    return {name: a + share * (FOR_TEXT.get(name, a) - a) for name, a in USUAL_WEIGHTS.items()}


def signs_of(
    learned: Learned,
    topic: Topic,
    sentence: Sentence,
    reading: Reading,
    share: float,
    exact: bool,
) -> Signs:
    """`share` is the form's among those found."""
    found, skipped = reading
    evidence, kept, counts = found.evidence, sentence.without(skipped), learned.vocabulary.words
    background = sum([math.log((counts[word] + 1) / topic.tokens) for word in kept.words])
    generative, scores = found.total, learned.spans
    if scores:
        generative = found.total * scores.temperature - scores.strength * found.spans
    unused = [kept.words[at] for at in evidence.strange] + [sentence.words[at] for at in skipped]
    counted = {
        "ignored": len(evidence.ignored),
        "strange": len(evidence.strange),
        "lost": sum(min(topic.content.get(word, 0) / (counts[word] + 0.5), 1) for word in unused),
        "guessed": len(evidence.guessed),
        "borrowed": len(evidence.borrowed),
        "named": bool(evidence.named),
        "skipped": len(set(skipped).difference(sentence.courtesies)),
        "assumed": len(evidence.assumed),
        "faults": found.faults,
        "swallowed": topic.swallowed(sentence, reading),
    }
    return {
        "always": 1,
        "odds": clipped(logit(share), MOST_ODDS),
        **{name: min(count, MOST_COUNTED) for name, count in counted.items()},
        "corrected": sum(alias.cost for alias in evidence.corrected),
        "odd pair": found.oddity,
        "new shape": shape_of(found.form) not in learned.habits.shapes,
        "sense": max(evidence.least_sense, -5),
        "rule": max(evidence.least_rule + 4, -6) * (evidence.least_rule < -4),
        "fit": clipped((generative - background) / len(kept.words), 3),
        "spans": clipped(logit(math.exp(min(found.spans, 0))), MOST_ODDS + 2) * bool(scores),
        "topic": clipped(topic.score(sentence, reading) / 4 - 2, 2),
        "no content": not evidence.content,
        "inexact": not exact,
        "others": min(found.total - found.best, 3),
    }


def lost_value(learned: Learned, tables: Tables, sentence: Sentence, reading: Reading) -> range:
    """A run of unknown words that stands where a value would, and is not read as one."""
    (found, skipped), words = reading, sentence.words
    kept = [at for at in range(len(words)) if at not in skipped]
    values = {kept[at] for at in found.evidence.values}
    passed_over = {kept[at] for at in found.evidence.ignored + found.evidence.guessed}.union(
        skipped
    )
    unknown = {
        at
        for at in (passed_over & sentence.unknown).difference(values, sentence.courtesies)
        if words[at] not in tables.stopwords and any(map(str.isalnum, words[at]))
    }
    for start in sorted(at for at in unknown if at - 1 not in unknown):
        span = range(start, next(at for at in range(start, len(words) + 1) if at not in unknown))
        if value_chance(learned.wording.neighbours, words, values, span) > 0.5:
            return span
    return range(0)


def on_topic(score: float, floor: float) -> float:
    return logistic(STEEPNESS * (score - floor))


def probability(weights: Signs, signs: Signs) -> float:
    odds = sum([weights.get(name, 0) * value for name, value in signs.items() if value])
    return logistic(odds - CAUTION)
