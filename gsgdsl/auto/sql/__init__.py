"""Writes a grammar for SQL queries, from the pairs and their database."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gsgrt.inputs.corpus import Example

STATEMENT = re.compile(r"\s*(select|with|insert|update|delete)\s+[^\s(]|select\s*\*", re.I)


def are_sql(examples: Sequence[Example]) -> bool:
    return 2 * sum(bool(STATEMENT.match(e.logical_form)) for e in examples) > len(examples)
