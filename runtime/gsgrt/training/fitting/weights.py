"""Fits the ranker, and then the judge, to the lists of the held-out pass."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from gsgrt.dialogue import features
from gsgrt.engine.parameters import Calibration, Features, Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.workload import Workload
from gsgrt.judging.judge import HIGHEST_THRESHOLD, LOWEST_THRESHOLD, probability, shipped_weights
from gsgrt.judging.signs import odds_of
from gsgrt.ranking.features import dot
from gsgrt.ranking.providers import precision_of, start_of
from gsgrt.ranking.ranker import log_sum
from gsgrt.training.fitting.held_out import Entry, Fold
from gsgrt.training.loglinear import fit

LEAST_WEIGHT = 0.01  # of the many that words have, which a model keeps


def reranked(entries: list[Entry], weights: Features) -> Entry:
    """The best by these weights, with the odds that they give its answer."""
    scores = [dot(weights, entry.features) for entry in entries]
    best, whole = entries[scores.index(max(scores))], log_sum(scores)
    alike = (s for entry, s in zip(entries, scores, strict=True) if entry.answer == best.answer)
    return best._replace(signs=best.signs | {"odds": odds_of(math.exp(log_sum(alike) - whole))})


def fit_judge(plan: Plan, bests: Sequence[Entry]) -> Features:
    """Only the shipped weights know what is off topic, so at most the intercept moves freely."""
    free = "always" if plan.evidence == "search" else ""
    lists = [
        [(best.signs, not best.answer), ({}, bool(best.answer))]
        for best in bests
        if "always" in best.signs
    ]
    return fit(
        lists, shipped_weights(plan), lambda name: 1 if name == free else plan.judge_precision
    )


def threshold(plan: Plan, confidences: Sequence[float]) -> float:
    """Below nearly all of these confidences of right answers, if they are enough to tell."""
    if plan.abstain or not plan.has("calibration"):
        return plan.abstain
    if len(confidences) * plan.declined < 1:
        return HIGHEST_THRESHOLD
    least = float(np.quantile(confidences, plan.declined))
    return round(min(max(least, LOWEST_THRESHOLD), HIGHEST_THRESHOLD), 2)


def fit_stages(learned: Learned, folds: Sequence[Fold]) -> None:
    plan, lists = learned.plan, [entries for fold in folds for entries in fold.lists]
    learned.workload = sum((fold.workload for fold in folds), Workload())
    bests = [entries[0] for entries in lists if entries]
    if plan.reranks:
        choices = [[(entry.features, not entry.answer) for entry in entries] for entries in lists]
        learned.feature_weights = fit(choices, start_of(plan), partial(precision_of, plan))
        bests = [reranked(entries, learned.feature_weights) for entries in lists if entries]
    tried, answers = (n for fold in folds for n in fold.pairs), (best.answer for best in bests)
    learned.missed = [n for n, own in zip(tried, lists, strict=True) if not own or next(answers)]
    if turns := [entries for fold in folds for entries in fold.turns]:
        choices = [[(entry.features, not entry.answer) for entry in entries] for entries in turns]
        fitted = fit(choices, features.START, lambda name: plan.ranker_precision)
        learned.edit_weights = {name: w for name, w in fitted.items() if abs(w) >= LEAST_WEIGHT}
        bests += (reranked(entries, fitted) for entries in turns if entries)
        lists += turns
    if plan.judges:
        weights = fit_judge(plan, bests)
        right = [probability(weights, best.signs) for best in bests if not best.answer]
        learned.calibration = Calibration(weights, threshold(plan, right), len(right), len(lists))
