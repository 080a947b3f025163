"""Compares the rows of an answer with those of the true form."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.databases.database import Database
from gsgrt.forms.notations import FormError, Notation
from gsgrt.inputs.corpus import form_of
from gsgrt.scoring.scores import Outcome


def has_true_rows(outcome: Outcome, notation: Notation, database: Database) -> bool:
    """Their order and repeats make no difference. A query that fails has none that are true."""
    try:
        found = database._result(notation, notation.read(outcome.result[0].logical_form))
    except FormError:
        return False
    truth = form_of(outcome.example, notation)
    return found is not None and found == database._result(notation, truth)


def judge_rows(outcome: Outcome, notation: Notation, database: Database) -> Outcome:
    is_right = outcome.correct or (outcome.result and has_true_rows(outcome, notation, database))
    return replace(outcome, mistake="" if is_right else outcome.mistake, same_form=outcome.correct)
