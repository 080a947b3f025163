import json
import random

import pytest

import gsgdsl
from gsgrt.scoring.suggestions import Worth, best_picks
from support.command import gsgc

EASY, NEW = "Which moons orbit Venus?", "Which moons encircle Venus?"


def picked(sentences, confidences, labelled=(), listed=(), count=1):
    pool, known = ([tuple(text.split()) for text in own] for own in (sentences, labelled))
    return [sentences[n] for n in best_picks(Worth(pool, confidences, known, listed), count)]


@pytest.mark.parametrize("seed", range(20))
def test_the_picks_are_those_of_weighing_every_sentence_each_time(seed):
    rng = random.Random(seed)
    pool = [tuple(rng.choices("abcdefgh", k=rng.randint(1, 6))) for _ in range(40)]
    given = pool[:30], [rng.choice([0, 1, rng.random()]) for _ in range(30)], pool[30:], "ab"
    slow, left, picks = Worth(*given), list(range(30)), []
    while left:
        picks.append(max(left, key=slow.of))
        slow.pick(picks[-1])
        left.remove(picks[-1])
    assert best_picks(Worth(*given), 99) == picks


def test_doubt_counts():
    assert picked(["a b", "c d"], [0.9, 0.4]) == ["c d"]


def test_an_unknown_word_counts_for_more_than_a_trained_or_a_listed_one():
    assert picked(["a x", "a y", "a z"], [0.5] * 3, labelled=["x"], listed={"y"}) == ["a z"]


def test_a_word_that_other_sentences_need_counts_for_more_than_a_stray_one():
    assert picked(["stray a", "often b", "often c"], [0] * 3) == ["often b"]


def test_a_batch_does_not_repeat_itself():
    sentences = ["p q r a", "p q r b", "p q r c", "s t u v"]
    assert picked(sentences, [0, 0, 0, 0.2], count=2) == ["p q r a", "s t u v"]


def test_a_model_leaves_out_what_it_cannot_learn_from(demo_model):
    known = demo_model.examples[0].sentence.upper()
    picks = demo_model.suggest(["", known, EASY, NEW, NEW.lower(), "moons " * 300])
    assert [result.sentence for result in picks] == [NEW, EASY]
    with pytest.raises(gsgdsl.GsgError, match="several sentences"):
        demo_model.suggest(EASY)


def test_the_command_prints_sentences_or_guesses(demo_model, tmp_path, write):
    demo_model.save(model := tmp_path / "m")
    assert gsgc("suggest", model, write(f"{EASY}\r\n{NEW}\r\n"), "-n", 1).stdout == NEW + "\n"
    run = gsgc("suggest", model, "--json", stdin=EASY)
    assert "venus" in json.loads(run.stdout)["parses"][0]["logical_form"]
    assert "only 1 of" in run.stderr
