"""Cross-validation in which no rule comes from a held-out pair."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import partial
from typing import Any

from gsgdsl.induction.inducer import RANKING, Inducer
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Draft, Preterminal, start
from gsgdsl.toolchain.driver import tables_of
from gsgrt.base.errors import GsgWarning
from gsgrt.base.progress import Progress
from gsgrt.engine.tables import Sources, Tables
from gsgrt.grammar import Grammar, score_fold
from gsgrt.inputs.corpus import Example
from gsgrt.scoring.folds import Folds
from gsgrt.scoring.scores import Score
from gsgrt.training.given import Training

FILE = "induced.gsg"


def tables_from(text: str) -> Tables:
    return tables_of(Sources(FILE, {FILE: text}))


def score_induced(
    whole: Training,
    fold: int,
    folds: Folds,
    scoring: dict[str, Any],
    progress: Progress,
    inducer: Inducer,
) -> Score:
    rest = folds.rest(whole.examples, fold)
    with warnings.catch_warnings(action="ignore" if fold else None, category=GsgWarning):
        tables = tables_from(inducer.induce(rest)[0])
    return score_fold(replace(whole, tables=tables), fold, folds, scoring, progress)


def crossval(inducer: Inducer, examples: list[Example], folds: int, **options: Any) -> Score:
    """A grammar with the same declarations and no real rule reads the files and the options."""
    ranking = (library("fubl")[keyword] for keyword in RANKING)
    draft = Draft([*inducer.formalism.statements, *ranking, start("S"), Preterminal("S")])
    empty = Grammar(tables_from(print_grammar(draft)))
    return empty._crossval(partial(score_induced, inducer=inducer), examples, folds, **options)
