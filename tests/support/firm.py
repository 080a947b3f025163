"""A database with a bridge table, a key to its own table, and two keys to one table."""

import sqlite3
from contextlib import closing
from pathlib import Path

from gsgrt.databases.cells import set_of

SCRIPT = Path(__file__).with_suffix(".sql").read_text()
NOW = "2025-06-18T10:00"


def rows_of(path, query):
    with closing(sqlite3.connect(path)) as connection:
        return set_of(connection.execute(query))


def asked(model, database, question, **context):
    """The set of its rows, or why there is no answer."""
    answer = model.ask(question, database, context={"now": NOW, **context})
    return set_of(answer.rows) if answer else answer.result.reason
