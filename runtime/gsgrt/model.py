"""A trained grammar."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from gsgrt.base import limits
from gsgrt.base.deadlines import check_timeout
from gsgrt.base.errors import NOWHERE, error
from gsgrt.base.files import PathLike
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import methods_with_room, with_room
from gsgrt.batch_parser import BatchParser, check_k
from gsgrt.dialogue.answers import answer
from gsgrt.dialogue.turns import Turns
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.engine.weights import chosen_weights, read_given, require_weights
from gsgrt.former_modules import load_released
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.terms import Term
from gsgrt.inputs.context import Context, read_context
from gsgrt.inputs.corpus import Example, as_tool_calls, read_form
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.schema_wrappers import has_tools
from gsgrt.parsing.parser import Parser
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.parsing.voting import vote
from gsgrt.search.searcher import MAX_STEPS, Searcher
from gsgrt.storage.model_file import write_model
from gsgrt.trainable import Trainable

if TYPE_CHECKING:
    from gsgrt.databases.database import Database
    from gsgrt.databases.headers import Headers
    from gsgrt.generation.sentences import Generated
    from gsgrt.generation.templates import Templates
    from gsgrt.inputs.conllu import Trees
    from gsgrt.parsing.answers import Answer
    from gsgrt.parsing.explanations import Explanation, Lesson

SUGGESTED = 20
SAMPLED = 20  # of the best spliced sentences, among which `sample` draws


@methods_with_room
class Model(Trainable["Model"], BatchParser):
    """A trained parser, which can also generate. Get one from `Grammar.train` or `gsgdsl.load`.

    Threads may share it. It can be pickled.
    """

    def __init__(self, tables: Tables, learned: Learned, database: Database | None = None) -> None:
        if learned.is_outdated:
            from gsgrt.training.upgrading import upgraded

            learned = upgraded(tables, learned)
        super().__init__(tables, learned)
        self._learned, self._database = learned, database
        executor = None
        if database:
            from gsgrt.databases.probing import Prober

            executor = partial(Prober, database, tables.notation)
        self._parser = Parser(tables, learned, executor)
        self._turns = Turns(self._parser)
        self._second = Model(*learned.second, database) if learned.second else None
        self._attached: Model | None = None  # to the database that was last asked

    def __reduce__(self) -> tuple[Any, ...]:
        """Packed here, where there is room to walk deep terms."""
        import pickle

        return unpickled, (pickle.dumps((self._tables, self._learned, self._database)), False)

    def _model(self, learned: Learned) -> Model:
        return Model(self._tables, learned)

    @property
    def _searcher(self) -> Searcher:
        return self._parser.searcher

    @property
    def _least_confidence(self) -> float:
        return self._learned.calibration.least

    @property
    def _uses_trees(self) -> bool:
        return "agreement" in self._learned.plan.providers

    @property
    def underivable(self) -> list[Example]:
        """The training pairs that the rules cannot produce. Only the prior learned from them."""
        return [self._learned.examples[index]._as_given() for index in self._learned.underivable]

    @property
    def ill_typed(self) -> list[Example]:
        """The training pairs whose forms break the types or a schema. They were still used."""
        return [self._learned.examples[index]._as_given() for index in self._learned.ill_typed]

    @property
    def overloads(self) -> list[str]:
        """Signatures that were added to the types, because many training forms need each."""
        return [str(signature) for signature in self._learned.overloads]

    @property
    def examples(self) -> list[Example]:
        """The pairs that it was trained on."""
        return [example._as_given() for example in self._learned.examples]

    @property
    def stored_columns(self) -> dict[str, int]:
        """The columns of a database whose values it holds, each with their number."""
        stored = self._learned.knowledge.stored
        return {c: len(values) for c, values in stored.columns.items() if values} if stored else {}

    def with_knowledge(
        self,
        *,
        lexicon: Lexicon | None = None,
        types: PathLike | None = None,
        beliefs: PathLike | None = None,
        index: PathLike | None = None,
        prior: str | None = None,
        type_weight: float | None = None,
        belief_weight: float | None = None,
    ) -> Model:
        """The same model with these in place of its own. Its grammar has a prior of weights.

        `prior` is "uniform", "types" or "beliefs".
        """
        tables, known = self._tables, self._learned.knowledge
        require_weights(tables, "changing a model's knowledge")
        present = known.weights or tuple(tables.weights)
        weights = chosen_weights(present, prior, (type_weight, belief_weight))
        base = known.merged(read_given(tables, lexicon, types, beliefs, index)).base
        return Model(
            tables, replace(self._learned, knowledge=replace(known, base=base, weights=weights))
        )

    def parse(
        self,
        sentence: str,
        k: int = 1,
        *,
        context: Mapping[str, Any] | None = None,
        min_confidence: float | None = None,
        max_steps: int = MAX_STEPS,
        timeout: float | None = None,
    ) -> ParseResult:
        """Gives the most probable forms of a sentence. With none, the result is false.

        Args:
            sentence: The text as it was typed.
            k: How many forms to give, at most.
            context: Any of `now`, the time of speaking; `previous`, the form so far; `prompt`, what
                the program last said; and `names`, more values for each slot.
            min_confidence: Give none if the best is less sure than this. The default is what
                training chose, at most 0.25, or the grammar's `abstain` for a reranked model. It is
                0 for a model that is not calibrated.
            max_steps: Give up on an exact answer after this much search.
            timeout: Give the best so far within this many seconds. It is then not `exact`.
        """
        check_k(k)
        if min_confidence is None:
            min_confidence = self._least_confidence
        if not 1 <= max_steps < 2**62:
            raise error("max_steps must be at least 1, and below 2**62")
        check_timeout(timeout)
        asked, given = (
            (sentence, k, min_confidence, max_steps, timeout),
            read_context(context) or {},
        )
        if not self._second:
            return answer(self._turns, given, *asked)
        voters = [partial(answer, model._turns, given) for model in (self, self._second)]
        return vote(voters, self._tables.notation, *asked)

    def _check(self, context: Context) -> None:
        self._turns.check(context)

    def _as_forms(self, examples: Sequence[Example]) -> Sequence[Example]:
        return as_tool_calls(examples) if has_tools(self._learned.knowledge.schema) else examples

    def _form(self, given: Any) -> Term:
        (example,) = self._as_forms([Example("", given)])
        return read_form(self._tables.notation, example.logical_form)

    def _author(self, parse: Parse) -> Model:
        """The model whose grammar has this parse's derivation."""
        return self._second if self._second and parse._voter else self

    def _explainer(self, sentence: str) -> Model:
        result = self.parse(sentence, min_confidence=0) if self._second else None
        return self._author(result[0]) if result else self

    def ask(
        self,
        question: str,
        database: PathLike | Database,
        k: int = 1,
        *,
        context: Mapping[str, Any] | None = None,
        min_confidence: float | None = None,
        timeout: float | None = None,
    ) -> Answer:
        """Parses the question, with the values that the database has now, and runs the best form.

        `context` and `timeout` are for the parse. A follow-up has the last `logical_form` as its
        `previous`. Raises `GsgError` if the query fails or runs out of time.
        """
        from gsgrt.databases.database import Database, opened
        from gsgrt.parsing.answers import Answer

        last = self._attached and self._attached._database
        is_last = last and not isinstance(database, Database) and last._is_plainly(database)
        database, notation = last if last and is_last else opened(database), self._tables.notation
        result = self._with_database(database).parse(
            question, k, context=context, min_confidence=min_confidence, timeout=timeout
        )
        if not (result and (form := result[0]._form)):
            return Answer(result)
        statement = database._statement(
            notation, form, self._headers(form) if self._headers else ()
        )
        return Answer(result, statement.shown, *database._run(statement))

    @cached_property
    def _headers(self) -> Headers | None:
        from gsgrt.databases.headers import Headers

        notation, queries = self._tables.notation, (e.logical_form for e in self._learned.examples)
        return Headers(notation, queries) if isinstance(notation, SqlNotation) else None

    def _with_database(self, database: Database) -> Model:
        database._check(self._tables.notation)
        known, last = self._learned.knowledge, self._attached
        stored = database._values(self._tables.value_columns, known.stored)
        if not (last and last._database is database and last._learned.knowledge.stored is stored):
            learned = replace(self._learned, knowledge=replace(known, stored=stored))
            last = self._attached = Model(self._tables, learned, database)
        return last

    def _with_trees(self, trees: PathLike) -> tuple[Model, Trees]:
        from gsgrt.inputs.conllu import Trees

        if not self._uses_trees:
            raise error("the model has not learned to use trees", hint="train it with --trees")
        found = Trees(trees, self._tables.splitter)
        knowledge = replace(self._learned.knowledge, trees=found.heads)
        learned = replace(self._learned, knowledge=knowledge)
        if learned.second:
            tables, other = learned.second
            informed = replace(other.knowledge, trees=found.heads)
            learned.second = tables, replace(other, knowledge=informed)
        return Model(self._tables, learned, self._database), found

    def generate(self, logical_form: Any, k: int = 1) -> list[Generated]:
        """The k most probable sentences. There are none if the grammar cannot say the form.

        A model that `auto` trained on frames words them as its pairs do. It gives only sentences
        that parse back to the form, unless it finds none that does.
        """
        from gsgrt.generation.sentences import Sayings

        check_k(k)
        form = self._form(logical_form)
        return self._spliced(form, k) or Sayings(self._searcher, form).most_probable(k)

    def sample(self, logical_form: Any, k: int = 1, *, seed: int = 0) -> list[Generated]:
        """Draws k sentences for the form. Any that runs past 100 words is left out."""
        import random

        from gsgrt.generation.sentences import Sayings

        check_k(k)
        form = self._form(logical_form)
        rng = random.Random(f"{seed}/{logical_form}")
        if spliced := self._spliced(form, SAMPLED):
            top = spliced[0].log_probability
            return rng.choices(spliced, [math.exp(g.log_probability - top) for g in spliced], k=k)
        sayings = Sayings(self._searcher, form)
        return list(filter(None, (sayings.sample(rng) for _ in range(k))))

    @cached_property
    def _templates(self) -> Templates | None:
        from gsgrt.generation.templates import templates_of

        return templates_of(self._tables, self._learned)

    def _spliced(self, form: Term, k: int) -> list[Generated]:
        from gsgrt.generation.confirming import confirmed

        def parses_back(least: float | None, sentence: str) -> bool:
            result = self.parse(sentence, min_confidence=least)
            written = "" if result.assumed_now else result._form_so_far
            return bool(written and read_form(self._tables.notation, written) == form)

        if not self._templates:
            return []
        tests = partial(parses_back, None), partial(parses_back, 0)
        return confirmed(self._searcher, self._templates, form, k, tests)

    def sample_pairs(self, count: int, *, seed: int = 0) -> list[Example]:
        """Draws well-typed forms from the prior, and a sentence for each."""
        import random

        from gsgrt.generation.forms import sample_pairs

        return sample_pairs(self._searcher, count, random.Random(seed))

    def explain(
        self, sentence: str, logical_form: Any = None, *, now: str | datetime | None = None
    ) -> Explanation:
        """The best parse's derivation, and beside it the given form's, or where that gets stuck."""
        from gsgrt.parsing.explanations import explain

        context = read_context({"now": now})
        if not isinstance(logical_form, str | None):
            logical_form = self._tables.notation.write(self._form(logical_form))
        return explain(self._explainer(sentence)._parser, sentence, logical_form, context)

    def suggest(
        self,
        sentences: Iterable[str],
        count: int = SUGGESTED,
        *,
        timeout: float | None = None,
        jobs: int = 1,
        client: Any = None,
        progress: Progress = no_progress,
    ) -> list[ParseResult]:
        """The `count` sentences most worth labelling, best first, each with its best guess.

        It leaves out repeats, those that it was trained on, and those too long to parse.
        """
        from gsgrt.scoring.suggestions import Worth, best_picks

        if isinstance(sentences, str) or count < 1:
            raise error("suggest takes several sentences, and a count of at least 1")
        split, most = self._tables.splitter.split, limits.WORDS.value
        labelled = {split(example.sentence).words for example in self._learned.examples}
        fresh: dict[tuple[str, ...], str] = {}
        for sentence in sentences:
            if 0 < len(words := split(sentence).words) <= most and words not in labelled:
                fresh.setdefault(words, sentence)
        results = []
        for result in self.parse_many(
            fresh.values(), min_confidence=0, timeout=timeout, jobs=jobs, client=client
        ):
            results.append(result)
            progress("Parsing", len(results), len(fresh))
        confidences = (result[0].confidence if result else 0 for result in results)
        worth = Worth(list(fresh), confidences, labelled, self._learned.vocabulary.listed)
        return [results[number] for number in best_picks(worth, count)]

    def lessons(self) -> list[Lesson]:
        """The phrases and rule probabilities that it has learned."""
        from gsgrt.parsing.explanations import lessons

        return lessons(self._searcher)

    def save(self, path: PathLike) -> None:
        """Writes one file for `gsgdsl.load`. It has the grammar, pairs and `stored_columns`."""
        write_model(path, self._tables, self._learned)


@with_room
def unpickled(packed: bytes, is_from_earlier_release: bool = True) -> Model:
    import pickle

    from gsgrt.databases.keeping import warn_of_secrets

    tables, learned, *database = (
        load_released(packed) if is_from_earlier_release else pickle.loads(packed)
    )
    model = Model(tables, learned, *database)
    if is_from_earlier_release:
        warn_of_secrets(model._learned.knowledge.stored, NOWHERE)
    return model
