import pytest

from gsgrt.engine.plan import Plan
from gsgrt.judging.judge import shipped_weights
from gsgrt.judging.value_places import count_neighbours, value_chance


def test_every_sign_has_a_shipped_weight(demo_model):
    parser = demo_model._parser
    sentence = parser.searcher.read(parser.tables.splitter.split("Which moons orbit Mars?"))
    best = parser.ranker.rank(sentence, parser.list_forms(sentence, 1, 10**6).forms)[0]
    assert parser.judge.signs.of(sentence, best).keys() == shipped_weights(Plan()).keys()


@pytest.mark.parametrize("sign", ["skipped", "guessed", "swallowed", "new shape", "no content"])
def test_a_liberty_lowers_the_confidence(sign):
    assert shipped_weights(Plan())[sign] < 0


def test_a_new_word_is_like_the_different_words_of_its_place():
    """One frequent filler after "with" counts once, against three values."""
    sentences = [(["tea", "with", word], {2}) for word in ("milk", "lemon", "honey")]
    sentences += [(["tea", "with", "haste"], set())] * 50
    neighbours = count_neighbours(sentences, {"with"})
    usual = 3 / 6  # three values and two other words, and one more for smoothing
    odds = ((3 + usual) / (1 + 1 - usual)) ** 2 / (usual / (1 - usual))
    chance = value_chance(neighbours, ["tea", "with", "yak"], set(), range(2, 3))
    assert chance == pytest.approx(odds / (1 + odds))
    assert value_chance(neighbours, ["mate", "with", "milk"], {2}, range(1)) < 0.5
