"""Brings a model of format 1 or 2 up to date. Its counts and span scores stay as they are."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.base.errors import NOWHERE, warn
from gsgrt.base.progress import no_progress
from gsgrt.base.workers import Workers
from gsgrt.engine.parameters import Calibration, Features, Learned
from gsgrt.engine.plan import resolve
from gsgrt.engine.settings import MECHANISMS, SCORINGS, Settings
from gsgrt.engine.tables import Tables
from gsgrt.judging.judge import LOWEST_THRESHOLD, shipped_weights
from gsgrt.ranking import released
from gsgrt.ranking.providers import START
from gsgrt.search.searcher import Searcher
from gsgrt.training.fitting.held_out import start_trials
from gsgrt.training.fitting.scope import learn_scope
from gsgrt.training.fitting.weights import fit_stages
from gsgrt.training.given import Training
from gsgrt.training.spans.derivations import best_derivations, wording_of

TOPIC = "usual", "unusual", "usual in text", "content", "no content"
OF_FORMAT_1 = MECHANISMS[: MECHANISMS.index("sorts")]


def ranker_weights(learned: Learned) -> Features:
    """Its own, as far as their features remain. The expectations stand in for the others."""
    old = learned.feature_weights
    if "rules" in old:  # it scored by frequencies, as no ranker does now
        return START | {"expected": 0.0, "others": 0.0}
    kept = {name: old[name] for name in old if name.startswith(released.KINDS)}
    if kept and not learned.plan.has("lexemes"):  # or those were fitted to balance retired ones
        return kept | {name: old.get(name, 0.0) for name in START}
    return {name: old.get(name, usual) for name, usual in START.items()}


def upgraded(tables: Tables, learned: Learned) -> Learned:
    if learned.second:
        learned.second = learned.second[0], upgraded(*learned.second)
    if not learned.is_outdated:
        return learned
    old, weights = learned.plan, learned.feature_weights
    without = tuple(name for name in MECHANISMS if not old.has(name))
    settings = Settings(without=(*without, "translations"), scoring=SCORINGS[old.reranks])
    plan = resolve(settings, tables, len(learned.examples), "disagreements" in weights, True)
    # Spelling makes an entry of every copied text. Format 1 had nothing but the limit on a
    # phrase's length to keep those out of other slots.
    is_limited = plan.has("spelling") and set(plan.mechanisms) <= set(OF_FORMAT_1)
    plan = replace(plan, long_entries=not is_limited)
    judge = shipped_weights(plan) if plan.judges else {}
    if plan.reranks:
        weights = ranker_weights(learned)
        # The judge has never seen this ranker's lists, so only its sense of the topic counts fully.
        judge = {name: w if name in TOPIC else w / 2 for name, w in judge.items()}
        if any(name.startswith(released.KINDS) for name in weights):
            plan = replace(plan, providers=(*plan.providers, "arguments"))
    # No held-out pairs have adjusted its judge, so that declines only what is very doubtful.
    least = LOWEST_THRESHOLD if plan.abstain or plan.has("calibration") else 0.0
    learned = replace(learned, plan=plan, feature_weights=weights, is_outdated=False)
    learned.calibration = Calibration(judge, least)
    if plan.judges and not learned.wording.kinds:
        derived = list(best_derivations(Searcher(tables, learned), no_progress))
        learned.wording = wording_of(derived, tables.stopwords)
    if plan.judges and learned.knowledge.off_topic:
        learned.scope = learn_scope(Searcher(tables, learned))
    if "paraphrases" in plan.providers:  # it has a weight for each unit, which only fitting gives
        hint = "to do this only once, save it again: `gsgdsl.load(path).save(path)`"
        warn("the model is of an earlier release, so its ranker is fitted again", NOWHERE, hint)
        training = Training(tables, learned.examples, learned.knowledge, settings)
        fit_stages(learned, list(start_trials(training, plan, Workers(), no_progress)))
    return learned
