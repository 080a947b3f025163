"""Finds the derivations of every training pair, and keeps them in one engine."""

from __future__ import annotations

import itertools
import queue
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from gsgrt.base import limits
from gsgrt.base.errors import NOWHERE, error, located
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import batches, in_threads
from gsgrt.engine.copies import Copy
from gsgrt.engine.engine import Engine
from gsgrt.engine.native import TOO_HARD, checked
from gsgrt.engine.plan import Plan
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.words import Words
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.lexicon import leaves
from gsgrt.knowledge.settling import settled
from gsgrt.knowledge.vocabulary import Vocabulary
from gsgrt.training.sampling.alignment import Pair
from gsgrt.training.sampling.brackets import Bracket, read_brackets
from gsgrt.training.sampling.hints import Hints
from gsgrt.training.sampling.marks import marks_of, said_numbers, unlearned
from gsgrt.training.sampling.spelled_names import spelled_entries
from gsgrt.training.sampling.word_classes import WordClasses

# A pair that takes more steps than this is too ambiguous to learn from, and is left out.
FOREST_STEPS = 10_000_000
# The builders hand over their forests after this many pairs.
ROUND = 1000
BATCH = 25  # pairs: handing one to a thread costs about as much as deriving it
# Entries for whole parts with one atom are kept if this share of the pairs needs them.
LEAST_NEED = 0.1


class Task(NamedTuple):
    """A form, and the readings of its sentence to try in turn."""

    form: int
    sentences: list[Any]
    without_parts: int  # how many of them lack the small parts of the lexicon


class Forests:
    def __init__(
        self,
        tables: Tables,
        examples: Sequence[Example],
        knowledge: Knowledge,
        plan: Plan,
    ) -> None:
        self.tables, self.examples = tables, list(examples)
        self.forms = [form_of(example, tables.notation) for example in examples]
        self.knowledge = knowledge = settled(knowledge, self.forms, tables.notation)
        self.sentences = [tables.splitter.split(example.sentence) for example in examples]
        if finder := tables.finder:
            pairs = zip(self.sentences, examples, self.forms, strict=True)
            self.sentences = [finder.for_pair(text, e.context, form) for text, e, form in pairs]
        self.vocabulary = Vocabulary.of(self.forms, knowledge)
        self.takers = [n for n, family in enumerate(tables.families) if family.from_lexicon]
        self.lexicon = [entry for entry in knowledge.lexicon if entry.symbol.is_atom]
        wholes = [entry for entry in knowledge.lexicon if not entry.symbol.is_atom]
        # A rule can build these from their one atom, and if one does, they would only mislead.
        self.small_parts = {entry.symbol for entry in wholes if len(leaves(entry.symbol)) == 1}
        if plan.has("spelling") and self.takers:
            computed = {
                part for text in self.sentences for g in text.given for part in parts(g.form)
            }
            atoms = [a for a in self.vocabulary.atoms if a not in computed or a.text.isalpha()]
            self.lexicon += spelled_entries(
                atoms, self.lexicon, tables, dict(self.vocabulary.heads)
            )
        self.phrases = [tables.splitter.split(entry.phrase) for entry in self.lexicon]
        self.symbols_of: dict[tuple[str, ...], list[Term]] = {}
        for entry, phrase in zip(self.lexicon, self.phrases, strict=True):
            if plan.has("anchors"):
                self.symbols_of.setdefault(phrase.words, []).append(entry.symbol)
        self.longest_phrase = max(map(len, self.symbols_of), default=0)
        self.vocabulary.words.update(word for text in self.sentences for word in text.words)
        self.vocabulary.listed = tables.fixed_words.union(*(text.words for text in self.phrases))
        self.vocabulary.listed.update(*(tables.splitter.split(e.phrase).words for e in wholes))
        self.engine = Engine(tables, self.vocabulary, knowledge, plan.mechanisms)
        self.is_guarded = plan.has("guards")
        if plan.long_entries:
            self.engine.longest_phrase = self.longest_phrase
        self.hints = Hints(tables, self.words_and_symbols)
        self.classes = WordClasses(tables) if plan.has("classes") else None
        self.lengths: list[int] = []  # of the sentences that have a forest
        self.underivable: list[int] = []
        self.ill_typed: list[int] = []

    def build(self, progress: Progress = no_progress, jobs: int = 1) -> None:
        """The result does not depend on `jobs`, since the forests are adopted in order."""
        tasks = [self._task(index) for index in range(len(self.examples))]
        self.engine.call("set_effort", FOREST_STEPS)
        builders = [self.engine.copy() for _ in range(min(jobs, len(tasks)))]
        idle = queue.SimpleQueue[Engine]()
        for builder in builders:
            idle.put(builder)

        def build_one(index: int) -> tuple[Engine, int, bool]:
            builder = idle.get()
            try:
                with located(self.examples[index].place):
                    return builder, *self._derive(builder, tasks[index])
            finally:
                idle.put(builder)

        def build_some(indices: list[int]) -> list[tuple[Engine, int, bool]]:
            return list(map(build_one, indices))

        needing = 0
        for start in range(0, len(tasks), ROUND):
            indices, built = range(len(tasks))[start : start + ROUND], []
            for results in in_threads(build_some, batches(indices, BATCH), jobs):
                built += results
                progress("Finding derivations", start + len(built), len(tasks))
            for index, (builder, number, needs_parts) in zip(indices, built, strict=True):
                needing += needs_parts
                if number:
                    self.engine.call("adopt_example", builder.handle, number)
                    self.lengths.append(len(self.sentences[index].words))
                else:
                    self.underivable.append(index)
            for builder in builders:
                builder.call("drop_examples")
        if needing <= LEAST_NEED * len(tasks):
            kept = [
                entry for entry in self.knowledge.lexicon if entry.symbol not in self.small_parts
            ]
            self.knowledge = replace(self.knowledge, lexicon=kept)
        for belief in self.knowledge.beliefs:
            self.engine.call("add_prior_observation", self.engine.intern(belief), False)
        self._add_lexicon()

    @staticmethod
    def _derive(builder: Engine, task: Task) -> tuple[int, bool]:
        """The forest's number or 0, and whether it needs the lexicon's small parts."""
        for index, sentence in enumerate(task.sentences):
            status = builder.lib.gsg_build_example(builder.handle, sentence, task.form)
            if status == TOO_HARD:
                break
            if status:
                return checked(status), index >= task.without_parts
        return 0, False

    def _task(self, index: int) -> Task:
        engine, text, example = self.engine, self.sentences[index], self.examples[index]
        brackets: list[Bracket] = []
        with located(example.place):
            if len(text.words) > limits.WORDS.value:
                raise error(limits.WORDS.refusal("the sentence"))
            form = engine.intern(self.forms[index])
            engine.call("add_prior_observation", form, True)
            if not (engine.call("run_types", form) and engine.call("run_constraints", form)):
                self.ill_typed.append(index)
            if example.derivation:
                marked, brackets = read_brackets(example.derivation, self.tables, NOWHERE)
                if self.tables.splitter.split(marked).words != text.words:
                    raise error("the derivation does not have the words of its sentence")
        anchors = self._anchors(text, atoms := set(parts(self.forms[index])))
        hints = self.hints.for_pair(text.words, self.forms[index])
        # The lexicon can mislead, so a pair that its anchors leave underivable is tried without.
        marks = marks_of(self.tables, example, text)
        hinted = [anchors + hints, hints] if anchors else [hints]
        tries = (
            list(itertools.product([marks, []] if marks else [[]], hinted)) if text.words else []
        )
        atoms.update(own.form for own in text.given)
        wanted = [atoms - self.small_parts, atoms] if atoms & self.small_parts else [atoms]
        negations = self.tables.negations_in(text.words) if self.is_guarded else ()
        strays = self.classes.strays(text.words) if self.classes else ()
        read = partial(engine.sentence, text, (), (), brackets, strays=strays)
        sentences = [
            read(anchored, copied, negations, marks=marked)
            for copied in wanted
            for marked, anchored in tries
        ]
        if numbers := said_numbers(self.tables, text, self.forms[index]):
            anchored = anchors + hints + unlearned(self.tables, numbers.values())
            guarded = {*negations, *numbers}
            copying = read(anchored, wanted[0], guarded, marks=marks)
            return Task(form, [copying, *sentences], len(tries) + 1)
        return Task(form, sentences, len(tries))

    def _anchors(self, text: Words, in_form: set[Term]) -> list[Copy]:
        """Where the lexicon finds the form's symbols in the sentence."""
        words, longest = text.words, self.longest_phrase
        spans = (
            (i, j)
            for i in range(len(words))
            for j in range(i + 1, min(i + longest, len(words)) + 1)
        )
        return [
            (taker, start, end, symbol, end - start)
            for start, end in spans
            for symbol in self.symbols_of.get(words[start:end], ())
            if symbol in in_form
            for taker in self.takers
        ]

    def _add_lexicon(self) -> None:
        """An entry goes to the preterminals that met its symbol in training. Failing that, a
        predicate goes to all but those that met only constants, and a constant the other way."""
        engine, takers = self.engine, self.takers
        copies_text = any(family.copies == "string" for family in self.tables.families)
        if self.knowledge.lexicon and not takers and not copies_text:  # whose scores can use it
            hint = "add `from lexicon` to a preterminal"
            raise error("a lexicon was given, but no preterminal takes one", hint=hint)
        symbols = [engine.intern(entry.symbol) for entry in self.lexicon]
        met = [[n for n in takers if engine.call("restaurant_below", n, s, False)] for s in symbols]
        heads = dict(self.vocabulary.heads)
        sorts = [
            [n for n in takers if any(engine.call("restaurant_below", n, s, False) for s in known)]
            for known in (list(map(engine.intern, x)) for x in (self.vocabulary.fillers, heads))
        ]
        for entry, symbol, phrase, users in zip(
            self.lexicon, symbols, self.phrases, met, strict=True
        ):
            is_head = entry.symbol in heads
            fitting = [n for n in takers if n in sorts[is_head] or n not in sorts[not is_head]]
            for family in (users or fitting or takers) if phrase.words else ():
                restaurant = engine.call("restaurant_below", family, symbol, True)
                engine.call("add_observation", restaurant, engine.intern_phrase(phrase.words))

    def words_and_symbols(self) -> Sequence[Pair]:
        pairs = zip(self.sentences, self.forms, strict=True)
        return [(text.words, [p for p in parts(form) if p.is_atom]) for text, form in pairs] + [
            (text.words, [entry.symbol])
            for text, entry in zip(self.phrases, self.lexicon, strict=True)
        ]
