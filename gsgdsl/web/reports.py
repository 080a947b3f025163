"""In a worker: trains and tests a project, and says what the page shows of it."""

from __future__ import annotations

import difflib
import pickle
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from gsgdsl.auto import is_auto
from gsgdsl.language.syntax.gather import UNSAVED, path_of
from gsgdsl.toolchain.driver import sources_of, tables_of
from gsgdsl.web.project import Project
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import Diagnostic, GsgError, GsgWarning
from gsgrt.databases.database import Database
from gsgrt.engine.tables import Sources
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.scoring.scores import Outcome
from gsgrt.training.causes import why_underivable

EXAMPLES, LONGEST_EXAMPLE = 5, 60
MOST_EXPLAINED, MOST_ERRORS = 10, 1000
TOKEN = re.compile(r"\w+|\W")


def files_of(sources: Sources) -> list[dict[str, str]]:
    """The root first, then the project's own, then the shipped ones."""
    names = sorted(sources.files, key=lambda name: (name != sources.root, name[0] == "@", name))
    return [{"name": name, "text": sources.files[name]} for name in names]


def laid_out(sources: Sources) -> Sources:
    """Training does not stop to format the grammar that auto writes."""
    from gsgdsl.formatting import format_text  # Lark is slow to import

    if sources.root != UNSAVED:
        return sources
    text = format_text(sources.files[UNSAVED], UNSAVED)
    return replace(sources, files=sources.files | {UNSAVED: text})


def describe(desk: Desk) -> dict[str, Any]:
    """`rules` has the file and line of each rule, and of each category under the empty rule."""
    from gsgdsl.toolchain.passes import front_end  # Lark and Jinja are slow to import

    trained, examples = desk.model._tables.sources, desk.model.examples
    sources, spec = laid_out(trained), front_end(trained)[0]
    placed = spec if sources == trained else front_end(sources)[0]
    names = {path_of(sources, name): name for name in sources.files}
    rules: dict[str, dict[str, tuple[str, int]]] = {}
    for category in placed.categories.values():
        pairs = zip(spec.categories[category.name].rules, category.rules, strict=True)
        places = {"": category.place} | {rule.text: moved.place for rule, moved in pairs}
        rules[category.name] = {
            text: (names[at.file], at.line) for text, at in places.items() if at.file in names
        }
    sentences = list(dict.fromkeys(example.sentence for example in examples))
    short = [own for own in sentences if len(own) <= LONGEST_EXAMPLE] or sentences
    shown = short[:: -(-len(short) // EXAMPLES) or 1]
    return {"files": files_of(sources), "rules": rules, "examples": shown, "pairs": len(examples)}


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
        examples = grammar.read_examples(*project.data)
        model = grammar.train(examples, database=database, **project.options)
    found += about_pairs(model)
    if len(model.underivable) == len(examples):
        summary = f"0 of {len(examples)} pairs have a derivation"
        raise GsgError(Diagnostic(examples[0].place, summary), *found)
    desk.model, desk.database = model, database
    return pickle.dumps((model, database)), describe(desk), found


def differences(expected: str, given: str) -> list[list[tuple[str, bool]]]:
    """Each text in pieces, with whether the other lacks the piece."""
    sides = TOKEN.findall(expected), TOKEN.findall(given)
    steps = difflib.SequenceMatcher(None, *sides, autojunk=False).get_opcodes()
    return [
        [("".join(sides[0][start:end]), kind != "equal") for kind, start, end, _, _ in steps],
        [("".join(sides[1][start:end]), kind != "equal") for kind, _, _, start, end in steps],
    ]


def mistake(outcome: Outcome) -> dict[str, Any]:
    given = outcome.result[0].logical_form if outcome.result else outcome.expected
    expected, answer = differences(outcome.expected, given)
    return {
        "kind": outcome.mistake,
        "line": outcome.example.place.line,
        "sentence": outcome.example.sentence,
        "expected": expected,
        "given": answer if outcome.result else None,
        "reason": outcome.result.reason,
    }


def test(desk: Desk, project: Project) -> tuple[dict[str, Any], list[Diagnostic]]:
    """A test sentence that has been added to the training pairs no longer counts."""
    assert project.test
    model, split = desk.model, desk.model._tables.splitter.split
    with collected_warnings() as found:
        examples = model.read_examples(project.test)
    seen = {split(example.sentence).words for example in model.examples}
    unseen = [example for example in examples if split(example.sentence).words not in seen]
    score = model.evaluate(unseen, database=desk.database)
    wrong = [outcome for own in score.errors().values() for outcome in own]
    counts = {"total": score.total, "correct": score.correct, "seen": len(examples) - len(unseen)}
    return {**counts, "errors": list(map(mistake, wrong[:MOST_ERRORS]))}, found
