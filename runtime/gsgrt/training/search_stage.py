"""Learns all that the search needs: the counts, and then the span scores."""

from __future__ import annotations

from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress
from gsgrt.base.workers import Workers
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.search.searcher import Searcher
from gsgrt.training.conventions import learn_conventions
from gsgrt.training.given import Training
from gsgrt.training.sampling.chains import learn_counts
from gsgrt.training.sampling.checkpoints import Checkpoints
from gsgrt.training.spans.derivations import best_derivations, wording_of
from gsgrt.training.spans.span_scores import learn_span_scores


@in_bulk()
def learn_search(
    training: Training,
    plan: Plan,
    workers: Workers,
    progress: Progress,
    checkpoints: Checkpoints | None = None,
) -> Learned:
    tables, learned = training.tables, learn_counts(training, plan, workers, progress, checkpoints)
    learned.frames = training.frames
    if encoder := learned.knowledge.encoder:
        from gsgrt.training.spans.encoding import remember

        learned.vectors = remember(tables, learned, encoder, progress)
    has_spans = plan.has("spans") and not tables.weights
    if has_spans or plan.judges or tables.finder:
        searcher = Searcher(tables, learned)
        derived = list(best_derivations(searcher, progress))
        learned.wording = wording_of(derived, tables.stopwords)
        learned.conventions = learn_conventions(tables, derived)
        if has_spans:
            learned.spans = learn_span_scores(searcher, derived, progress)
    return learned
