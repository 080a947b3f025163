"""Runs a sentence's candidates briefly, since what they return helps to rank them."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from gsgrt.base.deadlines import Deadline
from gsgrt.databases.cells import set_of
from gsgrt.databases.driver import Budget, QueryError, Refused, TooSlow
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Term

if TYPE_CHECKING:
    from gsgrt.databases.database import Database

STEPS = 10_000_000  # for all the candidates of a sentence: about a fifth of a second
STEPS_TO_START = 100_000  # what a query costs before it does any work
MOST_ROWS = 500
NO_ROWS, REFUSED = "no rows", "refused"
START = {NO_ROWS: -1.5, REFUSED: -3.0}  # the ranker's weights, before it is fitted


class Probe(NamedTuple):
    answer: Hashable  # the same for forms that are known to give the same rows
    features: dict[str, float]


class Prober:
    """Serves one sentence. A query that is costly, or meets a changed table, tells it nothing.

    It counts work and not time, so that one seed gives one model. With a deadline, it also stops
    when half of the time that is left has gone.
    """

    def __init__(
        self, database: Database, notation: Notation, deadline: Deadline | None = None
    ) -> None:
        self.database, self.notation = database, notation
        self.budget, self.left = Budget(STEPS), deadline.left / 2 if deadline else math.inf

    def __call__(self, form: Term) -> Probe:
        self.budget.steps -= STEPS_TO_START
        if self.left <= 0 or self.budget.steps <= 0:
            return Probe(form, {})
        began = time.monotonic()
        try:
            statement = self.database._statement(self.notation, form, None)
            found = self.database._run(statement, MOST_ROWS, self.left, self.budget)
        except TooSlow:
            if self.left == math.inf:
                self.database._warn_of_timing()
            self.left = 0
            return Probe(form, {})
        except QueryError as problem:
            return Probe(form, {REFUSED: 1} if isinstance(problem, Refused) else {})
        finally:
            self.left -= time.monotonic() - began
        rows = set_of(found.rows)
        if rows <= {(None,), (0,)}:  # as an aggregate of nothing is
            return Probe(form, {NO_ROWS: 1})
        return Probe(form if found.truncated else rows, {})
