"""Learns every HDP from sentence/form pairs. The sampling itself is in csrc/sampler.c."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gsgrt.alignment import Pair, start_from_alignment
from gsgrt.brackets import Bracket, read_brackets
from gsgrt.corpus import Example, read_form
from gsgrt.counts import Hdp, average, install, take_sample
from gsgrt.engine import MAX_WORDS, Engine, Vocabulary
from gsgrt.errors import NOWHERE, Diagnostic, GsgError, error
from gsgrt.knowledge import Knowledge, Signature
from gsgrt.native import TOO_HARD, checked
from gsgrt.overloads import find_overloads
from gsgrt.senses import drop_stray_senses
from gsgrt.settings import Settings
from gsgrt.spelling import spelled_entries
from gsgrt.tables import Tables
from gsgrt.terms import Term, parts
from gsgrt.text import Words

# Called with the name of a task, the units of it that are done, and the units in all.
Progress = Callable[[str, int, int], None]

# A pair that takes more steps than this is too ambiguous to learn from, and is left out.
FOREST_STEPS = 10_000_000
BATCH = 200


def no_progress(task: str, done: int, total: int) -> None:
    """The default, which shows nothing."""


@dataclass
class Learned:
    """All that a model holds besides its grammar."""

    examples: list[Example]
    knowledge: Knowledge
    vocabulary: Vocabulary
    hdps: dict[str, Hdp]
    underivable: list[int]  # these two index the examples
    ill_typed: list[int]
    overloads: list[Signature]  # that the ill-typed examples call for
    refinements: list[str]


class Trainer:
    def __init__(
        self,
        tables: Tables,
        examples: Sequence[Example],
        knowledge: Knowledge,
        refinements: Sequence[str] = (),
    ) -> None:
        self.tables, self.examples, self.knowledge = tables, list(examples), knowledge
        self.forms = [read_form(tables.notation, e.logical_form, e.place) for e in examples]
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

    def build_forests(self, progress: Progress = no_progress) -> None:
        self.engine.call("set_effort", FOREST_STEPS)
        for index, example in enumerate(self.examples):
            try:
                self._add_example(index)
            except GsgError as problem:
                raise GsgError(Diagnostic(example.place, problem.diagnostics[0].message)) from None
            progress("Finding derivations", index + 1, len(self.examples))
        for belief in self.knowledge.beliefs:
            self.engine.call("add_prior_observation", self.engine.intern(belief), False)
        self._add_lexicon()

    def _add_example(self, index: int) -> None:
        engine, text = self.engine, self.sentences[index]
        if len(text.words) > MAX_WORDS:
            raise error(f"the sentence has more than {MAX_WORDS} words")
        form = engine.intern(self.forms[index])
        engine.call("add_prior_observation", form, True)
        if not engine.call("run_types", form):
            self.ill_typed.append(index)
        brackets: list[Bracket] = []
        if derivation := self.examples[index].derivation:
            marked, brackets = read_brackets(derivation, self.tables, NOWHERE)
            if self.tables.splitter.split(marked).words != text.words:
                raise error("the derivation does not have the words of its sentence")
        anchors = self._anchors(text, set(parts(self.forms[index])))
        # The lexicon can mislead, so a pair that its anchors leave underivable is tried without.
        for fixed in [anchors] * bool(anchors) + [[]] if text.words else ():
            sentence = engine.sentence(text, brackets=brackets, anchors=fixed)
            status = engine.lib.gsg_add_example(engine.handle, sentence, form)
            if status == TOO_HARD:
                break
            if checked(status):
                self.lengths.append(len(text.words))
                return
        self.underivable.append(index)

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
        """An entry goes to the preterminals that met its symbol in training, or else to all."""
        engine, takers = self.engine, self.takers
        if self.lexicon and not takers:
            hint = "add `from lexicon` to a preterminal"
            raise error("a lexicon was given, but no preterminal takes one", hint=hint)
        symbols = [engine.intern(entry.symbol) for entry in self.lexicon]
        met = [[n for n in takers if engine.call("restaurant_below", n, s, False)] for s in symbols]
        for symbol, phrase, families in zip(symbols, self.phrases, met, strict=True):
            for family in (families or takers) if phrase.words else ():
                restaurant = engine.call("restaurant_below", family, symbol, True)
                engine.call("add_observation", restaurant, engine.intern_phrase(phrase.words))

    def words_and_symbols(self) -> Sequence[Pair]:
        pairs = zip(self.sentences, self.forms, strict=True)
        return [(text.words, [p for p in parts(form) if p.is_atom]) for text, form in pairs] + [
            (text.words, [entry.symbol])
            for text, entry in zip(self.phrases, self.lexicon, strict=True)
        ]

    def run_chain(
        self, settings: Settings, chain: int, passed: Callable[[], None]
    ) -> dict[str, Hdp]:
        engine, shuffler = self.engine, random.Random(f"{settings.seed}/{chain}")
        engine.call("start_chain", shuffler.getrandbits(64))
        order = list(range(len(self.lengths)))
        for iteration in range(settings.iterations):
            shuffler.shuffle(order)
            if not iteration:
                # Short sentences have few derivations, so they make a sound start for the rest.
                order.sort(key=self.lengths.__getitem__)
            engine.call("reseat_observations")
            for start in range(0, len(order), BATCH):
                batch = order[start : start + BATCH]
                engine.call("resample", batch, len(batch))
            engine.call("resample_concentrations")
            if iteration >= settings.iterations - settings.samples:
                engine.call("keep_sample")
            passed()
        return take_sample(engine)


def learn(
    tables: Tables,
    examples: Sequence[Example],
    knowledge: Knowledge,
    settings: Settings,
    progress: Progress,
    earlier: dict[str, Hdp] | None = None,
) -> Learned:
    """With `earlier` counts, each chain starts from the derivations that they favour."""
    if not examples:
        raise error("there are no pairs to train on")
    trainer = Trainer(tables, examples, knowledge, settings.refinements)
    trainer.build_forests(progress)
    if earlier:
        install(trainer.engine, earlier)
        trainer.engine.call("keep_estimate", trainer.engine.ffi.NULL)
    elif "alignment" in settings.refinements:
        start_from_alignment(trainer.engine, trainer.words_and_symbols())
    total = settings.chains * settings.iterations
    done = iter(range(1, total + 1))
    sums = [
        trainer.run_chain(settings, chain, lambda: progress("Sampling", next(done), total))
        for chain in range(settings.chains)
    ]
    hdps = average(sums, settings.chains * settings.samples)
    if "senses" in settings.refinements:
        listed = zip(trainer.phrases, trainer.lexicon, strict=True)
        entries = {(text.words, entry.symbol) for text, entry in listed}
        drop_stray_senses(tables, hdps, trainer.vocabulary.words, entries)
    ill_typed = [trainer.forms[index] for index in trainer.ill_typed]
    overloads = find_overloads(trainer.engine, knowledge.signatures, ill_typed)
    return Learned(
        trainer.examples,
        knowledge,
        trainer.vocabulary,
        hdps,
        trainer.underivable,
        trainer.ill_typed,
        overloads,
        settings.refinements,
    )
