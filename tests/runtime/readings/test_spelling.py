import math
import random
import re

import pytest

from gsgrt.readings import spelling
from gsgrt.readings.spelling import Beginnings, Speller, key_of


def one_slip(typed, meant):
    """The cheapest single edit, found by holding the two words against each other at each place."""
    costs = [math.inf]
    for at in range(len(typed) + 1):
        if typed[:at] != meant[:at]:
            break
        a, b, extra = typed[at:], meant[at:], 0 if at else spelling.FIRST_LETTER
        if a[:2] == b[:2][::-1] and a[2:] == b[2:]:
            costs.append(spelling.SWAP + extra)
        if not at and len(typed) < spelling.SHORTEST_FIRST_LETTER:
            continue
        if a[1:] == b or a == b[1:]:
            costs.append(spelling.OMISSION + extra)
        if a[1:] == b[1:] and len(a) == len(b) and len(typed) >= spelling.SHORTEST_SUBSTITUTION:
            costs.append(spelling.SUBSTITUTION + extra)
    return min(costs)


def slow_cost(typed, meant):
    if len(typed) < spelling.SHORTEST_TYPO or typed == meant:
        return math.inf
    a, b = (re.sub(r"(.)\1+", r"\1", word) for word in (typed, meant))
    other = 0 if a == b else one_slip(a, b) if len(typed) >= spelling.SHORTEST_TWO_TYPOS else math.inf  # fmt: skip
    return min(one_slip(typed, meant), spelling.DOUBLING + other)


def test_the_near_words_are_those_that_a_search_of_all_words_finds():
    rng, costs = random.Random(0), set()
    words = ["".join(rng.choices("abcd", k=rng.randint(2, 9))) for _ in range(400)]
    known, speller = words[:250], Speller((word,) for word in words[:250])
    for typed in words[200:]:
        every = {meant: slow_cost(typed, meant) for meant in known}
        expected = {meant: cost for meant, cost in every.items() if cost < math.inf}
        assert speller.near(typed) == expected, typed
        costs.update(expected.values())
    assert len(costs) >= 8  # so that the sample has each kind of slip


def test_the_longest_beginning_is_that_which_a_search_of_all_texts_finds():
    rng = random.Random(0)
    for count in range(40):
        text, *texts = ("".join(rng.choices("ab", k=rng.randint(0, 6))) for _ in range(count + 1))
        sizes = (n for n in range(len(text) + 1) for own in texts if own.startswith(text[:n]))
        assert Beginnings(texts).longest(text) == max(sizes, default=0)


def test_a_word_with_a_digit_is_no_slip():
    speller = Speller([("b747",), ("boeing",)])
    assert (speller.near("b774"), list(speller.near("boieng"))) == ({}, ["boeing"])


@pytest.mark.parametrize(
    ("a", "b", "are_alike"),
    [("San José", "san-jose", True), ("U.S.", "us", True), ("Łódź", "lodz", True), ("3.5", "35", False)],
)  # fmt: skip
def test_a_key_keeps_only_what_tells_words_apart(a, b, are_alike):
    assert (key_of(a) == key_of(b)) == are_alike
