import sqlite3
from contextlib import closing, contextmanager

import pytest

from support import library


class Place:
    """A new copy of the library, which a test can change behind the model's back."""

    def __init__(self, address, execute, lock):
        self.address, self.execute, self.lock = address, execute, lock


@pytest.fixture(params=["sqlite", "postgres"])
def place(request, tmp_path):
    if request.param == "sqlite":
        path = library.execute(tmp_path / "my #1.db", library.SCRIPT)

        @contextmanager
        def lock():
            with closing(sqlite3.connect(path)) as connection:
                yield connection.execute("BEGIN EXCLUSIVE")

        return Place(path, lambda script: library.execute(path, script), lock)
    own = request.getfixturevalue("server")

    @contextmanager
    def lock():
        with own.connect() as connection:
            yield connection.execute("LOCK TABLE book, author")

    return Place(own.reset(library.SCRIPT), own.execute, lock)
