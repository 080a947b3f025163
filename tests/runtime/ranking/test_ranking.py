import json
import math
import random
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.inputs.conllu import Trees, disagreements
from gsgrt.inputs.words import Splitter
from support.command import gsgc
from support.conllu import conllu

# Only a tree can tell how "a and b and c" groups.
GRAMMAR = """gsg 1
notation term
start S
feature symbol: $c -> $c
preterminal Name given symbol up to 1 word
S -> Name for $a if $a is name -> S:$a "and" S:$b for both($a, $b)
"""


def grouped(names, is_left):
    a, b, c = names
    heads = (0, 3, 1, 5, 1) if is_left else (5, 1, 5, 5, 0)
    words = f"{a} and {b} and {c}".split()
    tree = " ".join(f"{word}/X/{head}/dep" for word, head in zip(words, heads, strict=True))
    return Example(
        " ".join(words), f"both(both({a},{b}),{c})" if is_left else f"both({a},both({b},{c}))"
    ), tree


def test_a_flat_prior_leaves_the_choice_to_the_rules(write):
    text = 'gsg 1\nnotation term\nprior flat\nstart S\nS -> "a" for f(g(h(k))) -> "a" for k\n'
    examples = [gsgdsl.Example("a", "f(g(h(k)))")] * 3 + [gsgdsl.Example("a", "k")]
    parses = gsgdsl.compile(write(text)).train(examples).parse("a", k=2, min_confidence=0).parses
    assert [parse.logical_form for parse in parses] == ["f(g(h(k)))", "k"]
    assert sum(math.exp(parse.log_probability) for parse in parses) == pytest.approx(1, abs=1e-3)


@pytest.fixture(scope="module")
def data(write):
    rng, names = random.Random(0), [f"n{n}" for n in range(7)]
    triples = list(dict.fromkeys(tuple(rng.sample(names, 3)) for _ in range(150)))
    rows = [grouped(triple, rng.random() < 0.5) for triple in triples]
    return [
        ([example for example, _ in part], write(conllu(*(tree for _, tree in part)), "t.conllu"))
        for part in (rows[30:], rows[:30])
    ]


@pytest.fixture(scope="module")
def model(data, write):
    (train, trees), _ = data
    return gsgdsl.compile(write(GRAMMAR)).train(train, trees=trees)


def test_a_learned_penalty_makes_parses_agree_with_their_trees(model, data):
    test, trees = data[1]
    assert model._learned.feature_weights["disagreements"] < -0.5
    assert model.evaluate(test, trees=trees).recall >= 90
    assert 20 < model.evaluate(test).recall < 80


def test_a_committee_gives_trees_to_the_models_that_use_them(model, data):
    (train, _), (test, trees) = data
    plain = gsgdsl.Grammar(model._tables).train(train)
    assert gsgdsl.Committee([plain, model, model]).evaluate(test, trees=trees).recall >= 90
    with pytest.raises(gsgdsl.GsgError, match="no model has learned to use trees"):
        gsgdsl.Committee([plain]).evaluate(test, trees=trees)


def test_a_ranked_result_says_how_many_it_is_the_best_of(model, demo_model, data, tmp_path):
    model.save(tmp_path / "m")
    test, trees = data[1]
    run = gsgc("parse", tmp_path / "m", "--json", "-k", 2, "--trees", trees, stdin=test[0].sentence)
    with pytest.warns(gsgdsl.GsgWarning, match="match no sentence"):
        (result,) = model.parse_many([test[0].sentence], 2, trees=trees)
    assert json.loads(run.stdout) == json.loads(json.dumps(result.as_dict()))
    assert "nor are 24 more" in run.stderr
    assert result.best_of >= 2
    assert result[0].log_probability >= result[1].log_probability
    assert result[0].derivation.words == test[0].sentence
    assert demo_model.parse("Which moons orbit Mars?").best_of is None


def test_going_on_without_the_trees_is_reported(model, tmp_path):
    model.save(tmp_path / "m")
    with pytest.warns(gsgdsl.GsgWarning, match="keeps no trees"):
        gsgdsl.load(tmp_path / "m").train([], chains=1, iterations=1)


def test_jobs_do_not_change_the_weights(model, data):
    train, trees = data[0]
    again = gsgdsl.Grammar(model._tables).train(train, trees=trees, jobs=2)
    assert again._learned.feature_weights == model._learned.feature_weights


def test_retired_flags_still_train(demo_model, demo):
    model = demo_model.train([], scoring="frequencies", without=["lexemes", "context"], chains=2)
    assert model.parse("Which moons orbit Mars?").best_of
    assert model.evaluate(model.read_examples(demo / "test.tsv")).f1 > 60


def test_a_beam_is_used_only_when_the_exact_search_is_long(demo_model):
    def beamed(**changes):
        plan = replace(demo_model._learned.plan, beam=1, **changes)
        return gsgdsl.Model(demo_model._tables, replace(demo_model._learned, plan=plan))

    sentence = "Which moons orbit Venus?"
    assert beamed().parse(sentence, 3) == demo_model.parse(sentence, 3)
    assert not (result := beamed(exact_steps=10).parse(sentence, 3)).exact
    assert result[0].log_probability == demo_model.parse(sentence)[0].log_probability


def test_phrases_disagree_when_no_edge_joins_them():
    heads = (-1, 0, 0, 2)
    assert [
        disagreements(heads, spans)
        for spans in ([(0, 1), (1, 2)], [(1, 2), (2, 4)], [(1, 2), (2, 3), (3, 4)])
    ] == [0, 1, 1]


def test_tokens_are_matched_to_words_by_their_letters(write):
    text = conllu("I/X/3/a 'd/X/3/a go/X/0/a to/X/6/a St./X/6/a Paul/X/3/a").replace(
        "I 'd go", "I'd go"
    )
    assert Trees(write(text, "t"), Splitter(ignored=["."])).heads == {
        ("I'd", "go", "to", "St", "Paul"): (1, -1, 4, 4, 1)
    }
    with pytest.warns(gsgdsl.GsgWarning, match="t:1: warning: this tree's words do not match"):
        assert not Trees(write(text.replace("\tgo", "\tfly"), "t"), Splitter()).heads


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        ("a/X/2/r b/X/1/r", "t:2: .*cycle"),
        ("a/X/0/r b/X/7/r", "t:3: .*no word 7"),
        ("a/X/_/r", "t:2: .*head must be"),
    ],
)
def test_a_bad_tree_is_refused_with_its_line(write, sentence, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        Trees(write(conllu(sentence), "t"), Splitter())


def test_a_partial_match_counts_literals(demo_model):
    form = "answer(A,(moon(A),icy(A),orbit(A,B),const(B,planetid(mars))))"
    score = demo_model.evaluate([Example("Which moons orbit Venus?", form)])
    # Two of exists, and answer, moon, orbit and const are right; planetid(venus) is not.
    assert (score.partial_precision, score.partial_recall) == (600 / 7, 600 / 8)
