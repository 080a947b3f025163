"""Files that release 0.1.0 (commit dfa36b5) wrote still open, and answer as they did."""

import copy
import json
import pickle
from functools import reduce
from pathlib import Path

import pytest

import gsgdsl
from released.record import answers, summary
from support.command import gsgc

FOLDER = Path(__file__).parent / "0.1.0"
COMMANDS = Path(__file__).parents[2] / "grammars/commands"
# The release printed these conjuncts as they were said. They now come as they read back.
AS_READ = {
    "moon(B),moon(B)": "moon(B)",
    "planet(A),planet(A)": "planet(A)",
    r"\\+ A,probe(A)": r"probe(A),\\+ A",
}
RECORD = (FOLDER / "answers.json").read_text()
ANSWERS = json.loads(reduce(lambda text, pair: text.replace(*pair), AS_READ.items(), RECORD))
# The release's third parse has a key twice, and so took a share of the confidence.
CORRECTED = {"Start a timer for 2 hours and 90 seconds"}


def about(value):
    """Equal to the same nested value, but for rounding in its numbers."""
    if isinstance(value, dict):
        return {key: about(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(about, value))
    return pytest.approx(value, abs=1e-6) if isinstance(value, float) else value


def opened(name):
    path = FOLDER / name
    return pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else gsgdsl.load(path)


def assert_answers(parser, name):
    found, recorded = answers(parser, ANSWERS[name]), copy.deepcopy(ANSWERS[name])
    for sentence in CORRECTED.intersection(recorded):
        for one in (found[sentence], recorded[sentence]):
            one["parses"] = [parse[:2] for parse in one["parses"][:2]]
    assert found == about(recorded)


MODELS = [f"{kind}.model" for kind in ("generative", "ranking", "induced", "commands", "weights")]


@pytest.mark.parametrize(
    "name", [*MODELS, "generative.pickle", "weights.pickle", "committee.pickle"]
)
def test_it_answers_as_it_did(name):
    assert_answers(opened(name), name)


@pytest.mark.parametrize("name", [*MODELS, "generative.pickle", "weights.pickle"])
def test_a_model_answers_the_same_once_it_is_saved_again(name, tmp_path):
    opened(name).save(tmp_path / "again.model")
    assert_answers(gsgdsl.load(tmp_path / "again.model"), name)


def test_a_model_can_be_trained_further():
    old = opened("commands.model")
    new = old.train(old.read_examples(COMMANDS / "test.tsv"), chains=1)
    assert len(new.examples) > len(old.examples)
    assert new.underivable == []


def test_an_index_replaces_a_models_beliefs():
    model = opened("weights.model").with_knowledge(index=FOLDER / "newer.index")
    assert_answers(model, "newer.index")


@pytest.mark.parametrize("name", ["compiled", "grammar.pickle"])
def test_a_grammar_trains_to_the_same_best_forms(name):
    """The stored folder has stubs for its C, library and interface, as opening builds them anew."""
    grammar = gsgdsl.compile(FOLDER / name) if name == "compiled" else opened(name)
    examples = opened("commands.model").examples
    model = grammar.train(examples, lexicon=COMMANDS / "lexicon.tsv")
    for sentence, old in ANSWERS["commands.model"].items():
        assert model.parse(sentence)[0].logical_form == old["parses"][0][0]


def test_a_pickled_score_keeps_its_outcomes():
    score = opened("score.pickle")
    assert isinstance(score, gsgdsl.Score)
    assert summary(score) == about(ANSWERS["score.pickle"])


def test_the_command_reads_a_released_model():
    old = ANSWERS["generative.model"]
    run = gsgc("parse", FOLDER / "generative.model", stdin="\n".join(old))
    assert run.stdout.splitlines() == [answer["parses"][0][0] for answer in old.values()]
