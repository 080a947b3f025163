"""Learns all that needs no held-out pairs: the counts, and then what the derivations show."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress
from gsgrt.base.workers import Workers
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.tables import Tables
from gsgrt.knowledge.implied_pairs import implied_pairs
from gsgrt.knowledge.schema_wrappers import descriptions_in
from gsgrt.knowledge.sorts import with_open_texts
from gsgrt.ranking.providers import start_of
from gsgrt.ranking.traits import count_traits
from gsgrt.search.searcher import Searcher
from gsgrt.training.conventions import learn_conventions
from gsgrt.training.given import Training
from gsgrt.training.sampling.chains import learn_counts
from gsgrt.training.sampling.checkpoints import Checkpoints
from gsgrt.training.spans.derivations import Derived, best_derivations, wording_of
from gsgrt.training.spans.span_scores import learn_span_scores


def first_pairs(learned: Learned, count: int) -> Learned:
    """A model does not list the pairs that its schema implied, nor any twice."""
    underivable, ill_typed = (
        [index for index in own if index < count]
        for own in (learned.underivable, learned.ill_typed)
    )
    examples = learned.examples[:count]
    return replace(learned, examples=examples, underivable=underivable, ill_typed=ill_typed)


def learn_precedents(tables: Tables, learned: Learned, derived: list[Derived]) -> None:
    assert learned.frames
    descriptions, encoder = descriptions_in(learned.knowledge.schema), learned.knowledge.encoder
    pairs = ((pair.sentence, pair.form, pair.leaves) for pair in derived)
    learned.traits = count_traits(tables, learned.frames, pairs, descriptions)
    learned.feature_weights = start_of(learned.plan)
    learned.sorts = with_open_texts(learned.sorts, learned.wording.slots)
    if encoder and learned.vectors and derived and "likeness" in learned.plan.providers:
        from gsgrt.training.spans.roles import learn_roles
        from gsgrt.vectors.encoder import encoder_of

        running = encoder_of(encoder, tables.library)
        learned.vectors.roles = learn_roles(tables, derived, running, descriptions)


@in_bulk()
def learn_search(
    training: Training,
    plan: Plan,
    workers: Workers,
    progress: Progress,
    checkpoints: Checkpoints | None = None,
) -> Learned:
    tables, real = training.tables, len(training.examples)
    if plan.has("implications") and plan.evidence != "search":
        implied = implied_pairs(training.examples, training.knowledge.schema)
        training = replace(training, examples=[*training.examples, *implied])
    if any(example._is_taught for example in training.examples):  # so the others count twice
        again = (example for example in training.examples[:real] if not example._is_taught)
        training = replace(training, examples=[*training.examples, *again])
    learned = learn_counts(training, plan, workers, progress, checkpoints)
    learned.frames = training.frames
    if encoder := learned.knowledge.encoder:
        from gsgrt.training.spans.encoding import remember

        learned.vectors = remember(tables, first_pairs(learned, real), encoder, progress)
    has_spans = plan.has("spans") and not tables.weights
    if has_spans or plan.judges or tables.finder or plan.evidence != "search":
        searcher = Searcher(tables, learned)
        derived = list(best_derivations(searcher, progress))
        learned.wording = wording_of(derived, tables.stopwords)
        learned.conventions = learn_conventions(tables, derived)
        if plan.evidence != "search":
            learn_precedents(tables, learned, derived)
        if has_spans:
            learned.spans = learn_span_scores(searcher, derived, progress)
    return first_pairs(learned, real)
