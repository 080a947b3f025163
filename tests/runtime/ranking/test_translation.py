from gsgrt.ranking.translation import Translations

PAIRS = {
    "der kleinste mond": ["smallest", "moon", "smallest\t0\tmoon"],
    "der groesste mond": ["largest", "moon", "largest\t0\tmoon"],
    "der kleinste planet": ["smallest", "planet", "smallest\t0\tplanet"],
    "der planet": ["planet"],
}
MODEL = Translations([text.split() for text in PAIRS], list(PAIRS.values()))


def test_a_new_combination_beats_a_form_that_leaves_a_word_unexplained():
    forms = [["largest", "planet"], ["planet"], ["smallest", "planet"], ["largest", "moon"]]
    best, *others = MODEL.scores(["der", "groesste", "planet"], forms)
    assert best > max(others)


def test_unknown_words_and_symbols_count_for_nothing():
    assert MODEL.scores(["komet"], [["planet"], ["comet"]]) == [0, 0]
    assert len(set(MODEL.scores(["planet"], [["planet"], ["planet", "comet"]]))) == 1
