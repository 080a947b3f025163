import pytest

import gsgdsl
from support import firm, library


@pytest.fixture(scope="session")
def path(tmp_path_factory):
    return library.execute(tmp_path_factory.mktemp("firm") / "firm.db", firm.SCRIPT)


@pytest.fixture(scope="session")
def database(path):
    return gsgdsl.Database(path)


@pytest.fixture(scope="session")
def model(database):
    """With no pairs."""
    return gsgdsl.compile("auto").train([], database=database)
