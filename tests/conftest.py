import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import gsgdsl
from gsgdsl.resources import bundled

# The workers fill the cores, so NumPy's own threads would only spin, in every process that starts.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spares the cycle collector its walks over every module and test."""
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory, worker_id):
    """One for all workers. GSG_TEST_CACHE names a folder that keeps it between runs."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    folder = os.environ.get("GSG_TEST_CACHE") or shared / "cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GSG_CACHE", str(folder))
        patch.setenv("GSG_CFLAGS", os.environ.get("GSG_CFLAGS", "") + " -Werror")
        yield Path(folder)


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Writes a file into a folder of its own."""

    def write(text, name="g.gsg"):
        path = tmp_path_factory.mktemp("files") / name
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    return write


@pytest.fixture(scope="session")
def corpora():
    if not os.environ.get("GSG_CORPORA"):
        pytest.skip("set GSG_CORPORA to the folder of the public corpora")
    return Path(os.environ["GSG_CORPORA"])


@pytest.fixture(scope="session")
def demo():
    return bundled("grammars") / "demo"


@pytest.fixture(scope="session")
def demo_model(demo):
    grammar = gsgdsl.compile("datalog")
    examples = grammar.read_examples(demo / "train.tsv")
    return grammar.train(examples, lexicon=demo / "lexicon.tsv", types=demo / "types.txt")


@pytest.fixture(scope="session")
def language_model():
    """The base URL of a real OpenAI-compatible server."""
    from support.language_model import running

    with running() as url:
        yield url


@pytest.fixture(scope="session")
def fuzz_rounds():
    return int(os.environ.get("GSG_FUZZ_ROUNDS", 150))
