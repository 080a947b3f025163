"""Learns the weights of a log-linear model.

A model finds its own training pairs too easy, so each pair's parses are listed by a model that was
trained on the other folds.
"""

from __future__ import annotations

import sys
from contextlib import closing
from dataclasses import replace
from functools import cache, partial

import numpy as np

from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import Workers
from gsgrt.databases.probing import NO_ROWS, Probe, Prober
from gsgrt.engine.parameters import Learned
from gsgrt.engine.settings import SCORINGS
from gsgrt.engine.workload import Workload
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import form_of
from gsgrt.parsing.candidates import find_readings
from gsgrt.parsing.topic import Topic
from gsgrt.ranking.blending import blended, factors_for
from gsgrt.ranking.features import DISAGREEMENTS, Features
from gsgrt.ranking.loglinear import Choice, choice_of, fit
from gsgrt.ranking.ranker import EXPECTED, SURE, Ranker, signs_of
from gsgrt.search.searcher import MAX_STEPS, Searcher
from gsgrt.training.calibration import calibrate, held_out_folds, try_fold
from gsgrt.training.chains import Training, learn
from gsgrt.training.checkpoints import Checkpoints

FOLDS, MOST_IN_A_FOLD = 4, 1500
MANY_PAIRS = 2000  # with which two folds serve as well, at a third of the cost
CHAINS, ITERATIONS = 2, 8  # at most, in the models of the folds
SURE_RATE = 0.05

Listed = tuple[Choice, int]  # with the length of the sentence


def probes_of(training: Training, forms: list[Term]) -> list[Probe]:
    """With a database, a parse is right if it gives the true form's rows."""
    if not (training.database and "rows" in training.settings.refinements):
        return [Probe(form, {}) for form in forms]
    return list(map(cache(Prober(training.database, training.tables.notation)), forms))


@in_bulk()
def list_fold(
    whole: Training, fold: int, folds: int, progress: Progress
) -> tuple[list[Listed], list[float], Workload]:
    """Also gives the topic scores of the right parses, and the work of the searches."""
    given = whole.settings
    settings = replace(
        given, chains=min(given.chains, CHAINS), iterations=min(given.iterations, ITERATIONS)
    )
    rest = [example for index, example in enumerate(whole.examples) if index % folds != fold]
    training = replace(whole, examples=rest, settings=settings, earlier=None)
    learned = learn(training, Workers(), no_progress, None)
    searcher, ranker = Searcher(whole.tables, learned), Ranker(whole.tables, learned)
    held_out, listed = whole.examples[fold::folds][:MOST_IN_A_FOLD], []
    topic, topics, load = Topic(whole.tables, learned), list[float](), Workload()
    for done, example in enumerate(held_out):
        progress("Listing parses", fold * len(held_out) + done, folds * len(held_out))
        sentence = searcher.read(whole.tables.splitter.split(example.sentence))
        readings = find_readings(searcher, sentence, 1, MAX_STEPS // 2)[0]
        load.note_sentence(searcher)
        if readings:
            truth = form_of(example, whole.tables.notation)
            right, *probes = probes_of(
                whole, [truth, *(searcher.filled(f.form) for f, _ in readings)]
            )
            numbers = {right.answer: 0}
            forms = [numbers.setdefault(probe.answer, len(numbers)) for probe in probes]
            if 0 in forms:
                topics.append(topic.score(sentence, readings[forms.index(0)]))
            parses = ranker.parses_of(sentence, readings)
            for (features, _), probe in zip(parses, probes, strict=True):
                features |= probe.features
            choice = choice_of(parses, forms, 0, ranker.cues(sentence))
            listed.append(
                (choice._replace(names=list(map(sys.intern, choice.names))), len(sentence.words))
            )
    return listed, topics, load


def verdict(choice: Choice, length: int, weights: Features) -> Choice:
    """The choice between trusting the best form under these weights, and not."""
    scores = choice.scores(np.array([weights.get(name, 0.0) for name in choice.names]))
    shares = np.bincount(choice.forms, np.exp(scores - np.logaddexp.reduce(scores)))
    row = int(shares[choice.forms].argmax())  # of equals the first, and not the true one
    signs = signs_of(choice.features(row), float(shares.max()), length)
    return choice_of([(signs, [{}]), ({}, [{}])], [0, 1], int(not choice.is_right[row]))


@in_bulk()
def fit_weights(listed: list[Listed], seed: int) -> Features:
    """The second model also learns from weights that have not seen its sentences."""
    choices = [choice for choice, _ in listed]
    rests = ([c for n, c in enumerate(choices) if n % FOLDS != fold] for fold in range(FOLDS))
    fits = [fit(own, seed) for own in (*rests, choices)]
    if any(EXPECTED in choice.names for choice in choices):
        factors = factors_for((choice, fits[n % FOLDS]) for n, choice in enumerate(choices))
        fits = [blended(weights, factors) for weights in fits]
    verdicts = [verdict(*row, fits[fold]) for fold in range(FOLDS) for row in listed[fold::FOLDS]]
    sure = fit(verdicts, seed, SURE_RATE)
    return fits[-1] | {name: w for name, w in sure.items() if name.startswith(SURE)}


def learn_and_tune(
    training: Training, workers: Workers, progress: Progress, checkpoints: Checkpoints | None
) -> Learned:
    """The folds need nothing of the model itself, so workers do them while that is learned."""
    is_ranked = training.settings.scoring != SCORINGS[0]
    is_tried = "calibration" in training.settings.refinements and not is_ranked
    folds = min(FOLDS if len(training.examples) < MANY_PAIRS else 2, len(training.examples))
    inner = no_progress if workers.are_elsewhere else progress
    to_list = range(folds if is_ranked and folds > 1 else 0)
    to_try = held_out_folds(training) if is_tried else []
    list_one = partial(list_fold, folds=folds, progress=inner)
    with (
        closing(workers.map(list_one, training, to_list)) as listings,
        closing(workers.map(partial(try_fold, progress=inner), training, to_try)) as trials,
    ):
        learned = learn(training, workers, progress, checkpoints)
        listed, topics, load = list[Listed](), list[float](), Workload()
        for done, found in enumerate(listings, 1):
            listed += found[0]
            topics += found[1]
            load += found[2]
            progress("Tuning", done, folds + 1)
        tried = list(trials)
    if is_ranked:
        learned.feature_weights = fit_weights(listed, training.settings.seed)
        if training.database and "rows" in learned.refinements:
            learned.feature_weights.setdefault(NO_ROWS, 0.0)
        if training.knowledge.trees:  # even if they never told two parses apart
            learned.feature_weights.setdefault(DISAGREEMENTS, 0.0)
    if "calibration" in learned.refinements:
        held_out = [case for cases, _ in tried for case in cases]
        learned.calibration = calibrate(training, learned, topics, held_out)
    learned.workload = sum((work for _, work in tried), load)
    if tables := training.second:
        without = (*training.settings.without, *tables.without)
        settings = replace(training.settings, without=without, scoring=tables.scoring)
        other = replace(training, tables=tables, settings=settings, earlier=None, second=None)
        learned.second = tables, learn_and_tune(other, workers, progress, None)
    return learned
