"""The steps of training a grammar of questions: the schema, words, weights, and then shapes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gsgrt.base.errors import error
from gsgrt.base.progress import Progress
from gsgrt.databases.keeping import kept_values
from gsgrt.databases.pairs import LEFT_OUT, readable
from gsgrt.databases.selection import Selection
from gsgrt.databases.stored import SAFE, StoredValues
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.stored_copies import choice_for
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import form_of
from gsgrt.knowledge.vocabulary import Vocabulary
from gsgrt.questions.parser import USUAL, Effort, QuestionParser, language_of
from gsgrt.questions.resolving.choices import Chooser
from gsgrt.questions.resolving.periods import Periods
from gsgrt.questions.schema.schema import Schema
from gsgrt.questions.shapes import Shape, shape_of
from gsgrt.questions.taught import Taught
from gsgrt.training.given import Training
from gsgrt.training.questions.given import entries_of, schema_for, values_in
from gsgrt.training.questions.pairs import Pair, Runner
from gsgrt.training.questions.weights import Rival, fitted, rivals_of
from gsgrt.training.questions.words import WordLearner

WIDE = Effort(10, 6.0, 50)
ROUNDS, ALL_RUNS = 2, 6000  # many pairs need fewer runs of the resolver for each


def learn_weights(
    parser: QuestionParser, pairs: Sequence[Pair], progress: Progress
) -> dict[str, float]:
    """The second round finds readings that only the first one's weights bring within reach."""
    lists: dict[Pair, list[Rival]] = {}
    weights: dict[str, float] = {}
    first = WIDE._replace(runs=max(min(ALL_RUNS // (len(pairs) + 1), WIDE.runs), USUAL.runs))
    for number in range(ROUNDS):
        for done, pair in enumerate(pairs):
            progress("Learning weights", number * len(pairs) + done, ROUNDS * len(pairs))
            if number and pair in lists and any(map(pair.is_right, pair.readings(USUAL)[:1])):
                continue
            readings = pair.readings(WIDE if number else first)
            if any(rights := list(map(pair.is_right, readings))):
                lists[pair] = rivals_of(readings, rights, weights)
        parser.weights = weights = fitted(
            [own for own in lists.values() if not all(r.is_right for r in own)]
        )
    return weights


def learn_shapes(parser: QuestionParser, pairs: Sequence[Pair]) -> list[Shape]:
    """For each wording that the grammar mostly gets wrong, its commonest query."""
    missed, rights = (
        defaultdict[tuple[str, ...], list[Shape]](list),
        defaultdict[tuple[str, ...], int](int),
    )
    for pair in (pair for pair in pairs if not pair.previous):
        shape = shape_of(
            pair.sentence, pair.as_given, Periods(pair.occasion, Chooser(parser.weights))
        )
        if any(pair.is_right(best) and not best.unknown for best in pair.readings(USUAL)[:1]):
            rights[shape.words] += 1
        elif shape.words:
            missed[shape.words].append(shape)
    shapes = (
        max(alike, key=lambda a: sum(a.form == b.form for b in alike))
        for words, alike in missed.items()
        if len(alike) > rights[words]
    )
    return list(shapes)


def held_values(
    schema: Schema, stored: StoredValues, selection: Selection, forms: Sequence[Term]
) -> StoredValues:
    """With no pair to say which columns are looked in, the model holds them all."""
    choices = {name: choice_for(name, selection) or SAFE * (not forms) for name in stored.columns}
    groups = [[name] for name in stored.columns] + [link[0] for link in schema.links.values()]
    chosen = StoredValues(stored.columns, {name: own for name, own in choices.items() if own})
    return kept_values(chosen, groups, forms)


def learn_questions(training: Training, progress: Progress, is_brief: bool = False) -> Learned:
    """If it `is_brief`, it learns only the words."""
    if not (database := training.database):
        raise error("the grammar takes its tables from a database", hint="give it with --database")
    progress("Reading the database", 0, 0)
    selection = database._selection
    if training.questions:
        selection = Taught.loaded(training.questions).selection.updated(selection)
    whole = database._notation
    examples = readable(training.examples, whole, LEFT_OUT) if training.examples else []
    forms = [whole.folder.unfold(form_of(example, whole)) for example in examples]
    schema = schema_for(database, selection, forms, language_of(training.tables))
    taught = Taught(schema, selection)
    looked_for = {c: v for c, v in values_in(forms).items() if c in schema.closed}
    stored = taught.values(database, StoredValues(looked_for))
    taught.entries = list(entries_of(training.knowledge.lexicon, schema, stored, whole))
    parser, run = QuestionParser(training.tables, taught, stored), Runner(database, whole)
    pairs = [Pair(example, parser, run) for example in examples]
    taught.entries = WordLearner(parser, pairs, taught.entries).learn(progress)
    if not is_brief:
        taught.weights = learn_weights(parser, pairs, progress)
        taught.shapes = learn_shapes(parser, pairs)
    knowledge = replace(training.knowledge, stored=held_values(schema, stored, selection, forms))
    plan = Plan(mechanisms=(), judges=False, seed=training.settings.seed)
    vocabulary = Vocabulary.of((), replace(knowledge, lexicon=[]))
    kept = [replace(own) for own in examples]  # without their forms, which know every table
    return Learned(kept, knowledge, vocabulary, {}, [], [], [], plan, questions=taught.saved())
