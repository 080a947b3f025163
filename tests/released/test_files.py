"""Files that release 0.1.0 (commit dfa36b5) wrote still open, and give the very same scores.

The features that its rankers weighed are retired, so those models keep only their best forms.
"""

import copy
import json
from functools import reduce
from pathlib import Path

import pytest

import gsgdsl
from released.asking import opened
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
RERANKED = {"ranking.model", "induced.model", "committee.pickle"}


def answers(parser, sentences):
    """The best parses of each sentence and, from a model, the best sentences for the first."""
    found = {}
    for sentence in sentences:
        parses = parser.parse(sentence, 3, min_confidence=0)
        assert parses, sentence
        found[sentence] = {
            "parses": [[p.logical_form, p.log_probability, p.confidence] for p in parses]
        }
        if isinstance(parser, gsgdsl.Model):
            said = parser.generate(parses[0].logical_form, 2)
            found[sentence]["generated"] = [[g.sentence, g.log_probability] for g in said]
    return found


def summary(score):
    return {
        "figures": [score.total, score.answered, score.correct, score.f1, score.partial_f1],
        "outcomes": [
            [o.example.sentence, o.expected, o.mistake, [p.logical_form for p in o.result]]
            for o in score.outcomes
        ],
    }


def about(value):
    """Equal to the same nested value, but for rounding in its numbers."""
    if isinstance(value, dict):
        return {key: about(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(about, value))
    return pytest.approx(value, abs=1e-6) if isinstance(value, float) else value


def assert_answers(parser, name):
    found, recorded = answers(parser, ANSWERS[name]), copy.deepcopy(ANSWERS[name])
    for sentence in CORRECTED.intersection(recorded):
        for one in (found[sentence], recorded[sentence]):
            one["parses"] = [parse[:2] for parse in one["parses"][:2]]
    for answer in (*found.values(), *recorded.values()) if name in RERANKED else ():
        answer["parses"] = answer["parses"][0][0]
    assert found == about(recorded)


MODELS = [f"{kind}.model" for kind in ("generative", "ranking", "induced", "commands", "weights")]


@pytest.mark.parametrize(
    "name", [*MODELS, "generative.pickle", "weights.pickle", "committee.pickle"]
)
def test_it_answers_as_it_did(name):
    assert_answers(opened(FOLDER / name), name)


@pytest.mark.parametrize("name", [*MODELS, "generative.pickle", "weights.pickle"])
def test_a_model_answers_the_same_once_it_is_saved_again(name, tmp_path):
    opened(FOLDER / name).save(tmp_path / "again.model")
    assert_answers(gsgdsl.load(tmp_path / "again.model"), name)


def test_a_model_can_be_trained_further():
    old = opened(FOLDER / "commands.model")
    new = old.train(old.read_examples(COMMANDS / "test.tsv"), chains=1)
    assert len(new.examples) > len(old.examples)
    assert new.underivable == []


def test_an_index_replaces_a_models_beliefs():
    model = opened(FOLDER / "weights.model").with_knowledge(index=FOLDER / "newer.index")
    assert_answers(model, "newer.index")


def test_a_pickled_score_keeps_its_outcomes():
    score = opened(FOLDER / "score.pickle")
    assert isinstance(score, gsgdsl.Score)
    assert summary(score) == about(ANSWERS["score.pickle"])


def test_the_command_reads_a_released_model():
    old = ANSWERS["generative.model"]
    run = gsgc("parse", FOLDER / "generative.model", stdin="\n".join(old))
    assert run.stdout.splitlines() == [answer["parses"][0][0] for answer in old.values()]
