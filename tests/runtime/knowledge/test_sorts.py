import itertools
import random

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.forms.terms import apply, name
from gsgrt.knowledge.sorts import LEAST_USES, learn_sorts

SOURCE = """gsg 1
notation term
feature value: $v -> $v
preterminal Value given value from lexicon up to 1 word
preterminal Cue given value up to 1 word
start S
S -> Cue:$k Value:$v for $k($v) if $v is name
"""
PAIRS = [("paint", "red"), ("paint", "blue"), ("dye", "red"), ("feed", "cat"), ("feed", "dog")]


@pytest.fixture(scope="module")
def train(write):
    grammar = gsgdsl.compile(write(SOURCE))

    def train(pairs, **options):
        examples = [Example(f"{a} {b}", f"{a}({b})") for a, b in pairs]
        return grammar.train(examples, chains=1, lexicon=write("teal\tteal", "l.tsv"), **options)

    return train


def forms(model, sentence):
    return [parse.logical_form for parse in model.parse(sentence, 20, min_confidence=0)]


def test_a_symbol_stays_out_of_the_slots_of_another_sort(train):
    assert "paint(cat)" not in forms(train(PAIRS * 9), "paint cat")
    assert "paint(cat)" in forms(train(PAIRS * 9, without=["sorts"]), "paint cat")
    assert "none of its sort" in train(PAIRS * 9).explain("paint cat", "paint(cat)").given.problem


def test_what_is_merely_unseen_is_allowed(train):
    model = train(PAIRS * 9)
    assert forms(model, "dye blue")[0] == "dye(blue)"
    assert forms(model, "paint teal")[0] == "paint(teal)"
    assert "paint(cat)" in forms(train(PAIRS), "paint cat")


def test_a_belief_gives_a_symbol_its_sort(train, write):
    assert "feed(teal)" in forms(train(PAIRS * 9), "feed teal")
    model = train(PAIRS * 9, beliefs=write("dye(teal)", "b.txt"))
    assert "feed(teal)" not in forms(model, "feed teal")


def test_a_slot_of_ever_new_symbols_is_open_to_all(train):
    model = train(PAIRS * 9 + [("say", f"w{n}") for n in range(12)])
    assert forms(model, "say cat")[0] == "say(cat)"


def test_the_sorts_are_saved(train, tmp_path):
    train(PAIRS * 9).save(tmp_path / "m")
    assert "paint(cat)" not in forms(gsgdsl.load(tmp_path / "m"), "paint cat")


@pytest.mark.parametrize("seed", range(10))
def test_two_symbols_are_of_one_sort_just_when_shared_slots_link_them(seed):
    rng = random.Random(seed)
    pairs = {(name(f"f{rng.randrange(9)}"), name(f"a{rng.randrange(12)}")) for _ in range(12)}
    linked = pairs | {(b, a) for a, b in pairs}
    while more := {(a, d) for a, b in linked for c, d in linked if b == c} - linked:
        linked |= more
    sorts = learn_sorts([apply(*pair) for pair in pairs] * LEAST_USES, [], ())
    numbers = {sort.key.symbol: sort.number for sort in sorts}
    assert numbers.keys() == {a for a, _ in linked}
    for a, b in itertools.combinations(numbers, 2):
        assert (numbers[a] == numbers[b]) == ((a, b) in linked)
