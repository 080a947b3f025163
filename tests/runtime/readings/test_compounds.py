import itertools
import random
from collections import Counter

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.readings.compounds import Compounds
from gsgrt.readings.spelling import Speller, Stems

WORDS = Counter(["mond", "bahn", "sonne", "wind", "um", "ดาว", "ดาวหาง", "หาง", "ใหญ่", "ท", "มี"])


@pytest.mark.parametrize(
    ("word", "parts"),
    [
        ("mondbahn", "mond bahn"),
        ("sonnenwinde", "sonnen winde"),
        ("mond-bahn", "mond bahn"),
        ("mond-rakete", "mond-rakete"),
        ("mondrakete", "mondrakete"),
        ("ummond", "ummond"),
        ("--", "--"),
        ("ดาวหางใหญ่", "ดาวหาง ใหญ่"),
        ("ดาวหางที่ใหญ่", "ดาวหาง ที่ ใหญ่"),
        ("ดาวพฤหัสบดี", "ดาวพฤหัสบดี"),
    ],
)
def test_a_word_is_parted_only_where_its_parts_are_known(word, parts):
    assert [word[start:end] for start, end in Compounds(WORDS).of_word(word)] == parts.split()


def test_the_parts_are_the_likeliest_of_all_ways():
    rng = random.Random(0)
    for _ in range(50):
        words = ["".join(rng.choices("日月", k=rng.randint(2, 3))) for _ in range(5)]
        compounds = Compounds(Counter({word: rng.randint(1, 9) for word in [*words, "日", "月"]}))
        run = "".join(rng.choices("日月", k=7))

        def cost(spans, costs=compounds.costs, run=run):
            return sum(costs.get(run[start:end], 1e9) for start, end in spans)

        cuts = (own for n in range(7) for own in itertools.combinations(range(1, 7), n))
        least = min(cost(itertools.pairwise([0, *own, 7])) for own in cuts)
        assert cost(compounds.parts(run)) == pytest.approx(least)


def test_vowel_marks_count_as_letters():
    assert Stems(Counter(["लड़कियाँ"])).relative("लड़कियों") == "लड़कियाँ"
    assert "อังคาร" in Speller([("อังคาร",)]).near("องคาร")


def test_a_model_reads_compounds_and_unspaced_text(write):
    rules = "feature f: $c -> $c\npreterminal W given f up to 1 word\nS -> W:$p W:$a for $p($a)"
    grammar = gsgdsl.compile(write(f"gsg 1\nnotation term\nstart S\n{rules}\n"))
    heads, values = {"mond": "moon", "ดาว": "star"}, {"bahn": "orbit", "ใหญ่": "big"}
    pairs = [Example(f"{a} {b}", f"{heads[a]}({values[b]})") for a in heads for b in values] * 2
    model, plain = (
        grammar.train(pairs, chains=1, without=["calibration", *more])
        for more in ([], ["compounds"])
    )
    assert model.parse("mondbahn")[0].logical_form == "moon(orbit)"
    assert model.parse("ดาวใหญ่")[0].logical_form == "star(big)"
    assert not plain.parse("mondbahn")
