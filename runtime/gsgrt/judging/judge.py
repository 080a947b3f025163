"""One probability that the best form is right, which it is not if the sentence is off topic.

It is a logistic model of the signs. Its weights start from those in judge.json, which
`tests/benchmarks/weights.py` fits on many small tasks, and a model's held-out pairs adjust them.
"""

from __future__ import annotations

import math
from pathlib import Path

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.tables import Tables
from gsgrt.judging.scope import in_scope
from gsgrt.judging.signs import Signs
from gsgrt.judging.value_places import lost_value
from gsgrt.ranking.features import dot
from gsgrt.ranking.providers import shipped
from gsgrt.ranking.ranker import Ranked, log_sum
from gsgrt.readings.sentence import Sentence

LOWEST_THRESHOLD, HIGHEST_THRESHOLD = 0.05, 0.25  # for a model's default
NEVER = 0.8 * LOWEST_THRESHOLD  # no default accepts a confidence that is scaled by this

ODD = 0.1  # so few parses with a new act are right, in the tasks that the weights come from


def shipped_weights(plan: Plan) -> Features:
    return shipped(Path(__file__).with_name("judge.json"), plan.evidence)


def probability(weights: Features, signs: Features) -> float:
    odds = dot(weights, signs)
    return math.exp(odds - log_sum([0, odds]))


class Judge:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned, self.signs = tables, learned, Signs(tables, learned)

    def confidences(self, sentence: Sentence, ranked: list[Ranked]) -> list[float]:
        """The other forms share what the best leaves, and are never surer than in proportion."""
        best, shares = ranked[0], [entry.share for entry in ranked]
        if not self.learned.plan.judges:
            return shares
        sure = probability(self.learned.calibration.weights, self.signs.of(sentence, best))
        # A near rival always leaves doubt, and so does a skipped word. Many rivals leave more.
        is_whole = sentence.courtesies.issuperset(best.candidate.skipped)
        sure = min(sure, max(best.share if is_whole else 0, 0.5))
        sure = min(sure, best.candidate.sureness)
        if lost_value(self.tables, self.learned, sentence, best.candidate):
            sure *= NEVER
        if clues := self.signs.clues:
            sure = min(sure, ODD if clues.is_odd(best.candidate) else best.share**0.5)
        sure *= in_scope(self.learned.scope, sentence)
        scale = min(sure / max(best.share, 1e-300), (1 - sure) / max(1 - best.share, 1e-9))
        return [sure, *(min(share * scale, sure) for share in shares[1:])]
