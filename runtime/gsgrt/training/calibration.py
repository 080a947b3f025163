"""Learns how sure a model may be, from pairs that a model like it has not seen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import Workers
from gsgrt.engine.parameters import Calibration, Learned
from gsgrt.engine.workload import Workload
from gsgrt.inputs.corpus import form_of
from gsgrt.parsing.candidates import find_candidates
from gsgrt.parsing.confidence import Signs, on_topic, probability, usual_weights
from gsgrt.parsing.parser import Parser
from gsgrt.scoring.mistakes import holds
from gsgrt.training.chains import Training, learn

FOLDS, LEAST_PAIRS = 5, 20
# With this many pairs, a model of two thirds of them is enough like that of all.
FEWER_FOLDS, MANY_PAIRS = 3, 240
ENOUGH, MOST_HELD_OUT, MOST_PAIRS = 160, 400, 3000  # the last is in the model of one fold
CHAINS, ITERATIONS, STEPS = 2, 10, 200_000
# The precision of the Gaussian prior around the usual weights. The first sign is the intercept.
FIRMNESS, FIRST_FIRMNESS = 6.0, 2.0
ROUNDS = 12

# The shares of right held-out answers that may seem off topic, and that may be declined.
STRAYS, DECLINED = 0.02, 0.015
LOWEST_FLOOR, USUAL_FLOOR, HIGHEST_FLOOR, FLOOR_FIRMNESS = -4.0, 0.0, 1.0, 20
UNTRIED_FLOOR = -2.0  # with too few pairs to hold any out
LOWEST_LEAST, USUAL_LEAST = 0.05, 0.25

T = TypeVar("T")


class Case(NamedTuple):
    signs: Signs
    is_right: bool
    topic: float


def spread(items: Sequence[T], most: int) -> list[T]:
    """At most so many, evenly from all over."""
    count = min(len(items), most)
    return [items[index * len(items) // count] for index in range(count)]


def held_out_folds(whole: Training) -> list[list[int]]:
    """The pairs of as many folds as are enough. Equal sentences stay in one fold, since people
    will type new ones."""
    texts = [whole.tables.splitter.split(example.sentence).words for example in whole.examples]
    numbers: dict[tuple[str, ...], int] = {}
    count = FEWER_FOLDS if len(texts) >= MANY_PAIRS else FOLDS
    folds: list[list[int]] = [[] for _ in range(count)]
    for index, words in enumerate(texts):
        folds[numbers.setdefault(words, len(numbers)) % count].append(index)
    needed = [fold for n, fold in enumerate(folds) if sum(map(len, folds[:n])) < ENOUGH]
    return needed if len(numbers) >= LEAST_PAIRS else []


def try_fold(
    whole: Training, fold: list[int], progress: Progress
) -> tuple[list[Case | None], Workload]:
    """None is for no parse. Also gives the work of the searches."""
    given, tables, held_out = whole.settings, whole.tables, set(fold)
    settings = replace(
        given, chains=min(given.chains, CHAINS), iterations=min(given.iterations, ITERATIONS)
    )
    rest = [example for index, example in enumerate(whole.examples) if index not in held_out]
    training = replace(whole, examples=spread(rest, MOST_PAIRS), settings=settings, earlier=None)
    parser = Parser(tables, learn(training, Workers(), no_progress, None))
    cases, load = list[Case | None](), Workload()
    for index in (tried := spread(fold, MOST_HELD_OUT)):
        progress("Calibrating", len(cases) + 1, len(tried))
        sentence = parser.searcher.read(tables.splitter.split(whole.examples[index].sentence))
        candidates = find_candidates(parser.searcher, sentence, 1, STEPS)
        load.note_sentence(parser.searcher)
        if ranked := parser.rank(sentence, candidates):
            form, truth = ranked[0].form, form_of(whole.examples[index], tables.notation)
            is_right = holds(form, truth) if tables.weights else form == truth
            signs = parser.signs(sentence, ranked[0], candidates.exact)
            cases.append(Case(signs, is_right, parser.topic.score(sentence, ranked[0].reading)))
        else:
            cases.append(None)
    return cases, load


def fit_logistic(cases: Sequence[Case], start: Signs) -> Signs:
    """The most probable weights, by Newton's method with a bound on the curvature's step."""
    signs = np.array([[case.signs[name] for name in start] for case in cases]).reshape(
        -1, len(start)
    )
    right, usual = np.array([case.is_right for case in cases]), np.array(list(start.values()))
    firmness = np.array([FIRST_FIRMNESS] + [FIRMNESS] * (len(start) - 1))
    weights = usual.copy()
    for _ in range(ROUNDS):
        chances = 0.5 + np.tanh(signs @ weights / 2) / 2
        gradient = signs.T @ (right - chances) - firmness * (weights - usual)
        spread = np.maximum(chances * (1 - chances), 0.03)
        weights += np.linalg.solve((signs.T * spread) @ signs + np.diag(firmness), gradient)
    return dict(zip(start, weights.round(4).tolist(), strict=True))


def topic_floor(scores: Sequence[float]) -> float:
    """Just below nearly all right answers, as far as there are enough to tell."""
    if not scores:
        return UNTRIED_FLOOR
    own = float(np.quantile(scores, STRAYS)) - 0.5
    trust = len(scores) / (len(scores) + FLOOR_FIRMNESS)
    return round(
        min(max(USUAL_FLOOR + trust * (own - USUAL_FLOOR), LOWEST_FLOOR), HIGHEST_FLOOR), 3
    )


def calibrate(
    training: Training, learned: Learned, topics: Sequence[float], held_out: Sequence[Case | None]
) -> Calibration:
    """A model that ranks again has learned how sure it may be along with its weights. In place of
    `held_out` it gives the `topics`: the scores of right parses that it met on the way."""
    cases = [case for case in held_out if case]
    right, weights = [c for c in cases if c.is_right], fit_logistic(cases, usual_weights(learned))
    floor = topic_floor([*topics, *(case.topic for case in right)])
    sure = [probability(weights, c.signs) * on_topic(c.topic, floor) for c in right]
    least = float(np.quantile(sure, DECLINED)) if len(sure) >= 1 / DECLINED else USUAL_LEAST
    least = round(min(max(least, LOWEST_LEAST), USUAL_LEAST), 2)
    split, known = training.tables.splitter.split, learned.vocabulary.familiarity
    words = (word for line in training.knowledge.off_topic for word in split(line).words)
    off_topic = Counter(word if known(word) else "" for word in words)
    return Calibration(weights, dict(off_topic), floor, least, len(right), len(held_out))
