"""Grammars whose words are all fixed, so that a test can list every form of a sentence."""

import gsgdsl
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.forms.notations.patterns import show

ATOMS = 'Atom -> "a" for a -> "b" for b -> "c" for c\n'


def source(body, notation="term"):
    return f"gsg 1\nnotation {notation}\nstart S\n{body}"


def spec_of(path):
    return front_end(gather(path))[0]


def trained(path, *pairs):
    examples = [gsgdsl.Example(*pair) for pair in pairs]
    model = gsgdsl.compile(path).train(examples, iterations=2, chains=1, without=["all"])
    assert model.underivable == []
    return model


def forms(model, sentence):
    """As patterns write them."""
    searcher = model._searcher
    search = searcher.search(searcher.read(model._tables.splitter.split(sentence)), 100)
    assert search.exact
    return {show(found.form) for found in search.candidates}


def broken_laws(path):
    from gsgdsl.testing import run_trials

    return [trial for trial in run_trials(gsgdsl.compile(path), cases=4) if trial.failure]
