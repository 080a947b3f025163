import json
import math

import pytest

import gsgdsl
from gsgdsl import Committee, Example
from support.command import gsgc

GRAMMAR = """gsg 1
notation term
start S
feature symbol: $c -> $c
preterminal Name given symbol up to 1 word
S -> "{word}" Name:$a for {symbol}($a)
"""


@pytest.fixture(scope="module")
def models(write):
    """Two read "see" as look, one reads it as visit, and one knows only "hear"."""

    def trained(word, symbol):
        grammar = gsgdsl.compile(write(GRAMMAR.format(word=word, symbol=symbol)))
        pairs = [Example(f"{word} {name}", f"{symbol}({name})") for name in ["io", "mars"] * 5]
        return grammar.train(pairs, without=["skipping", "calibration"])

    look = trained("see", "look")
    return [trained("see", "visit"), look, look, trained("hear", "listen")]


def test_a_forms_confidence_is_the_mean_of_the_models(models):
    result = Committee(models).parse("see io", 2)
    assert [parse.logical_form for parse in result] == ["look(io)", "visit(io)"]
    assert [parse.confidence for parse in result] == pytest.approx([0.5, 0.25], abs=0.01)
    assert result[0].log_probability == pytest.approx(math.log(result[0].confidence))
    assert result[0].derivation == models[1].parse("see io")[0].derivation
    assert result.best_of >= 2


def test_one_model_can_answer_alone_unless_that_is_too_unsure(models):
    committee = Committee(models)
    assert committee.parse("hear mars")[0].logical_form == "listen(mars)"
    assert "only 0.25" in committee.parse("hear mars", min_confidence=0.4).reason
    assert committee.parse("").reason == "the sentence has no words"


def test_the_commands_take_more_models_and_jobs(models, write, tmp_path):
    also = []
    for number, model in enumerate(models):
        model.save(tmp_path / str(number))
        also += ["--also", tmp_path / str(number)]
    run = gsgc("parse", *also[1:], "--jobs", 2, stdin="see io\nhear mars\n")
    assert run.stdout == "look(io)\nlisten(mars)\n"
    pairs = write("see io\tlook(io)\nsee mars\tvisit(mars)\n", "pairs.tsv")
    assert json.loads(gsgc("eval", also[1], pairs, *also[2:], "--json").stdout)["correct"] == 1


def test_models_that_cannot_vote_are_refused(models, demo_model):
    with pytest.raises(gsgdsl.GsgError, match="models 1 and 2 write their forms differently"):
        Committee([models[0], demo_model])
    with pytest.raises(gsgdsl.GsgError, match="at least one model"):
        Committee([])
    with pytest.raises(gsgdsl.GsgError, match="takes models"):
        Committee(["a.model"])
