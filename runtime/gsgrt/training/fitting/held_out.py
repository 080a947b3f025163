"""The one held-out pass. A model finds its own training pairs too easy, so each fold is parsed by a
quick model of the others."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import Workers
from gsgrt.databases.probing import Prober
from gsgrt.dialogue.edits import edits_of
from gsgrt.dialogue.features import features_of
from gsgrt.dialogue.pairs import previous_of
from gsgrt.dialogue.turn import Turn
from gsgrt.dialogue.turns import Turns
from gsgrt.engine.parameters import Features
from gsgrt.engine.plan import LEAST_SENTENCES, Plan
from gsgrt.engine.workload import Workload
from gsgrt.forms.terms import Term
from gsgrt.inputs.context import SOME_DAY, Context
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.parsing.parser import Parser
from gsgrt.ranking.ranker import Executor
from gsgrt.readings.sentence import Sentence
from gsgrt.scoring.mistakes import holds
from gsgrt.training.given import Training
from gsgrt.training.search_stage import learn_search

# A quick model learns from a third of the pairs, within these bounds, if so many are not held out.
LEAST_PAIRS, MOST_PAIRS = 2000, 3000
STEPS = 500_000  # to parse a sentence

T = TypeVar("T")


class Entry(NamedTuple):
    """One form of a held-out sentence."""

    answer: int  # the same for forms with the same answer, and 0 for the true one's
    features: Features
    signs: Features


class Fold(NamedTuple):
    lists: list[list[Entry]]  # one for each sentence, which is empty if it has no parse
    turns: list[list[Entry]]  # the same for each turn of a dialogue, with its edits
    workload: Workload
    pairs: list[int]  # that the lists are of


def spread(items: Sequence[T], most: int) -> list[T]:
    """At most so many, evenly from all over."""
    count = min(len(items), most)
    return [items[index * len(items) // count] for index in range(count)]


def held_out_folds(training: Training, plan: Plan) -> list[list[int]]:
    """The pairs of as many folds as are enough. Equal sentences stay in one fold, since people
    will type new ones."""
    numbers: dict[tuple[str, ...], int] = {}
    folds: list[list[int]] = [[] for _ in range(plan.folds)]
    for index, example in enumerate(training.examples):
        if example._is_taught and not plan.trusts_teacher:
            continue
        words = training.tables.splitter.split(example.sentence).words
        folds[numbers.setdefault(words, len(numbers)) % plan.folds].append(index)
    if not plan.judges or len(numbers) < LEAST_SENTENCES:
        return []
    return [fold for n, fold in enumerate(folds) if sum(map(len, folds[:n])) < plan.held_out]


def edit_entries(turn: Turn, truth: Term) -> list[Entry]:
    parser, answers = turn.parser, {truth: 0}
    heard = parser.hear(turn.cued.typed, turn.context, 1, STEPS)
    edits = edits_of(turn, heard.ranked)
    signs = {id(entry): parser.judge.signs.of(heard.sentence, entry) for entry in heard.ranked}
    return [
        Entry(answers.setdefault(edit.form, len(answers)), features, signs.get(id(edit.entry), {}))
        for edit, features in zip(edits, features_of(turn, edits), strict=True)
    ]


def entries_of(
    parser: Parser, sentence: Sentence, truth: Term, run: Executor | None
) -> list[Entry]:
    """If the plan does not rerank, only the best form is of use."""
    forms = parser.list_forms(sentence, 1, STEPS).forms
    answers: dict[Hashable, int] = {run(truth)[0] if run else truth: 0}
    entries = []
    for entry in parser.ranker.rank(sentence, forms)[: None if parser.plan.reranks else 1]:
        answer, provided = run(entry.form) if run else (entry.form, {})
        if parser.tables.weights and holds(entry.form, truth):
            answer = truth
        number = answers.setdefault(answer, len(answers))
        signs = parser.judge.signs.of(sentence, entry)
        entries.append(Entry(number, entry.features | provided, signs))
    return entries


@in_bulk()
def try_fold(training: Training, fold: list[int], plan: Plan, progress: Progress) -> Fold:
    tables, held_out = training.tables, set(fold)
    rest: list[Example] = [e for index, e in enumerate(training.examples) if index not in held_out]
    enough = min(max(len(training.examples) // 3, LEAST_PAIRS), MOST_PAIRS)
    others = replace(training, examples=spread(rest, enough), earlier=None)
    parser = Parser(tables, learn_search(others, plan.quick(), Workers(), no_progress))
    turns, outcome = Turns(parser), Fold([], [], Workload(), [])
    for count, index in enumerate(tried := spread(fold, max(plan.held_out, 400)), 1):
        progress("Parsing held-out pairs", count, len(tried))
        example, run = training.examples[index], None
        context: Context = {"now": SOME_DAY.isoformat()} | (example.context or {})
        previous = previous_of(context, tables.notation)
        if training.database and "rows" in plan.providers:
            run = cache(Prober(training.database, tables.notation))
        if plan.follows and (turn := turns.turn(example.sentence, context, previous)):
            truth = form_of(example._as_given(), tables.notation)
            outcome.turns.append(edit_entries(turn, truth))
        elif not previous:
            truth = form_of(example, tables.notation)
            sentence = parser.searcher.read(tables.splitter.split(example.sentence), context)
            if "now" not in (example.context or {}) and any(
                g.uses_now for g in sentence.text.given
            ):
                sentence = parser.searcher.read_pair(example.sentence, None, truth)
            outcome.lists.append(entries_of(parser, sentence, truth, run))
            outcome.pairs.append(index)
        outcome.workload.note_sentence(parser.searcher)
    return outcome


def start_trials(
    training: Training, plan: Plan, workers: Workers, progress: Progress
) -> Generator[Fold, None, None]:
    task = partial(try_fold, plan=plan, progress=no_progress if workers.are_elsewhere else progress)
    return workers.map(task, training, held_out_folds(training, plan))
