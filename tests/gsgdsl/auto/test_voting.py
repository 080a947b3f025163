"""For lambda calculus, a model from auto has written and induced rules. The pairs are made from templates."""

import itertools
import pickle
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl import Committee, Example
from gsgdsl.auto import queries
from gsgdsl.web.views.drawing import drawn_parse
from gsgrt.base.errors import error

NOUNS, PLANETS = ["moon", "ring", "probe"], ["mars", "venus", "saturn", "pluto", "earth"]
WAYS = {
    "what are the {0}s that orbit {1}": "(lambda $0 e (and ({0}:t $0) (orbit:t $0 {1}:p)))",
    "which {0}s are in {1}": "(lambda $0 e (and ({0}:t $0) (loc:t $0 {1}:p)))",
    "how many {0}s orbit {1}": "(count $0 (and ({0}:t $0) (orbit:t $0 {1}:p)))",
    "{1} {0}s tally": "(tally:i (lambda $0 e (and ({0}:t $0) (loc:t $0 {1}:p))) 2:i)",
}
PAIRS = [
    Example(sentence.format(*own), form.format(*own))
    for own in itertools.product(NOUNS, PLANETS)
    for sentence, form in WAYS.items()
]
QUICK = {"chains": 1, "iterations": 4, "without": ["calibration", "spans"]}


@pytest.fixture(scope="module")
def model():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(queries, "VOTING_PAIRS", 50)
        patch.setattr(queries, "trial", lambda *given: (1, 1))
        return gsgdsl.compile("auto").train(PAIRS[:-4], **QUICK)


def test_it_answers_as_a_committee_of_the_two_does(model):
    written = gsgdsl.Model(model._tables, replace(model._learned, second=None))
    committee = Committee([written, model._second])
    for pair in PAIRS[-4:]:
        assert model.parse(pair.sentence, 3) == committee.parse(pair.sentence, 3)
    alone, both = (one.evaluate(PAIRS[-4:], min_confidence=0) for one in (written, model))
    assert (alone.correct, both.correct) == (3, 4)


def test_a_parse_is_explained_and_drawn_by_the_grammar_that_found_it(model):
    (parse,) = model.parse(sentence := PAIRS[-1].sentence, min_confidence=0)
    assert model.explain(sentence).best.logical_form == parse.logical_form
    assert drawn_parse(model, parse)["derivation"]["end"] == 3


def test_both_are_saved_and_pickled_and_trained_further(model, tmp_path):
    model.save(tmp_path / "m")
    loaded, sentence = gsgdsl.load(tmp_path / "m"), PAIRS[-1].sentence
    for other in (loaded, pickle.loads(pickle.dumps(model))):
        assert other.parse(sentence, min_confidence=0) == model.parse(sentence, min_confidence=0)
    assert len(loaded.train(PAIRS[-4:], **QUICK)._second.examples) == len(PAIRS)


@pytest.mark.parametrize(
    ("shipped", "induced", "is_voter", "tried", "votes"),
    [
        (9, 8, True, 2, True),
        (7, 9, True, 2, False),
        (9, 5, True, 2, False),
        (9, 9, False, 1, False),
    ],
)
def test_two_reranked_grammars_vote_if_the_trial_finds_both_good(
    monkeypatch, tmp_path, shipped, induced, is_voter, tried, votes
):
    results = [(induced, 10), (shipped, 10)]
    monkeypatch.setattr(queries, "VOTING_PAIRS", 50)
    monkeypatch.setattr(queries, "trial", lambda *given: results.pop())
    monkeypatch.setattr(queries, "VOTERS", queries.SHIPPED if is_voter else ())
    gsgdsl.induce("auto", PAIRS, tmp_path / "g.gsg")
    assert (2 - len(results), "the two vote" in (tmp_path / "g.gsg").read_text()) == (tried, votes)


def test_a_shipped_grammar_serves_pairs_that_give_no_induced_rules(monkeypatch, tmp_path):
    def trial(write, *given):
        if write.func is queries.inducing:
            raise error("the pairs cannot be aligned")
        return 5, 10

    monkeypatch.setattr(queries, "trial", trial)
    gsgdsl.induce("auto", PAIRS, tmp_path / "g.gsg")
    assert "import lambda" in (tmp_path / "g.gsg").read_text()
