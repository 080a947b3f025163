"""Runs a sentence's candidates briefly, since what they return helps to rank them."""

from __future__ import annotations

import time
from collections.abc import Hashable
from typing import NamedTuple

from gsgrt.databases.database import Database
from gsgrt.databases.driver import QueryError, Refused
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Term

SECONDS = 0.2  # for all the candidates of a sentence
MOST_ROWS = 500
NO_ROWS, REFUSED = "rows\tnone", "rows\trefused"


class Probe(NamedTuple):
    answer: Hashable  # the same for forms that are known to give the same rows
    features: dict[str, float]


class Prober:
    """Serves one sentence. A query that is slow, or meets a changed table, tells it nothing."""

    def __init__(self, database: Database, notation: Notation) -> None:
        self.database, self.notation, self.left = database, notation, SECONDS

    def __call__(self, form: Term) -> Probe:
        if self.left <= 0:
            return Probe(form, {})
        began = time.monotonic()
        try:
            statement = self.database._statement(self.notation, form, is_shown=False)
            found = self.database._run(statement, MOST_ROWS, self.left)
        except QueryError as problem:
            return Probe(form, {REFUSED: 1} if isinstance(problem, Refused) else {})
        finally:
            self.left -= time.monotonic() - began
        rows = frozenset(found.rows)
        if rows <= {(None,), (0,)}:  # as an aggregate of nothing is
            return Probe(form, {NO_ROWS: 1})
        return Probe(form if found.truncated else rows, {})
