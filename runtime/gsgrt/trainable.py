"""What a grammar and a model have in common: both read pairs and can be trained on them."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gsgrt.base.errors import NOWHERE, GsgError, error, warn
from gsgrt.base.files import PathLike, check_writable_folder
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room
from gsgrt.dialogue.pairs import as_turns
from gsgrt.engine.parameters import Learned
from gsgrt.engine.settings import Settings
from gsgrt.engine.stored_copies import with_database, with_kept_values
from gsgrt.engine.tables import Tables
from gsgrt.engine.weights import read_given
from gsgrt.inputs.corpus import Example, read_pairs, refuse_path, with_now
from gsgrt.inputs.follow_ups import is_later_turn, warn_of_left_out
from gsgrt.knowledge.json_schema import read_schema, schema_of
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.python_tools import Tools
from gsgrt.knowledge.taught import Lines, Taught, lines_of, with_taught
from gsgrt.training.sampling.checkpoints import EVERY, Checkpoints
from gsgrt.vectors.source import find_source

if TYPE_CHECKING:
    from gsgrt.databases.database import Database
    from gsgrt.training.given import Training

Trained = TypeVar("Trained")


@methods_with_room
class Trainable(ABC, Generic[Trained]):
    _second_tables: Tables | None = None  # which pickles from before there were any lack

    def __init__(self, tables: Tables, earlier: Learned | None = None) -> None:
        self._tables, self._earlier = tables, earlier
        self._second_tables = earlier.second[0] if earlier and earlier.second else None

    @abstractmethod
    def _model(self, learned: Learned) -> Trained:
        """The model of this grammar that has learned this."""

    def read_examples(self, path: PathLike, *more: PathLike) -> list[Example]:
        """Reads pairs from tables, JSON, Prolog facts, or the files of Rasa, Snips, BIO or TOP.

        The content decides the format. Raises `GsgError` with the rows that cannot be read. SQL
        that the notation lacks is kept, for training to leave out and scoring to count as missed.
        """
        from gsgrt.databases.pairs import readable

        notation = self._tables.notation
        if self._tables.reads_questions:  # only the database knows the pairs' columns
            return read_pairs([path, *more])
        try:
            return read_pairs([path, *more], notation)
        except GsgError:
            if notation.spec.name != "sql" or not all(map(os.path.isfile, [path, *more])):
                raise
        examples = read_pairs([path, *more])
        readable(examples, notation)  # which refuses them if none is
        return examples

    def read_derivations(self, path: PathLike) -> list[Example]:
        """Reads pairs whose sentences have phrases marked, as in `[N Chopin] swims`."""
        from gsgrt.training.sampling.brackets import read_brackets

        return [
            replace(
                e,
                sentence=read_brackets(e.sentence, self._tables, e.place)[0],
                derivation=e.sentence,
                marks=(),
            )
            for e in self.read_examples(path)
        ]

    def train(
        self,
        examples: Sequence[Example],
        *,
        lexicon: Lexicon | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
        index: PathLike | None = None,
        trees: PathLike | None = None,
        off_topic: Lines | None = None,
        taught: Taught | None = None,
        schema: Tools | None = None,
        vectors: PathLike | None = None,
        database: PathLike | Database | None = None,
        now: str | datetime | None = None,
        scoring: str | None = None,
        iterations: int = Settings.iterations,
        chains: int | None = None,
        seed: int = Settings.seed,
        without: Iterable[str] | None = None,
        jobs: int = 1,
        client: Any = None,
        checkpoints: PathLike | None = None,
        checkpoint_seconds: float = EVERY,
        progress: Progress = no_progress,
    ) -> Trained:
        """Learns from pairs, and gives a new model. One seed gives one model.

        Called on a model, it trains further, with that model's pairs and files as well as these.
        Neither `jobs`, nor `client`, nor resuming from `checkpoints` changes the result.

        Args:
            examples: The pairs, from `read_examples` or made with `Example`.
            lexicon: A file of `phrase<TAB>symbol` lines, or a dict or a list of such pairs.
            types: A file of subtypes and signatures.
            beliefs: A file of forms, or parts of forms, that are known to be true.
            index: Those three in one file, from `Grammar.index`.
            trees: A CoNLL-U file with dependency trees of the sentences.
            off_topic: Sentences that should get no answer, or a file with one to a line.
            taught: Pairs that a language model wrote, as files or examples. They weigh less than
                the others, and calibrate the model only if those are too few.
            schema: A JSON Schema or tools, which every answer satisfies. It is a file, a dict, or a
                list of dicts, annotated functions, Pydantic models and dataclasses.
            vectors: A pretrained encoder: its name on the Hugging Face hub, its folder, or `"auto"`
                for one that suits the pairs' language.
            database: It gives values and the words of its names, and its rows help to rank parses.
                A `Database` can say which tables and values the model has.
            now: When the pairs were said, for those whose context does not say.
            scoring: "generative" or "loglinear". The default is the grammar's.
            iterations: Passes over the pairs in each chain of the sampler.
            chains: Independent runs of the sampler, whose counts are averaged. By default 8,
                and fewer for thousands of pairs.
            seed: For the sampler's random choices.
            without: Names of refinements to turn off. A model keeps its own by default.
            jobs: How many cores to use.
            client: A Dask client to run on.
            checkpoints: A folder in which to save the chains, and from which to resume.
            checkpoint_seconds: How often to save them.
            progress: Called with a task's name, the units done and the units in all. With several
                jobs, it is called from their threads.
        """
        from gsgrt.base.workers import Workers
        from gsgrt.databases.pairs import LEFT_OUT, readable
        from gsgrt.training.dated_pairs import ask_for_now
        from gsgrt.training.pipeline import train_model

        workers = Workers(jobs, client)
        examples, off_topic = with_taught(examples, taught, off_topic, schema)
        if checkpoints is not None:
            check_writable_folder(checkpoints)
        examples, has_chains = with_now(examples, now), not self._tables.reads_questions
        if has_chains:
            examples = readable(examples, self._tables.notation, LEFT_OUT)
            if any(map(is_later_turn, examples)):
                warn_of_left_out(examples, as_turns(examples, self._tables.notation)[1])
            ask_for_now(self._tables, examples)
        training = self._training(
            examples,
            lexicon=lexicon,
            types=types,
            beliefs=beliefs,
            index=index,
            trees=trees,
            off_topic=off_topic,
            schema=schema,
            vectors=vectors,
            database=database,
            scoring=scoring,
            iterations=iterations,
            chains=chains,
            seed=seed,
            without=without,
        )
        if not has_chains:
            return self._model(train_model(training, workers, progress))
        kept = None
        if checkpoints is not None:
            kept = Checkpoints(checkpoints, training.fingerprint(), checkpoint_seconds)
        learned = train_model(training, workers, progress, kept)
        learned.knowledge = with_kept_values(learned.knowledge, self._tables, learned.examples)
        return self._model(learned)

    def _training(
        self,
        examples: Sequence[Example],
        *,
        lexicon: Lexicon | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
        index: PathLike | None = None,
        trees: PathLike | None = None,
        off_topic: Lines | None = None,
        schema: Tools | None = None,
        vectors: PathLike | None = None,
        database: PathLike | Database | None = None,
        scoring: str | None = None,
        without: Iterable[str] | None = None,
        **options: Any,
    ) -> Training:
        """Reads the files, which another machine would not have."""
        from gsgrt.databases.database import opened
        from gsgrt.inputs.conllu import Trees, require_loglinear
        from gsgrt.training.given import Training  # which parsing alone does not need

        refuse_path(examples)
        knowledge = read_given(self._tables, lexicon, types, beliefs, index).with_synonyms(examples)
        knowledge.off_topic = tuple(lines_of(off_topic))
        if schema is not None:
            if (notation := self._tables.notation.spec.name) != "json":
                raise error(
                    f"a JSON Schema needs `notation json`, and the grammar has `{notation}`"
                )
            knowledge.schema = read_schema(schema)
        if vectors is not None:
            earlier_pairs = self._earlier.examples if self._earlier else []
            sentences = [example.sentence for example in (*earlier_pairs, *examples)]
            knowledge.encoder = find_source(vectors, sentences)
        if database is not None:
            database = opened(database)
            stored = self._earlier.knowledge.stored if self._earlier else None
            knowledge = with_database(knowledge, database, self._tables, examples, stored)
        if earlier := self._earlier:
            examples, knowledge = (
                [*(example._as_given() for example in earlier.examples), *examples],
                earlier.knowledge.merged(knowledge),
            )
            if without is None:
                without = earlier.plan.without
            scoring = scoring or earlier.plan.settings.scoring
            if trees is None and not knowledge.trees and "agreement" in earlier.plan.providers:
                hint = "give --trees again, for the old pairs too"
                warn(
                    "a model file keeps no trees, so the new model will not use any", NOWHERE, hint
                )
        if self._tables.value_columns and not knowledge.stored:
            raise error("the grammar copies values from a database", hint="give it with --database")
        if knowledge.schema:
            schema_of(knowledge.schema).warn_of_faults(examples)
        scoring = scoring or (self._tables.scoring if trees is None else "loglinear")
        if trees is not None:
            require_loglinear(scoring)
            found = Trees(trees, self._tables.splitter)
            list(found.watch(example.sentence for example in examples))
            knowledge.trees |= found.heads
        names = (without,) if isinstance(without, str) else tuple(without or ())
        settings = Settings(**options, scoring=scoring, without=names)
        training = Training(self._tables, list(examples), knowledge, settings)
        training.database, training.second = database, self._second_tables
        if earlier:
            training.questions = earlier.questions
            training.earlier, training.long_entries = earlier.hdps, earlier.plan.long_entries
        return training
