"""Finds the derivations of every training pair, and keeps them in one engine."""

from __future__ import annotations

import queue
from collections.abc import Sequence
from typing import Any, NamedTuple

from gsgrt.base import limits
from gsgrt.base.errors import NOWHERE, error, located
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.workers import in_threads
from gsgrt.engine.engine import Engine
from gsgrt.engine.native import TOO_HARD, checked
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.words import Words
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.vocabulary import Vocabulary
from gsgrt.training.alignment import Pair
from gsgrt.training.brackets import Bracket, read_brackets
from gsgrt.training.spelled_names import spelled_entries

# A pair that takes more steps than this is too ambiguous to learn from, and is left out.
FOREST_STEPS = 10_000_000
# The builders hand over their forests after this many pairs.
ROUND = 1000


class Task(NamedTuple):
    """A form, and the readings of its sentence to try in turn."""

    form: int
    sentences: list[Any]


class Forests:
    def __init__(
        self,
        tables: Tables,
        examples: Sequence[Example],
        knowledge: Knowledge,
        refinements: Sequence[str] = (),
    ) -> None:
        self.tables, self.examples, self.knowledge = tables, list(examples), knowledge
        self.forms = [form_of(example, tables.notation) for example in examples]
        self.sentences = [tables.splitter.split(example.sentence) for example in examples]
        self.vocabulary = Vocabulary.of(self.forms, knowledge)
        self.takers = [n for n, family in enumerate(tables.families) if family.from_lexicon]
        self.lexicon = list(knowledge.lexicon)
        if "spelling" in refinements and self.takers:
            self.lexicon += spelled_entries(self.vocabulary.atoms, self.lexicon, tables)
        self.phrases = [tables.splitter.split(entry.phrase) for entry in self.lexicon]
        self.symbols_of: dict[tuple[str, ...], list[Term]] = {}
        for entry, phrase in zip(self.lexicon, self.phrases, strict=True):
            if "anchors" in refinements:
                self.symbols_of.setdefault(phrase.words, []).append(entry.symbol)
        self.longest_phrase = max(map(len, self.symbols_of), default=0)
        self.vocabulary.words.update(word for text in self.sentences for word in text.words)
        self.vocabulary.listed = tables.fixed_words.union(*(text.words for text in self.phrases))
        self.engine = Engine(tables, self.vocabulary, knowledge)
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

        def build_one(index: int) -> tuple[Engine, int]:
            builder = idle.get()
            try:
                with located(self.examples[index].place):
                    return builder, self._derive(builder, tasks[index])
            finally:
                idle.put(builder)

        for start in range(0, len(tasks), ROUND):
            indices, built = range(len(tasks))[start : start + ROUND], []
            for result in in_threads(build_one, indices, jobs):
                built.append(result)
                progress("Finding derivations", start + len(built), len(tasks))
            for index, (builder, number) in zip(indices, built, strict=True):
                if number:
                    self.engine.call("adopt_example", builder.handle, number)
                    self.lengths.append(len(self.sentences[index].words))
                else:
                    self.underivable.append(index)
            for builder in builders:
                builder.call("drop_examples")
        for belief in self.knowledge.beliefs:
            self.engine.call("add_prior_observation", self.engine.intern(belief), False)
        self._add_lexicon()

    @staticmethod
    def _derive(builder: Engine, task: Task) -> int:
        for sentence in task.sentences:
            status = builder.lib.gsg_build_example(builder.handle, sentence, task.form)
            if status:
                return 0 if status == TOO_HARD else checked(status)
        return 0

    def _task(self, index: int) -> Task:
        engine, text, example = self.engine, self.sentences[index], self.examples[index]
        brackets: list[Bracket] = []
        with located(example.place):
            if len(text.words) > limits.WORDS.value:
                raise error(limits.WORDS.refusal("the sentence"))
            form = engine.intern(self.forms[index])
            engine.call("add_prior_observation", form, True)
            if not engine.call("run_types", form):
                self.ill_typed.append(index)
            if example.derivation:
                marked, brackets = read_brackets(example.derivation, self.tables, NOWHERE)
                if self.tables.splitter.split(marked).words != text.words:
                    raise error("the derivation does not have the words of its sentence")
        anchors = self._anchors(text, atoms := set(parts(self.forms[index])))
        # The lexicon can mislead, so a pair that its anchors leave underivable is tried without.
        tries = [anchors] * bool(anchors) + [[]] if text.words else []
        return Task(form, [engine.sentence(text, (), (), brackets, a, atoms) for a in tries])

    def _anchors(self, text: Words, in_form: set[Term]) -> list[tuple[int, int, int, int]]:
        """Where the lexicon finds the form's symbols in the sentence."""
        words, longest = text.words, self.longest_phrase
        spans = (
            (i, j)
            for i in range(len(words))
            for j in range(i + 1, min(i + longest, len(words)) + 1)
        )
        return [
            (taker, start, end, self.engine.intern(symbol))
            for start, end in spans
            for symbol in self.symbols_of.get(words[start:end], ())
            if symbol in in_form
            for taker in self.takers
        ]

    def _add_lexicon(self) -> None:
        """An entry goes to the preterminals that met its symbol in training. Failing that, a
        predicate goes to all but those that met only constants, and a constant the other way."""
        engine, takers = self.engine, self.takers
        if self.lexicon and not takers:
            hint = "add `from lexicon` to a preterminal"
            raise error("a lexicon was given, but no preterminal takes one", hint=hint)
        symbols = [engine.intern(entry.symbol) for entry in self.lexicon]
        met = [[n for n in takers if engine.call("restaurant_below", n, s, False)] for s in symbols]
        heads = dict(self.vocabulary.heads)
        sorts = [
            [n for n in takers if any(engine.call("restaurant_below", n, s, False) for s in known)]
            for known in (list(map(engine.intern, x)) for x in (self.vocabulary.fillers, heads))
        ]
        for entry, symbol, phrase, own in zip(
            self.lexicon, symbols, self.phrases, met, strict=True
        ):
            is_head = entry.symbol in heads
            fitting = [n for n in takers if n in sorts[is_head] or n not in sorts[not is_head]]
            for family in (own or fitting or takers) if phrase.words else ():
                restaurant = engine.call("restaurant_below", family, symbol, True)
                engine.call("add_observation", restaurant, engine.intern_phrase(phrase.words))

    def words_and_symbols(self) -> Sequence[Pair]:
        pairs = zip(self.sentences, self.forms, strict=True)
        return [(text.words, [p for p in parts(form) if p.is_atom]) for text, form in pairs] + [
            (text.words, [entry.symbol])
            for text, entry in zip(self.phrases, self.lexicon, strict=True)
        ]
