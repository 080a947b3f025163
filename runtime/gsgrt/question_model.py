"""A model whose grammar reads questions about a database, as `sql` does."""

from __future__ import annotations

import copy
import pickle
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

from gsgrt.base import limits
from gsgrt.base.deadlines import Deadline, check_timeout
from gsgrt.base.errors import error
from gsgrt.base.stacks import methods_with_room, with_room
from gsgrt.batch_parser import check_k
from gsgrt.databases.database import Database, opened
from gsgrt.databases.probing import Prober
from gsgrt.databases.stored import StoredValues
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.generation.sentences import Generated
from gsgrt.inputs.context import Context, moment_of, read_context
from gsgrt.inputs.corpus import Example, read_form
from gsgrt.model import Model
from gsgrt.parsing.explanations import Account, Explanation, Lesson
from gsgrt.parsing.results import ParseResult
from gsgrt.questions.answering import LEAST_CONFIDENCE, Answerer
from gsgrt.questions.parser import USUAL, QuestionParser, language_of
from gsgrt.questions.queries.lifting import lifted
from gsgrt.questions.queries.paraphrase import Paraphraser, paraphrase
from gsgrt.questions.queries.query import Misfit, Query
from gsgrt.questions.taught import Taught
from gsgrt.scoring.scores import Score
from gsgrt.search.searcher import MAX_STEPS
from gsgrt.trainable import Trainable
from gsgrt.values.finder import occasion_of

LONGEST = 60  # words. No question is longer, and the work grows faster than they do.
LISTED = 50  # readings among which `explain` looks for a given form


def with_notation(tables: Tables, taught: Taught) -> Tables:
    """Its notation knows the columns, so that a query may leave out their tables."""
    own = copy.copy(vars(tables))
    tables = object.__new__(Tables)
    vars(tables).update(
        {k: v for k, v in own.items() if k not in ("notation", "encoded", "fingerprint")}
    )
    tables.notation_spec = taught.notation
    return tables


@methods_with_room
class QuestionModel(Model):
    def __init__(
        self,
        tables: Tables,
        learned: Learned,
        database: Database | None = None,
        taught: Taught | None = None,
    ) -> None:
        """With a `database`, it may have been `taught` more tables than the model has."""
        self._taught = taught or Taught.loaded(learned.questions)
        Trainable.__init__(self, with_notation(tables, self._taught), learned)
        self._learned, self._database = learned, database
        self._second = self._attached = None

    def __reduce__(self) -> tuple[Any, ...]:
        taught = self._taught.saved() if self._database else None
        return unpickled, (pickle.dumps((self._tables, self._learned, self._database, taught)),)

    def _model(self, learned: Learned) -> Model:
        return QuestionModel(self._tables, learned)

    @cached_property
    def _questions(self) -> QuestionParser:
        stored = self._learned.knowledge.stored or StoredValues({})
        return QuestionParser(self._tables, self._taught, stored)

    @property
    def _least_confidence(self) -> float:
        return LEAST_CONFIDENCE

    def _query(self, text: str) -> Query | None:
        notation = self._tables.notation
        assert isinstance(notation, SqlNotation)
        with suppress(Misfit):
            return lifted(self._taught.schema, notation.folder.unfold(read_form(notation, text)))
        return None

    def _check(self, context: Context) -> None:
        if "previous" in context:
            self._query(context["previous"])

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
        """As `Model.parse`. Its search is always brief, so `timeout` only limits trial queries."""
        check_k(k)
        check_timeout(timeout)
        given = read_context(context) or {}
        if len(sentence) > 20 * LONGEST or len(sentence.split()) > min(LONGEST, limits.WORDS.value):
            return ParseResult(sentence, (), reason=f"the question has more than {LONGEST} words")
        now = moment_of(given["now"]) if "now" in given else datetime.now().replace(microsecond=0)
        previous = self._query(given["previous"]) if "previous" in given else None
        effort = USUAL if k == 1 else USUAL._replace(margin=6.0, runs=min(USUAL.runs + 3 * k, 200))
        found = self._questions.read(sentence, occasion_of(now), previous, effort)
        notation, deadline = self._tables.notation, Deadline(timeout) if timeout else None
        probe = Prober(self._database, notation, deadline) if self._database else None
        least = LEAST_CONFIDENCE if min_confidence is None else min_confidence
        result = Answerer(self._taught.schema, notation, now.date()).result(
            sentence, found, k, least, probe
        )
        is_assumed = result and result[0]._uses_now and "now" not in given
        return replace(result, assumed_now=now.isoformat()) if is_assumed else result

    def _with_database(self, database: Database) -> Model:
        database._check(self._tables.notation)
        last, held = self._attached or self, self._learned.knowledge.stored
        assert isinstance(last, QuestionModel)
        if last._database is database:
            stored = last._learned.knowledge.stored
            if last._taught.values(database, stored) is stored:
                return last
        taught = Taught.loaded(self._learned.questions).extended(
            database, language_of(self._tables).naming
        )
        knowledge = replace(self._learned.knowledge, stored=taught.values(database, held))
        learned = replace(self._learned, knowledge=knowledge)
        self._attached = QuestionModel(self._tables, learned, database, taught)
        return self._attached

    def evaluate(self, examples: Sequence[Example], **options: Any) -> Score:
        """As `Model.evaluate`. The pairs may use any table that the `database` has."""
        if options.get("database") is None:
            return super().evaluate(examples, **options)
        options["database"] = opened(options["database"])
        return Model.evaluate(self._with_database(options["database"]), examples, **options)

    def generate(self, logical_form: Any, k: int = 1) -> list[Generated]:
        """The query in English, as a parse has it."""
        check_k(k)
        query, today = self._query(logical_form), datetime.now().date()
        return [Generated(paraphrase(self._taught.schema, today, query), 0.0)] if query else []

    def sample(self, logical_form: Any, k: int = 1, *, seed: int = 0) -> list[Generated]:
        return self.generate(logical_form) * k

    def sample_pairs(self, count: int, *, seed: int = 0) -> list[Example]:
        raise error("the sql grammar has no prior to draw from", hint="`gsgc teach` writes pairs")

    def explain(
        self, sentence: str, logical_form: Any = None, *, now: str | datetime | None = None
    ) -> Explanation:
        result = self.parse(sentence, LISTED, context={"now": now}, min_confidence=0)
        accounts = [Account(p.logical_form, p.log_probability, 0.0, p.derivation) for p in result]
        best = accounts[0] if accounts else Account("", problem=result.reason)
        if logical_form is None:
            return Explanation(best)
        notation = self._tables.notation
        form = read_form(notation, logical_form)
        same = (own for own in accounts if notation.read(own.logical_form) == form)
        given = next(same, Account(notation.write(form), problem="no reading is written just so"))
        return Explanation(best, None if given is best else given)

    def lessons(self) -> list[Lesson]:
        """The user's own words, each with what it means."""
        schema, today = self._taught.schema, datetime.now().date()
        return [
            Lesson(
                category,
                (Paraphraser(schema, today, table).said(expr),) if table else (),
                phrase,
                1.0,
                1.0,
            )
            for category, phrase, (table, expr) in sorted(self._taught.entries, key=lambda e: e[:2])
        ]


@with_room
def unpickled(packed: bytes) -> Model:
    tables, learned, database, taught = pickle.loads(packed)
    return QuestionModel(tables, learned, database, taught and Taught.loaded(taught))
