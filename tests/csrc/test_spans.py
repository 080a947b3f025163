import itertools
import math
from array import array
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.forms.terms import UNIT
from gsgrt.inputs.words import Splitter
from gsgrt.search.searcher import Searcher
from gsgrt.training.given import Training
from gsgrt.training.spans import span_scores
from support.oracle import obeys
from support.random_grammars import RICH, random_model

K = 8
# Each form has one derivation, and each derivation of the backbone has a form.
TAGGER = """gsg 1
notation term
feature head: $h(...) -> $h
preterminal Text copies string up to 3 words
start S
S -> Part:$parts+ for [...$parts]
Part given head -> Text:$v for a($v) -> Text:$v for b($v) -> Inner:$v for c($v)
Inner -> Text:$x Text:$y for d($x, $y)
"""
PAIRS = [
    Example("x y z", '[a("x"),b("y z")]'),
    Example("y z x w", '[b("y z"),c(d("x","w"))]'),
    Example("x w", '[c(d("x","w"))]'),
] * 4
BARE = ["calibration", "guards", "corrections", "sorts"]


@pytest.mark.parametrize("seed", [1, 4, 5, 7, 9, 12, RICH, RICH + 2])
def test_the_k_best_are_those_of_scoring_every_form(write, seed):
    spec, model, forms, sentences = random_model(seed, write, without=BARE[:3])
    model._learned.spans.strength = (0.5, 3.0)[seed % 2]
    searcher, compared = Searcher(model._tables, model._learned), 0
    for words in sentences:
        sentence = searcher.read(Splitter().split(" ".join(words)))
        search = searcher.search(sentence, K)
        assert search.worst_rise < 1e-5
        floor = search.candidates[-1].best + 1e-5 if len(search.candidates) == K else -math.inf
        scored = (searcher.score(sentence, form) for form in forms if obeys(spec, form))
        better = {found.form: found.best for found in scored if found and found.best > floor}
        listed = {found.form: found.best for found in search.candidates if found.form in better}
        assert listed == pytest.approx(better)
        compared += len(better)
    assert compared


def all_forms(words):
    for cut in range(1, len(words) + 1):
        own = [f'{head}("{" ".join(words[:cut])}")' for head in "ab" if cut <= 3]
        halves = ((words[:at], words[at:cut]) for at in range(1, cut))
        own += [
            f'c(d("{" ".join(x)}","{" ".join(y)}"))' for x, y in halves if max(len(x), len(y)) <= 3
        ]
        rests = list(all_forms(words[cut:])) or [[]]
        yield from ([part, *rest] for part, rest in itertools.product(own, rests))


def log_share(model, scores, sentence, form):
    searcher = Searcher(model._tables, replace(model._learned, spans=scores))
    return searcher.score(
        searcher.read(Splitter().split(sentence)), model._tables.notation.read(form)
    ).spans


@pytest.fixture(scope="module")
def tagger(write):
    return gsgdsl.compile(write(TAGGER))


def test_the_shares_of_all_forms_sum_to_one(tagger):
    model = tagger.train(PAIRS, chains=1, without=BARE)
    forms = [f"[{','.join(parts)}]" for parts in all_forms(["y", "z", "new", "x", "w"])]
    shares = [
        math.exp(log_share(model, model._learned.spans, "y z new x w", form)) for form in forms
    ]
    assert sum(shares) == pytest.approx(1, abs=1e-4)
    assert max(shares) > 10 / len(forms)


def test_a_step_follows_the_numerical_gradient(tagger, monkeypatch):
    plain = {"rate": 1e4, "damping": 1e8, "margin": 0, "dropout": 0, "hiding": 0, "hard_pull": 0}
    monkeypatch.setattr(span_scores, "SCHEDULE", span_scores.SCHEDULE | plain)
    planned = Training.plan
    monkeypatch.setattr(Training, "plan", lambda given: replace(planned(given), span_passes=1))
    monkeypatch.setattr(span_scores, "LEAST_PAIRS", 1)
    pair = PAIRS[1]
    model = tagger.train([pair], chains=1, without=BARE)
    scores = model._learned.spans
    rows = list(zip(scores.keys, scores.numbers, scores.weights, strict=True))
    rows = rows[:: len(rows) // 40]
    assert {scores.labels[number - 1].value == UNIT for _, number, _ in rows} == {True, False}
    for key, number, weight in rows:
        up, down = (
            log_share(
                model,
                replace(
                    scores,
                    keys=array("I", [key]),
                    numbers=array("i", [number]),
                    weights=array("h", [w]),
                ),
                pair.sentence,
                pair.logical_form,
            )
            for w in (1, -1)
        )
        assert (up - down) * 64 == pytest.approx(weight / 128, abs=0.02)


SLOTS = """gsg 1
notation json
lowercase
feature key: $k($v) -> $k
preterminal Filler up to 1 word loose
preterminal Text copies string
start S
S -> Filler* Slot:$slots+ separated by Filler* Filler* for {...$slots}
Slot given key -> Text:$v for $k($v)
"""


def test_open_text_is_learned_by_its_looks_and_the_words_around_it(write, tmp_path):
    names = ["Ada Byron", "Cato", "Dee El Fox", "Gus Hay", "Ivo", "Jo Kim"]
    names = [f"{name}{ending}" for name in names for ending in ("", "ov", "sen", "a", "ez")]
    pairs = [
        Example(
            f"play a new {n} song from {1950 + i}", f'{{"artist": "{n}", "year": "{1950 + i}"}}'
        )
        for i, n in enumerate(names)
    ]
    pairs += [
        Example(f"play {1970 + i} tunes by {n} now", f'{{"artist": "{n}", "year": "{1970 + i}"}}')
        for i, n in enumerate(names)
    ]
    gsgdsl.compile(write(SLOTS)).train(pairs, chains=1, without="calibration").save(tmp_path / "m")
    model = gsgdsl.load(tmp_path / "m")
    assert (
        model.parse("play some Les Vandyke song from 2004", min_confidence=0)[0].logical_form
        == '{"artist": "Les Vandyke", "year": "2004"}'
    )
    assert "span scores" in str(model.explain("play Les Vandyke"))
