"""In a worker: trains a project, and finds the pairs that its model does not believe."""

from __future__ import annotations

import pickle
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from gsgdsl.auto import is_auto
from gsgdsl.toolchain.driver import sources_of, tables_of
from gsgdsl.web.views.describing import describe
from gsgdsl.web.workbench.growing import origin_of_rules
from gsgdsl.web.workbench.project import Project
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import Diagnostic, GsgError, GsgWarning, Place, error
from gsgrt.databases.database import Database
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.implied_pairs import implied_pairs
from gsgrt.knowledge.json_schema import read_any_schema
from gsgrt.knowledge.taught import is_empty
from gsgrt.model import Model
from gsgrt.training.causes import why_underivable

MOST_EXPLAINED, MOST_RETRIED = 10, 200
USUALLY_RIGHT = 0.75  # below which it says little against a pair that the model missed it
TEACH = "have a language model write it with the README's `gsgc teach` line, or add a train.tsv"


class Disbelief(NamedTuple):
    of: str  # the form, which may since have been corrected
    weight: int
    why: str
    given: str = ""  # in its place


@contextmanager
def collected_warnings() -> Iterator[list[Diagnostic]]:
    found: list[Diagnostic] = []
    with warnings.catch_warnings(record=True, action="always", category=GsgWarning) as caught:
        yield found
    found += (one.message.args[0] for one in caught if isinstance(one.message, GsgWarning))


def about_pairs(model: Model) -> Iterator[Diagnostic]:
    def warning(example: Example, message: str, hint: str = "") -> Diagnostic:
        return Diagnostic(example.place, message, hint, "warning")

    for example in model.underivable[:MOST_EXPLAINED]:
        detail = why_underivable(model._searcher, example)[1]
        yield warning(example, f"no derivation: {example.sentence}", detail)
    for example in model.underivable[MOST_EXPLAINED:][:1]:
        more = len(model.underivable) - MOST_EXPLAINED
        yield warning(example, f"this pair and {more - 1} more have no derivation either")
    for example in model.ill_typed[:MOST_EXPLAINED]:
        yield warning(example, f"ill-typed, but kept: {example.logical_form}")


def implied_by(project: Project) -> list[Example]:
    """Enough for a model, so that the first real pairs can be labelled with its help."""
    schema = project.options.get("schema")
    return implied_pairs([], read_any_schema(schema)) if schema else []


def train(
    desk: Desk, project: Project, database: Database | None
) -> tuple[bytes, dict[str, Any], list[Diagnostic]]:
    """The model as workers take it, its description, and the warnings."""
    from gsgdsl.auto.grammar import AutoGrammar
    from gsgdsl.toolchain.passes import front_end

    with collected_warnings() as found:
        grammar: Grammar = AutoGrammar()
        if not is_auto(project.grammar):
            found += front_end(sources := sources_of(project.grammar))[1]
            grammar = Grammar(tables_of(sources))
        examples = grammar.read_examples(*project.data) if project.data else []
        # A log may have no line yet, and a teacher's file may be still to come.
        taught = [file for file in project.taught if file.exists() and not is_empty(file)]
        has_none = not (taught or database) and all(pair._is_null for pair in examples)
        implied = implied_by(project) if has_none else []
        if project.taught and has_none and not implied:
            raise error("has no pairs yet", Place(str(project.taught[0])), TEACH)
        options: dict[str, Any] = project.options | {"taught": taught or implied}
        model = grammar.train(examples, database=database, **options)
    found += about_pairs(model)
    if (examples := model.examples) and len(model.underivable) == len(examples):
        summary = f"0 of {len(examples)} pairs have a derivation"
        raise GsgError(Diagnostic(examples[0].place, summary), *found)
    desk.model, desk.database = model, database
    _, _, right, held_out = model._learned.calibration
    facts: dict[str, Any] = {
        "taught": sum(example._is_taught for example in examples),
        "underivable": len(model.underivable),
        "origin": origin_of_rules(project),
        "least": model._least_confidence,
        "held_out": {"right": right, "total": held_out},
    }
    if implied:
        facts |= {"pairs": 0, "taught": 0, "examples": []}
    return pickle.dumps((model, database)), describe(desk) | facts, found


def disbelieved(desk: Desk) -> dict[str, Disbelief]:
    """By sentence. Those that training got wrong while it held them out are parsed again."""
    model, examples = desk.model, desk.model.examples
    missed = [examples[index] for index in model._learned.missed]
    why = "The model got this wrong when it was trained on the other pairs."
    _, _, right, held_out = model._learned.calibration
    telling = missed if right >= USUALLY_RIGHT * held_out else []
    found = {pair.sentence: Disbelief(pair.logical_form, 1, why) for pair in telling}
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        score = model.evaluate(missed[:MOST_RETRIED], min_confidence=0, database=desk.database)
    for outcome in (outcome for outcome in score.outcomes if outcome.result and outcome.mistake):
        why, given = "Even after training on this, the model reads it as", outcome.result[0]
        found[outcome.example.sentence] = Disbelief(
            outcome.example.logical_form, 2, why, given.logical_form
        )
    why = "No rule of the grammar can say this, so the model cannot learn it."
    return found | {e.sentence: Disbelief(e.logical_form, 3, why) for e in model.underivable}
