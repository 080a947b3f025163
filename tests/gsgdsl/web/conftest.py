from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl.resources import bundled


@pytest.fixture(scope="session")
def commands():
    """A worker's desk, with the tutorial's model."""
    folder, grammar = bundled("grammars") / "commands", gsgdsl.compile("commands")
    model = grammar.train(
        grammar.read_examples(folder / "train.tsv"), lexicon=folder / "lexicon.tsv"
    )
    return SimpleNamespace(model=model, database=None)
