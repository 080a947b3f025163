import pytest

from support import postgres


@pytest.fixture(scope="session")
def server():
    with postgres.running() as running:
        yield running
