"""The steps of training, in order."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

from gsgrt.base.progress import Progress
from gsgrt.base.workers import Workers
from gsgrt.dialogue.pairs import as_turns
from gsgrt.engine.parameters import Learned
from gsgrt.search.searcher import Searcher
from gsgrt.training.dated_pairs import with_moments_gathered
from gsgrt.training.fitting.held_out import start_trials
from gsgrt.training.fitting.scope import learn_scope
from gsgrt.training.fitting.weights import fit_stages
from gsgrt.training.given import Training
from gsgrt.training.sampling.checkpoints import Checkpoints
from gsgrt.training.search_stage import learn_search


def train_model(
    training: Training, workers: Workers, progress: Progress, checkpoints: Checkpoints | None = None
) -> Learned:
    """The folds need nothing of the model itself, so workers parse them while that is learned."""
    given, (frames, turns) = training, as_turns(training.examples, training.tables.notation)
    training = replace(
        training, examples=with_moments_gathered(training.tables, turns), frames=frames
    )
    plan = training.plan()
    with closing(start_trials(training, plan, workers, progress)) as folds:
        learned = learn_search(training, plan, workers, progress, checkpoints)
        fit_stages(learned, list(folds))
    if learned.knowledge.off_topic and plan.judges:
        learned.scope = learn_scope(Searcher(training.tables, learned))
    if tables := training.second:
        settings = replace(training.settings, scoring=None)
        other = replace(given, tables=tables, settings=settings, earlier=None, second=None)
        learned.second = tables, train_model(other, workers, progress)
    return learned
